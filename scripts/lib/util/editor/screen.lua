-- The full-screen editor. No text can end it, so nothing that is pasted is taken for a command.
local buffer = require("lib.util.editor.buffer")
local drafts = require("lib.util.drafts")
local keys = require("lib.util.editor.keys")
local language = require("lib.util.language")
local quote = require("lib.util.editor.quote")
local view = require("lib.util.editor.view")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local screen = {}

local TYPED = { enter = "\n", tab = "\t" }
local QUOTE_ROWS = 8
local HELP = T([[
Type, and the words wrap by themselves. Enter starts a new paragraph.
Arrows, Home, End, Page Up and Page Down move the cursor.
Ctrl-U and Ctrl-D go to the top and to the bottom.
Ctrl-W deletes a word, and Ctrl-Y a row. Ctrl-Z undoes.
Ctrl-R quotes the message that you are answering.
Ctrl-X saves. Ctrl-C leaves, and keeps the text as a draft.
Esc opens the menu. Press any key to go on.]])

---@alias EditOutcome "saved"|"abandoned"|"lines"

---@class Editing
---@field player Player
---@field options EditOptions
---@field buffer Buffer
---@field view View
---@field height integer how many rows of text show
---@field goal integer? the column to keep to, if the latest key moved up or down
---@field last_goal integer? the same, of the key before
---@field full boolean? text has been refused, and no other key has come since
---@field written string? the text, as it was last offered for saving
---@field quotable string[]?
---@field quote_at integer

---@param text string
---@param width integer
---@return string
local function bar(text, width)
  return mud.fmt("{reverse}%s{/}", text .. (" "):rep(width - mud.width(text)))
end

---@param text string
---@param terminal Terminal
---@return string[]
local function wrapped(text, terminal)
  local rows = {}
  for line in text:gmatch("[^\n]+") do
    for _, row in ipairs(mud.wrap(line, math.max(terminal.width - 2, 1), terminal)) do
      rows[#rows + 1] = row
    end
  end
  return rows
end

---Draws the title, a panel if there is one, the text and the hints, and waits for a key.
---The hints come last because what others say meanwhile covers that row.
---@param e Editing
---@param panel string[]?
---@return string key
---@return string? pasted
local function show(e, panel)
  local terminal, draft = e.player.terminal, e.buffer.draft
  local title = draft.subject and T('$title about "$subject"', draft.title, draft.subject) or draft.title
  local frame = { bar(" " .. mud.capital(mud.plain(title)):gsub("%c", " "), terminal.width), typing = true }
  local place = " " .. T("line $line of $count", e.buffer.line, #draft.lines) .. " "
  if mud.width(place) * 2 <= terminal.width then
    frame[2] = { bar(place, 0), at = { 1, terminal.width - mud.width(place) + 1 } }
  end
  local above = 1 + math.max(0, math.min(#(panel or {}), terminal.height - 4))
  for i = 1, above - 1 do
    frame[#frame + 1] = panel[i]
  end
  if above > 1 then frame[#frame + 1], above = mud.fmt("{dim}%s{/}", ("-"):rep(terminal.width)), above + 1 end
  e.height = math.max(1, terminal.height - above - 1)
  view.refresh(e.view)
  local rows, row, column = view.rows(e.view, e.height)
  frame[#frame + 1] = table.concat(rows, "\n")
  local hints = e.full and mud.fmt("{bold}%s{/}", T("The text is full. The rest was not taken."))
    or mud.fmt("{dim}%s{/}", e.options.quote and T("Ctrl-X saves. Ctrl-R quotes. Esc: menu.")
      or T("Ctrl-X saves. Esc: menu and help."))
  if terminal.height > 2 then frame[#frame + 1] = { hints, at = { terminal.height, 1 } } end
  frame.cursor = { above + row, math.min(column, terminal.width) }
  return mud.screen(e.player, frame)
end

---Types text. Once some has not fitted, the rest of that paste is refused too, so that it has no gap.
---@param e Editing
---@param text string
local function insert(e, text)
  e.full = e.full or not buffer.insert(e.buffer, (text:gsub("\t", "  ")))
end

---Shows a panel above the text until a key is pressed. A paste closes it, and goes in as text.
---@param e Editing
---@param draw fun(): string[]
---@return string key in lower case, or "" if there was none
local function ask(e, draw)
  while e.player.terminal.full_screen do
    local key, pasted = show(e, draw())
    if pasted then
      insert(e, pasted)
      break
    end
    if key ~= "resize" then return mud.lower(key) end
  end
  return ""
end

---@param e Editing
---@param text string
---@return string key
local function tell(e, text)
  return ask(e, function() return wrapped(text, e.player.terminal) end)
end

---@param e Editing
---@param question string
---@return boolean
local function confirm(e, question)
  return vocabulary.answer(tell(e, T("$question (y/n) ", question))) == true
end

---Puts whole lines in before the cursor, which ends up at the start of a line.
---@param e Editing
---@param text string
local function insert_lines(e, text)
  insert(e, (e.buffer.offset > 0 and "\n" or "") .. text .. "\n")
end

---@param e Editing
---@return string[]
local function quote_panel(e)
  local terminal = e.player.terminal
  local panel = wrapped(T("Enter quotes this row, [A] all the rest. Esc ends."), terminal)
  local count = math.max(1, math.min(QUOTE_ROWS, math.floor(terminal.height / 3)))
  local first = math.max(1, math.min(e.quote_at - math.floor(count / 2), #e.quotable - count + 1))
  for i = first, math.min(first + count - 1, #e.quotable) do
    panel[#panel + 1] = i == e.quote_at and bar("* " .. e.quotable[i], terminal.width) or "  " .. e.quotable[i]
  end
  return panel
end

---@type table<string, fun(e: Editing): EditOutcome?>
local commands = {}

function commands.quote(e)
  if not e.options.quote then return end
  e.quotable = e.quotable or quote.rows(e.options.quote, e.player.terminal)
  local rows = e.quotable
  local steps = { up = -1, down = 1, enter = 1, [" "] = 1, page_up = -QUOTE_ROWS, page_down = QUOTE_ROWS }
  repeat
    local key = ask(e, function() return quote_panel(e) end)
    local takes_row = key == "enter" or key == " "
    if takes_row then insert_lines(e, rows[e.quote_at]) end
    if key == "a" then insert_lines(e, table.concat(rows, "\n", e.quote_at)) end
    local finished = not steps[key] or takes_row and e.quote_at == #rows
    e.quote_at = math.max(1, math.min(#rows, e.quote_at + (steps[key] or 0)))
  until finished
end

function commands.save(e)
  local lines = e.buffer.draft.lines
  -- An Enter after the last paragraph starts no other.
  e.written = table.concat(lines, "\n", 1, #lines - (lines[#lines] == "" and not e.options.code and 1 or 0))
  local problem = e.options.save and e.options.save(e.written, true)
  if not problem then return "saved" end
  tell(e, problem .. "\n" .. T("Your text is still here. Press a key to go on."))
end

function commands.give_up(e)
  if not e.buffer.changed or confirm(e, T("Give up, and lose this text?")) then return "abandoned" end
end

function commands.help(e) tell(e, HELP) end

function commands.lines() return "lines" end

---Offers a stored draft. One of the same thing replaces a text that is unchanged.
---@param e Editing
function commands.recover(e)
  local b = e.buffer
  local kept, same_title = drafts.recoverable(e.player, b.draft)
  if not kept then return end
  if not confirm(e, T("You have an unfinished draft: $draft.\nGet it back?", drafts.describe(kept))) then return end
  local lines, replaces = drafts.lines(kept), same_title and not b.changed
  local text = table.concat(lines, "\n")
  if not buffer.has_room(b, #text + 1, #lines, replaces) then
    tell(e, T("That draft does not fit here. It is still kept."))
    return
  end
  drafts.remove(kept.key)
  if replaces then
    buffer.replace(b, 1, #b.draft.lines, lines)
    buffer.move(b, #lines, #lines[#lines])
  else
    buffer.insert(b, text)
  end
end

local MENU = {
  { key = "s", label = T("Save"), run = commands.save },
  { key = "q", label = T("Quote"), run = commands.quote, needs = function(e) return e.options.quote end },
  { key = "d", label = T("Draft"), run = commands.recover,
    needs = function(e) return drafts.recoverable(e.player, e.buffer.draft) end },
  { key = "u", label = T("Undo"), run = keys["ctrl-z"] },
  { key = "g", label = T("Give up"), run = commands.give_up },
  { key = "l", label = T("Line editor"), run = commands.lines },
  { key = "h", label = T("Help"), run = commands.help },
}

function commands.menu(e)
  local offered, captions = {}, {}
  for _, item in ipairs(MENU) do
    if not item.needs or item.needs(e) then
      offered[item.key], captions[#captions + 1] = item.run, "[" .. item.key:upper() .. "] " .. item.label
    end
  end
  local key = ask(e, function()
    local rows = { "" }
    for _, caption in ipairs(captions) do
      if rows[1] ~= "" and mud.width(rows[#rows] .. caption) >= e.player.terminal.width then rows[#rows + 1] = "" end
      rows[#rows] = rows[#rows] .. caption .. "  "
    end
    return rows
  end)
  return offered[key] and offered[key](e)
end

local BOUND = {
  escape = commands.menu, ["ctrl-x"] = commands.save, ["ctrl-s"] = commands.save,
  ["ctrl-r"] = commands.quote, ["ctrl-q"] = commands.quote, ["ctrl-g"] = commands.help,
}

---@param e Editing
---@param key string
---@param pasted string?
---@return EditOutcome?
local function obey(e, key, pasted)
  local text = pasted or TYPED[key] or not key:find("^%l[%l_-]+$") and key
  e.last_goal, e.goal = e.goal, nil
  if text then return insert(e, text) end
  if key ~= "resize" then e.full = false end
  local action = BOUND[key] or keys[key]
  return action and action(e)
end

---Edits a draft's lines until the player is done, or goes on in the line editor.
---@param player Player
---@param draft Draft
---@param options EditOptions
---@return EditOutcome
---@return string? written
function screen.edit(player, draft, options)
  local b = buffer.new(player, draft)
  local e = { player = player, options = options, buffer = b, view = view.new(b, options.code), quote_at = 1 }
  local _, has_draft = drafts.recoverable(player, draft)
  if has_draft then commands.recover(e) end
  while player.terminal.full_screen do
    local outcome = obey(e, show(e))
    if outcome then return outcome, outcome == "saved" and e.written or nil end
  end
  return "lines"
end

return screen
