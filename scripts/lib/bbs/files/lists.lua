-- Lists of files, a page at a time. Each function returns text.
local areas = require("lib.bbs.files.areas")
local authors = require("lib.util.authors")
local language = require("lib.util.language")
local message = require("lib.bbs.message")

local T, N = language.text, language.plural

local lists = {}

local NAME_CELLS = 16

---By player's id, the newest file that they have been shown in each area's scan.
local marks = mud.store("lib/files/seen")

mud.on("player_deleted", function(player) marks:set(player.id, nil) end)

---@param player Player
---@return table<string, integer>
local function seen(player)
  return player.guest and player.session.files_seen or marks:get(player.id) or {}
end

---@param player Player
---@param name string
---@param number integer
local function mark(player, name, number)
  local all = seen(player)
  all[name] = number
  if player.guest then player.session.files_seen = all else marks:set(player.id, all) end
end

---@param bytes integer
---@return string
function lists.size(bytes)
  if bytes < 1e3 then return bytes .. " B" end
  return bytes < 1e6 and ("%.1f kB"):format(bytes / 1e3) or ("%.1f MB"):format(bytes / 1e6)
end

---Returns the first line that is more than a border.
---@param description string
---@return string
local function gist(description)
  for line in description:gmatch("[^\n ][^\n]*") do
    if line:find("%w") then return line end
  end
  return description:match("[^\n]*")
end

---@param player Player
---@param files ListedFile[]
---@return string
local function rows(player, files)
  local lines = {}
  for i, file in ipairs(files) do
    local size, about = lists.size(file.size), gist(file.description)
    lines[i] = player.terminal.screen_reader and ("%d, %s, %s. %s"):format(file.number, file.name, size, about)
      or mud.fmt("%s  {cyan}%s{/} %s  %s", ("%5d"):format(file.number), message.pad(file.name, NAME_CELLS),
        ("%9s"):format(size), mud.indent(about))
  end
  return table.concat(lines, "\n")
end

---@param player Player
---@param name string
---@return boolean
function lists.has_new(player, name)
  return mud.files.list(name, { after = seen(player)[name] or 0, limit = 1 })[1] ~= nil
end

---Describes an area in a line.
---@param player Player
---@param name string
---@return string
function lists.summary(player, name)
  local listed, pending = mud.files.count(name)
  local notes, title = { N("$n file", "$n files", listed) }, areas.get(name).title
  if lists.has_new(player, name) then notes[#notes + 1] = T("some new") end
  if pending > 0 and areas.allow(player, name, "moderate") then notes[#notes + 1] = T("$count to approve", pending) end
  return mud.fmt("{bold}%s{/}%s (%s)", name, title ~= "" and ": " .. title or "", table.concat(notes, ", "))
end

---@param player Player
---@param name string
---@param before integer?
---@return string
---@return integer? older the before of the next page
function lists.page(player, name, before)
  local most = message.rows(player)
  local files = mud.files.list(name, { before = before, limit = most + 1 })
  local older = table.remove(files, most + 1) and files[most].number
  return lists.summary(player, name) .. (files[1] and "\n" .. rows(player, files) or ""), older
end

---Lists the next page of new files, which are then no longer new. Returns nil if there are none.
---@param player Player
---@return string?
---@return boolean? more
function lists.new(player)
  local parts, room = {}, message.rows(player)
  for _, name in ipairs(areas.where(player, "read")) do
    if room <= 1 and lists.has_new(player, name) then return table.concat(parts, "\n"), true end
    local files = room > 1 and mud.files.list(name, { after = seen(player)[name] or 0, limit = room - 1 }) or {}
    if files[1] then
      mark(player, name, files[#files].number)
      parts[#parts + 1], room = mud.fmt("{bold}%s{/}\n%s", name, rows(player, files)), room - 1 - #files
      if lists.has_new(player, name) then return table.concat(parts, "\n"), true end
    end
  end
  return parts[1] and table.concat(parts, "\n"), false
end

---@param player Player
function lists.catch_up(player)
  for _, name in ipairs(areas.where(player, "read")) do
    local newest = mud.files.list(name, { limit = 1 })[1]
    if newest then mark(player, name, newest.number) end
  end
end

---@param player Player
---@param words string
---@param before integer?
---@return string
---@return integer? resume the before that goes on
function lists.search(player, words, before)
  local options = { before = before, limit = message.rows(player) }
  local files, resume = mud.files.search(words, areas.where(player, "read"), options)
  if files[1] then return rows(player, files), resume end
  return resume and T("No file so far has all of those words.") or T("No file has all of those words."), resume
end

---Lists the oldest uploads that wait for the player's approval.
---@param player Player
---@return string
function lists.pending(player)
  local parts = {}
  for _, name in ipairs(areas.where(player, "moderate")) do
    local files = mud.files.list(name, { pending = true, after = 0, limit = message.rows(player) })
    if files[1] then parts[#parts + 1] = lists.summary(player, name) .. "\n" .. rows(player, files) end
  end
  return parts[1] and table.concat(parts, "\n") or T("No uploads wait for your approval.")
end

---@param file ListedFile
---@return string
function lists.details(file)
  local lines = {
    T("{bold}$name{/}: file $number in $area, $size, $date.", file.name, file.number, file.area, lists.size(file.size),
      os.date("%Y-%m-%d", file.time)),
    file.owner and T("From $author. Downloads: $count.", authors.name(file.owner, file.owner_name), file.downloads)
      or T("Downloads: $count.", file.downloads),
  }
  if file.pending then lines[#lines + 1] = T("It waits for approval.") end
  if file.description ~= "" then lines[#lines + 1] = "\n" .. file.description end
  return table.concat(lines, "\n")
end

return lists
