-- The line editor.
---@class EditorModule
local editor = {}

local UNPACED = { paced = false }
-- Nobody types a line in fewer seconds than this.
local PASTE_TIME = 0.15
local MOST_LINES, LONGEST_COMMAND = 20000, 30
local HELP = [[
Type lines of text. A line with only "." saves, and ".q" gives up.
".p" prints, ".d 3" or ".d 3-5" deletes, ".i 3" inserts, ".c" clears.]]

---@param lines string[]
---@return string
local function numbered(lines)
  local shown = {}
  for i, line in ipairs(lines) do
    shown[i] = ("%3d  %s"):format(i, line)
  end
  return #shown > 0 and table.concat(shown, "\n") or "(empty)"
end

---@class Draft
---@field lines string[]
---@field at integer where the next line goes
---@field bytes integer
---@field limit integer
---@field overflow integer lines that were refused for want of room

---@param draft Draft
---@param first integer
---@param last integer
local function delete(draft, first, last)
  local kept = {}
  for i, line in ipairs(draft.lines) do
    if i < first or i > last then kept[#kept + 1] = line else draft.bytes = draft.bytes - #line - 1 end
  end
  draft.lines, draft.at = kept, math.min(first, #kept + 1)
end

---@param player Player
---@param draft Draft
---@param line string
local function add(player, draft, line)
  local limit = #draft.lines >= MOST_LINES and MOST_LINES .. " lines"
    or draft.bytes + #line >= draft.limit and draft.limit .. " bytes"
  if draft.overflow > 0 or limit then
    -- The rest of a paste is swallowed too: it must not run as commands.
    if draft.overflow == 0 then player:send("That is over the limit of " .. limit .. '. End with "." to go on.') end
    draft.overflow = draft.overflow + 1
  else
    table.insert(draft.lines, draft.at, line)
    draft.at, draft.bytes = draft.at + 1, draft.bytes + #line + 1
  end
end

---Carries out one line of input, other than "." and ".q".
---@param player Player
---@param draft Draft
---@param line string
local function apply(player, draft, line)
  if #line > LONGEST_COMMAND then return add(player, draft, line) end
  local first, last = line:match("^%.d (%d+)%-?(%d*)$")
  local before = line:match("^%.i (%d+)$")
  local number = tonumber(first or before)
  if number and (number < 1 or number > #draft.lines + (before and 1 or 0)) then
    player:send("There is no such line.")
  elseif first then
    delete(draft, number, tonumber(last) or number)
  elseif before then
    draft.at = number
  elseif line == ".c" then
    delete(draft, 1, #draft.lines)
  elseif line == ".p" then
    player:send(numbered(draft.lines), { wrap = false })
  elseif line == ".h" or line == ".?" then
    player:send(HELP)
  else
    add(player, draft, line)
  end
end

---@param player Player
---@param prompt string
---@return string line
---@return boolean pasted
local function read(player, prompt)
  local asked = mud.now()
  local line = player:ask(prompt, UNPACED)
  return line, mud.now() - asked < PASTE_TIME
end

local QUESTIONS = { [".q"] = "Give up? (y/n) ", [".c"] = "Clear it all? (y/n) " }

---Adds pasted lines to the draft, and returns the first that was typed, or ".".
---A paste's first line looks typed, and so does one that the network held up, so
---what would lose the text has to be confirmed.
---@param player Player
---@param draft Draft
---@return string
local function read_guarded(player, draft)
  local held
  while true do
    local line, pasted = read(player, QUESTIONS[held] or draft.at .. "] ")
    local answer = held and not pasted and line:lower()
    if answer == "y" or answer == "yes" then return held end
    if answer == "n" or answer == "no" then
      held = nil
    else
      if held then add(player, draft, held) end
      held = not pasted and QUESTIONS[line] and line or nil
      if line == "." or not (pasted or held) then return line end
      if pasted then add(player, draft, line) end
    end
  end
end

---Lets a player write some text, and returns it, or nil if they give up.
---If options.save returns a reason, the player sees it and goes on editing.
---@param player Player
---@param options EditOptions?
---@return string?
function editor.edit(player, options)
  options = options or {}
  local start = options.text or ""
  local draft = { lines = {}, bytes = #start, overflow = 0, limit = options.limit or 256 * 1024 }
  for line in (start == "" and "" or start:gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    draft.lines[#draft.lines + 1] = line
  end
  draft.at = #draft.lines + 1
  player:send(HELP)
  if start ~= "" then player:send(numbered(draft.lines), { wrap = false }) end
  while true do
    local line = options.guard and read_guarded(player, draft) or read(player, draft.at .. "] ")
    if line == ".q" then return nil end
    if line ~= "." then
      apply(player, draft, line)
    elseif draft.overflow > 0 then
      player:send(draft.overflow .. ' lines did not fit. Type "." again to save the rest, or ".q" to give up.')
      draft.overflow = 0
    else
      local written = table.concat(draft.lines, "\n")
      local problem = options.save and options.save(written)
      if not problem then return written end
      player:send(problem)
    end
  end
end

---Turns down a command that would have opened the editor. The text may have been
---pasted along with the command, so what was typed ahead is dropped, up to a ".".
---@param player Player
---@param reason string
function editor.refuse(player, reason)
  player:send(reason)
  if not player.session.typed_ahead then return end
  local line = player:ask("Press Enter to go on> ", UNPACED)
  if line == "." or line == "" and not player.session.typed_ahead then return end
  while line ~= "." and player.session.typed_ahead do
    line = player:ask("Not kept] ", UNPACED)
  end
  player:send(reason .. "\nWhat you typed after it was not kept or run.")
end

return editor
