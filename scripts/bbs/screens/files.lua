-- Choosing a file area, its list of files, and moving them.
local actions = require("lib.bbs.files.actions")
local areas = require("lib.bbs.files.areas")
local lists = require("lib.bbs.files.lists")
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local screen = require("util.screen")

-- The keys for the areas, in order. A, N, Q and S are taken.
local KEYS = "123456789bcdefghijklmoprtuvwxyz"

---Returns an item's run, which does something and waits so that its outcome can be read.
---@param action fun(player: Player, what: string)
---@param what string
---@return fun(player: Player)
local function pausing(action, what)
  return function(player)
    action(player, what)
    player:key(mud.fmt("{dim}Press Enter to go on{/}> "))
  end
end

---Asks for a file's number, shows it, and offers what can be done with it.
---@param player Player
---@param pressed string
local function pick(player, pressed)
  local number = screen.number(player, "File number: ", pressed)
  local file = number and actions.find(player, tostring(number))
  if not file then return end
  local typed, controls = tostring(number), areas.controls(player, file)
  screen.open(player, "Files")
  pager.wait(player, lists.details(file))
  local key = menu.choose(player, {
    prompt = "File " .. typed,
    inline = true,
    { key = "d", label = "Download", run = pausing(actions.download, typed) },
    { key = "w", label = "Web link", off = not mud.game().server_web_url, run = pausing(actions.link, typed) },
    { key = "a", label = "Approve", off = not (file.pending and areas.allow(player, file.area, "moderate")),
      run = pausing(actions.approve, typed) },
    { key = "e", label = "Edit description", off = not controls },
    { key = "x", label = "Delete", off = not controls },
    { key = "q", label = "Back" },
  })
  local words = key == "e" and screen.ask(player, "Description: ")
  if words then actions.describe(player, typed, words) end
  if key == "x" and menu.confirm(player, "Delete this file?") then actions.delete(player, typed) end
end

---@param player Player
local function download(player)
  local typed = screen.ask(player, "Download which (numbers or names): ")
  if typed then pausing(actions.download, typed)(player) end
end

---Shows pages of files until the player goes back.
---@param player Player
---@param title string
---@param page fun(from: any): string, any returns the text, and where the next page starts if there is one
---@param area string? where uploads go
local function browse(player, title, page, area)
  local starts = {}
  while not area or areas.allow(player, area, "read") do -- which may have changed since the last key
    local text, following = page(starts[#starts])
    local closed = not (area and areas.allow(player, area, "upload"))
    screen.open(player, title)
    pager.wait(player, text)
    local key = menu.choose(player, {
      prompt = area or "Files",
      inline = true,
      { key = "v", label = "View by number", run = pick },
      { key = "#", run = pick },
      { key = "d", label = "Download", run = download },
      { key = "u", label = "Upload", off = closed, run = pausing(actions.upload, area) },
      { key = "w", label = "Web upload", off = closed or not mud.game().server_web_url,
        run = pausing(actions.form, area) },
      { key = "m", label = "More", off = not following, run = function() starts[#starts + 1] = following end },
      { key = "p", label = "Previous", off = not starts[1], run = function() starts[#starts] = nil end },
      { key = "q", label = "Back" },
    })
    if key == "q" then return end
  end
end

---@param player Player
local function new_files(player)
  local shown = {} -- kept, as each is new only once
  browse(player, "New files", function(number)
    number = number or 1
    shown[number] = shown[number] or { lists.new(player) }
    return shown[number][1] or "There are no new files.", shown[number][2] and number + 1 or nil
  end)
end

---@param player Player
local function search(player)
  local words = screen.ask(player, "Words to find: ")
  if words then browse(player, "Searching files", function(before) return lists.search(player, words, before) end) end
end

---@param player Player
local function approve(player) browse(player, "Uploads to approve", function() return lists.pending(player) end) end

---@param player Player
return function(player)
  repeat
    local items = { prompt = "Files" }
    for i, name in ipairs({ unpack(areas.where(player, "read"), 1, #KEYS) }) do
      local function page(before) return lists.page(player, name, before) end
      local function visit() browse(player, "Files: " .. name, page, name) end
      items[i] = { key = KEYS:sub(i, i), label = lists.summary(player, name), run = visit }
    end
    items[#items + 1] = { key = "n", label = "New files", run = new_files }
    items[#items + 1] = { key = "s", label = "Search", run = search }
    items[#items + 1] = { key = "a", label = "Approve", off = not areas.where(player, "moderate")[1], run = approve }
    items[#items + 1] = { key = "q", label = "Back" }
    screen.open(player, "Files")
  until menu.choose(player, items) == "q"
end
