-- A menu with a bar that the arrow keys move. lib/util/menu decides who gets it.
local language = require("lib.util.language")

local T = language.text

local lightbar = {}

local STEPS = { up = -1, left = -1, down = 1, right = 1, tab = 1 }
-- The cells of a row beside its label, and the rows of a plain screen beside its items.
local OTHER_CELLS, OTHER_ROWS = 5, 4

---@param item MenuItem
---@return string
local function name_of(item)
  return item.key:sub(1, 1):upper() .. item.key:sub(2)
end

---@param item MenuItem
---@return integer
local function width_of(item)
  return mud.width(item.key) + mud.width(item.label) + OTHER_CELLS
end

---The ">" is for terminals without colour.
---@param item MenuItem
---@param width integer
---@param selected boolean
---@return string
local function caption(item, width, selected)
  local padding = (" "):rep(width - width_of(item) + 1)
  if selected then return mud.fmt("{reverse}>[%s] %s%s{/}", name_of(item), mud.plain(item.label), padding) end
  return mud.fmt(" {cyan}[{bold bright_yellow}%s{/}{cyan}]{/} %s{/}%s", name_of(item), item.label, padding)
end

---Art that is drawn for a BBS terminal has no line end after a full row.
---@param art string
---@param terminal Terminal
---@return integer
local function height_of(art, terminal)
  local rows = 0
  for line, ending in art:gmatch("([^\n]*)(\n?)") do
    local cells = mud.width(line)
    local full = terminal.charset == "cp437" and math.floor(cells / terminal.width) or 0
    rows = rows + full + ((ending ~= "" or cells > full * terminal.width) and 1 or 0)
  end
  return rows
end

---Returns a frame without the items, where they go in it, and how many fit. Art that
---leaves them no room is left out.
---@param items Menu
---@param terminal Terminal
---@param width integer
---@return Frame frame
---@return integer row
---@return integer column
---@return integer rows
local function setting(items, terminal, width)
  local row, column
  if items.at then
    row, column = items.at[1], items.at[2]
    if type(row) ~= "number" or type(column) ~= "number" then error("a menu's 'at' is { row, column }") end
  elseif items.backdrop then
    row, column = height_of(items.backdrop, terminal) + 2, 1
  end
  if row and row + 2 <= terminal.height and column + width - 1 <= terminal.width then
    return { backdrop = items.backdrop }, row, column, terminal.height - row + 1
  end
  return { mud.fmt("{bold}%s{/}", items.prompt or "") }, 3, 1, math.max(1, terminal.height - OTHER_ROWS)
end

---@param items Menu
---@param shown MenuItem[]
---@param selected integer
---@param terminal Terminal
---@return Frame frame
---@return integer rows how many items fit
local function draw(items, shown, selected, terminal)
  local width = 0
  for _, item in ipairs(shown) do
    width = math.max(width, width_of(item))
  end
  local frame, row, column, rows = setting(items, terminal, width)
  local is_plain = frame[1] ~= nil
  if not is_plain and #shown > rows then rows = rows - 1 end -- for saying that there are more
  local first = selected - (selected - 1) % rows
  local last = math.min(#shown, first + rows - 1)
  for i = first, last do
    frame[#frame + 1] = { caption(shown[i], width, i == selected), at = { row + i - first, column } }
  end
  if is_plain or #shown > rows then
    local hint = #shown > rows and T("$number of $count. Arrows move, Enter chooses.", selected, #shown)
      or T("Arrows move, Enter chooses.")
    frame[#frame + 1] = { mud.fmt("{dim}%s{/}", hint), at = { row + last - first + (is_plain and 2 or 1), column + 1 } }
  end
  frame.cursor = { row + selected - first, column }
  return frame, rows
end

---Waits for an item to be chosen. Returns nothing if the menu has to be a plain one.
---@param player Player
---@param items Menu
---@param item_for fun(items: Menu, key: string): MenuItem?
---@return MenuItem? item
---@return string? key
function lightbar.choose(player, items, item_for)
  local shown, keys = {}, {}
  for _, item in ipairs(items) do
    if item.label and not item.off then shown[#shown + 1], keys[#keys + 1] = item, item.key end
  end
  -- A menu that comes back has its bar where it was. Its keys are what it is known by.
  local session, id = player.session, table.concat(keys, " ")
  local selected = session.lightbars and session.lightbars[id] or 1
  while shown[1] and player.terminal.full_screen do
    local frame, rows = draw(items, shown, selected, player.terminal)
    local key = mud.lower(mud.screen(player, frame))
    local item = key == "enter" and shown[selected] or item_for(items, key)
    if item then
      for i, other in ipairs(shown) do
        if other == item then selected = i end
      end
      session.lightbars = session.lightbars or {}
      session.lightbars[id] = selected
      return item, key == "enter" and item.key or key
    elseif STEPS[key] then
      selected = (selected + STEPS[key] - 1) % #shown + 1
    else
      local jumps = { home = 1, ["end"] = #shown, page_up = selected - rows, page_down = selected + rows }
      selected = math.max(1, math.min(#shown, jumps[key] or selected))
    end
  end
  return nil, nil
end

return lightbar
