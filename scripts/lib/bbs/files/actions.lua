-- What players do to files. Each function checks their right, and tells them the outcome.
local areas = require("lib.bbs.files.areas")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local trim = require("lib.util.text").trim

local T, later = language.text, language.later

local actions = {}

local MOST_FILES = 50

local REASONS = {
  name = later("A file needs a letter or a digit in its name."),
  exists = later("The area has a file of that name."),
  empty = later("The file is empty."),
  large = later("The file is larger than an upload may be."),
  quota = later("That would take you over your quota."),
  full = later("The server has no room for that."),
  busy = later("The server is busy with other transfers. Try again in a while."),
  missing = later("The server has lost that file."),
  skipped = later("Your client skipped it."),
  cancelled = later("The transfer was cancelled."),
  silent = later("Your client did not start ZMODEM."),
  stalled = later("The transfer stopped moving. Start it again to go on from there."),
  garbled = later("Your client sent something that the server does not accept."),
  unsupported = later("Your connection cannot carry ZMODEM."),
  failed = later("The transfer failed at the server."),
  ["no web"] = later("This server gives no web links, as its web-url is not set."),
}

---@param reason string
---@return string
local function because(reason) return T(REASONS[reason] or REASONS.failed) end

---Returns the file that a player means, or tells them that there is none, or more than one.
---@param player Player
---@param typed string
---@return ListedFile?
function actions.find(player, typed)
  local found = areas.files(player, typed)
  if #found == 1 then return found[1] end
  local places = {}
  for i, file in ipairs(found) do
    places[i] = ("%d (%s)"):format(file.number, file.area)
  end
  player:send(not found[1] and T("There is no file $name.", typed)
    or T("Several files are called $name. Give a number: $numbers.", typed, table.concat(places, ", ")))
  return nil
end

---@param player Player
---@param typed string numbers or names
---@return ListedFile[]?
local function find_all(player, typed)
  local files = {}
  for word in typed:gmatch("[^%s,]+") do
    if #files == MOST_FILES then return player:send(T("Take at most $most files at once.", MOST_FILES)) end
    local file = actions.find(player, word)
    if not file then return nil end
    files[#files + 1] = file
  end
  return files[1] and files
end

---@param player Player
---@param typed string
function actions.link(player, typed)
  for _, file in ipairs(find_all(player, typed) or {}) do
    local url, reason = mud.files.link(player, file.number)
    if not url then return player:send(because(reason)) end
    player:send(T("For 30 minutes, $name is at:", file.name))
    player:send(url, { wrap = false })
  end
end

---@param player Player
---@return boolean
local function in_browser(player) return player.terminal.client == "mudd-web" end

---@param player Player
---@param reason string?
---@return boolean
local function lacks_zmodem(player, reason)
  if reason then player:send(because(reason)) end
  return (reason == "silent" or reason == "unsupported") and mud.game().server_web_url ~= nil
end

---@param player Player
---@param typed string
function actions.download(player, typed)
  if in_browser(player) then return actions.link(player, typed) end
  local numbers = {}
  for i, file in ipairs(find_all(player, typed) or {}) do
    numbers[i] = file.number
  end
  if not numbers[1] then return end
  player:send(T("Start your ZMODEM download. To give up, press Ctrl-X five times."))
  local outcomes, reason = mud.files.send(player, numbers)
  for _, outcome in ipairs(outcomes or {}) do
    player:send(outcome.reason and T("$name was not sent. $reason", outcome.name, because(outcome.reason))
      or T("Sent $name.", outcome.name))
  end
  if lacks_zmodem(player, reason) then actions.link(player, typed) end
end

---@param player Player
---@param name string
---@return boolean
local function may_upload(player, name)
  local refusal = not areas.allow(player, name, "read") and T("There is no file area of that name.")
    or not areas.allow(player, name, "upload") and T("You may not upload to $area.", name)
    or signal.ask("silenced", player)
  if refusal then player:send(refusal) end
  return not refusal
end

---@param player Player
---@param name string
function actions.form(player, name)
  if not may_upload(player, name) then return end
  local url, reason = mud.files.form(player, name, areas.terms(player, name))
  if not url then return player:send(because(reason)) end
  player:send(T("For 30 minutes, you can upload to $area at:", name))
  player:send(url, { wrap = false })
end

---@param player Player
---@param name string
function actions.upload(player, name)
  if in_browser(player) then return actions.form(player, name) end
  if not may_upload(player, name) then return end
  player:send(T("Start your ZMODEM upload. To give up, press Ctrl-X five times."))
  local outcomes, reason = mud.files.receive(player, name, areas.terms(player, name))
  for _, outcome in ipairs(outcomes or {}) do
    local file = outcome.file
    player:send(not file and T("$name was not saved. $reason", outcome.name, because(outcome.reason))
      or file.pending and T("Saved $name as file $number. It waits for approval.", file.name, file.number)
      or T("Saved $name as file $number.", file.name, file.number))
  end
  if lacks_zmodem(player, reason) then return actions.form(player, name) end
  for _, outcome in ipairs(outcomes or {}) do
    if outcome.file and outcome.file.description == "" then
      local words = trim(player:ask(T("Describe $name: ", outcome.name)))
      if words ~= "" then actions.describe(player, tostring(outcome.file.number), words) end
    end
  end
end

---@param player Player
---@param typed string
---@param words string
function actions.describe(player, typed, words)
  local file = actions.find(player, typed)
  if not file then return end
  -- Approval covers the description, so its owner may not change that afterwards.
  local vetted = not file.pending and areas.terms(player, file.area).pending
  if vetted or not areas.controls(player, file) then return player:send(T("You may not change $name.", file.name)) end
  local silenced = signal.ask("silenced", player)
  if silenced then return player:send(silenced) end
  mud.files.describe(file.number, words)
  player:send(T("Described $name.", file.name))
end

---@param player Player
---@param typed string
function actions.delete(player, typed)
  local file = actions.find(player, typed)
  if not file then return end
  if not areas.controls(player, file) then return player:send(T("You may not change $name.", file.name)) end
  mud.files.remove(file.number)
  if file.owner ~= player.id then
    signal.emit("audit", player, T("deleted the file $name in $area", file.name, file.area))
  end
  player:send(T("Deleted the file $name.", file.name))
end

---@param player Player
---@param typed string
function actions.approve(player, typed)
  local file = actions.find(player, typed)
  if not file then return end
  if not areas.allow(player, file.area, "moderate") then
    return player:send(T("You may not change $name.", file.name))
  end
  if file.pending then signal.emit("audit", player, T("approved the file $name in $area", file.name, file.area)) end
  player:send(T("$name is listed as file $number.", file.name, mud.files.approve(file.number).number))
end

mud.on("upload", function(file)
  for _, player in ipairs(file.pending and mud.players() or {}) do
    if areas.allow(player, file.area, "moderate") then
      player:send(T("$author has uploaded $name, which waits for approval as file $number.", file.owner_name, file.name,
        file.number))
    end
  end
end)

-- A link must not outlast a kick. It does outlast a lost connection, as a phone drops that to show the form.
mud.on("part", function(player, reason)
  if reason == "quit" or player.guest then mud.files.revoke(player) end
end)

return actions
