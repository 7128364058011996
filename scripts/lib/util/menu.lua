-- Hot-key menus. On a client that sends whole lines, a key is a line's first.
---@class MenuModule
local full_screen = require("lib.util.full_screen")
local language = require("lib.util.language")
local lightbar = require("lib.util.lightbar")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local menu = {}

local GAP = 3
local MOST_COLUMNS = 3
local WIDEST = 79

---@param item MenuItem
---@param spoken boolean
---@return string
local function caption(item, spoken)
  local key = item.key:sub(1, 1):upper() .. item.key:sub(2)
  if spoken then return (key == "#" and T("A number") or key) .. ": " .. item.label .. "." end
  return mud.fmt("{cyan}[{bold bright_yellow}%s{/}{cyan}]{/} %s", key, item.label)
end

---@param captions string[]
---@param width integer
---@return string
local function in_columns(captions, width)
  local widest = 0
  for _, text in ipairs(captions) do
    widest = math.max(widest, mud.width(text) + GAP)
  end
  local columns = math.max(1, math.min(MOST_COLUMNS, math.floor(width / widest)))
  local rows, height, each = {}, math.ceil(#captions / columns), math.floor(width / columns)
  for i, text in ipairs(captions) do
    local row = (i - 1) % height + 1
    local padding = captions[i + height] and (" "):rep(each - mud.width(text)) or ""
    rows[row] = (rows[row] or " ") .. text .. padding
  end
  return table.concat(rows, "\n")
end

---@param captions string[]
---@param width integer
---@return string
local function in_line(captions, width)
  local rows = {}
  for _, text in ipairs(captions) do
    if rows[1] and mud.width(rows[#rows] .. text) + 2 <= width then
      rows[#rows] = rows[#rows] .. "  " .. text
    else
      rows[#rows + 1] = text
    end
  end
  return table.concat(rows, "\n")
end

---@param player Player
---@param items Menu
local function show(player, items)
  local terminal, captions = player.terminal, {}
  for _, item in ipairs(items) do
    if item.label and not item.off then captions[#captions + 1] = caption(item, terminal.screen_reader) end
  end
  if terminal.screen_reader then return player:send(table.concat(captions, items.inline and " " or "\n")) end
  player:send((items.inline and in_line or in_columns)(captions, math.min(terminal.width - 1, WIDEST)))
end

---@param items Menu
---@param key string
---@return MenuItem?
local function item_for(items, key)
  for _, item in ipairs(items) do
    if item.key == key and not item.off then return item end
  end
  if key:find("^%d$") then return item_for(items, "#") end
  return key == "escape" and item_for(items, "q") or nil
end

---@param player Player
---@param items Menu
---@return MenuItem item
---@return string key
local function choose_plainly(player, items)
  show(player, items)
  while true do
    local key = mud.lower(player:key(mud.fmt("{bold}%s{/}> ", items.prompt or "")))
    local item = item_for(items, key)
    if item then
      return item, key
    elseif key == "?" then
      show(player, items)
    elseif key ~= "enter" then
      player:send(T("That key does nothing here. Press ? to see the ones that do."))
    end
  end
end

---Shows a menu, waits for one of its keys, runs that item and returns the key.
---Escape stands for "q", and "?" shows the menu again.
---@param player Player
---@param items Menu
---@return string
function menu.choose(player, items)
  local item, key
  if items.lightbar and not items.inline and full_screen.allowed(player) then
    item, key = lightbar.choose(player, items, item_for)
  end
  if not item then item, key = choose_plainly(player, items) end
  key = item.key == "#" and key or item.key
  if item.run then item.run(player, key) end
  return key
end

---Asks a question that takes the key Y. Any other is no.
---@param player Player
---@param question string
---@return boolean
function menu.confirm(player, question)
  return vocabulary.answer(player:key(T("$question (y/n) ", question))) == true
end

return menu
