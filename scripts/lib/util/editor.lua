-- The line editor, and the way in to the full-screen one.
local drafts = require("lib.util.drafts")
local full_screen = require("lib.util.full_screen")
local language = require("lib.util.language")
local quote = require("lib.util.editor.quote")
local screen = require("lib.util.editor.screen")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

---@class EditorModule
local editor = {}

local UNPACED = { paced = false }
-- Nobody types a line in fewer seconds than this.
local PASTE_TIME = 0.15
-- A paste that has gone on for this many lines gets no more prompts, as each waits for the disk.
local PROMPTED_LINES = 20
local MOST_LINES, LONGEST_COMMAND = 20000, 30
local HELP = T([[
Type lines of text. A line with only "." saves, and ".q" gives up.
".p" prints, ".d 3" or ".d 3-5" deletes, ".i 3" inserts, ".c" clears.]])

---@param player Player
---@param draft Draft
local function list(player, draft)
  local shown = {}
  for i, line in ipairs(draft.lines) do
    shown[i] = ("%3d  %s"):format(i, line)
  end
  player:send(#shown > 0 and table.concat(shown, "\n") or T("(empty)"), { wrap = not draft.code })
end

---@class Draft
---@field lines string[]
---@field at integer where the next line goes
---@field bytes integer
---@field limit integer
---@field overflow integer lines that were refused for want of room
---@field title string
---@field subject string?
---@field code boolean?
---@field quote Quoted? what ".quote" puts in
---@field key string? where it is stored, once it has been changed
---@field offered boolean an earlier draft has just been offered back
---@field pasting integer how many lines in a row have had more waiting behind them

---@param player Player
---@param draft Draft
---@param first integer
---@param last integer
local function delete(player, draft, first, last)
  local kept = {}
  for i, line in ipairs(draft.lines) do
    if i < first or i > last then kept[#kept + 1] = line else draft.bytes = draft.bytes - #line - 1 end
  end
  draft.lines, draft.at = kept, math.min(first, #kept + 1)
  drafts.store(player, draft)
end

---@param player Player
---@param draft Draft
---@param line string
local function add(player, draft, line)
  local limit = #draft.lines >= MOST_LINES and N("$n line", "$n lines", MOST_LINES)
    or draft.bytes + #line >= draft.limit and N("$n byte", "$n bytes", draft.limit)
  if draft.overflow > 0 or limit then
    -- The rest of a paste is swallowed too: it must not run as commands.
    if draft.overflow == 0 then player:send(T('That is over the limit of $limit. End with "." to go on.', limit)) end
    draft.overflow = draft.overflow + 1
  else
    table.insert(draft.lines, draft.at, line)
    draft.at, draft.bytes = draft.at + 1, draft.bytes + #line + 1
    drafts.store_line(player, draft)
  end
end

---Moves a stored draft into this one. A draft of the same thing replaces the text that
---the editor started with, if that is unchanged. Otherwise it goes where the next line would.
---@param player Player
---@param draft Draft
local function recover(player, draft)
  local kept, same_title = drafts.recoverable(player, draft)
  if not kept then return add(player, draft, ".r") end
  local own, at = draft.lines, draft.at
  if same_title and not draft.key then own, at = {}, 1 end
  local lines = {}
  for i = 1, at - 1 do
    lines[i] = own[i]
  end
  for _, line in ipairs(drafts.lines(kept)) do
    lines[#lines + 1] = line
  end
  local next_line = #lines + 1
  for i = at, #own do
    lines[#lines + 1] = own[i]
  end
  local bytes = #table.concat(lines, "\n") + 1
  if #lines > MOST_LINES or bytes > draft.limit then
    return player:send(T("That draft does not fit here. It is still kept."))
  end
  draft.lines, draft.at, draft.bytes = lines, next_line, bytes
  drafts.remove(kept.key)
  drafts.store(player, draft)
  list(player, draft)
end

---Puts the message that is being answered where the next line would go, as far as it fits.
---@param player Player
---@param draft Draft
local function add_quotation(player, draft)
  local lines, after = draft.lines, {}
  for i = #lines, draft.at, -1 do
    after[#after + 1], lines[i] = lines[i], nil
  end
  for _, row in ipairs(quote.rows(draft.quote, player.terminal)) do
    if #lines + #after >= MOST_LINES or draft.bytes + #row >= draft.limit then
      player:send(T("The text is full. The rest was not taken."))
      break
    end
    lines[#lines + 1], draft.bytes = row, draft.bytes + #row + 1
  end
  draft.at = #lines + 1
  for i = #after, 1, -1 do
    lines[#lines + 1] = after[i]
  end
  drafts.store(player, draft)
  list(player, draft)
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
    player:send(T("There is no such line."))
  elseif first then
    delete(player, draft, number, tonumber(last) or number)
  elseif before then
    draft.at = number
  elseif line == ".c" then
    delete(player, draft, 1, #draft.lines)
  elseif line == ".r" then
    recover(player, draft)
  elseif line == ".quote" and draft.quote then
    add_quotation(player, draft)
  elseif line == ".p" then
    list(player, draft)
  elseif line == ".h" or line == ".?" then
    player:send(HELP)
  else
    add(player, draft, line)
  end
end

---@param player Player
---@param draft Draft
---@param question string? asked in place of the usual prompt
---@return string line
---@return boolean pasted
local function read(player, draft, question)
  local asked = mud.now()
  local line = player:ask(question or draft.pasting < PROMPTED_LINES and draft.at .. "] " or "", UNPACED)
  -- The time alone would not tell, if the disk was slow to take the line before.
  local pasted = draft.pasting > 0 or mud.now() - asked < PASTE_TIME
  local takes_offer = draft.offered and line == ".r"
  draft.offered = false
  draft.pasting = player.session.typed_ahead and draft.pasting + 1 or 0
  return line, pasted and not takes_offer
end

local QUESTIONS = { [".q"] = T("Give up? (y/n) "), [".c"] = T("Clear it all? (y/n) ") }

---Adds pasted lines to the draft, and returns the first that was typed, or ".".
---A paste's first line looks typed, and so does one that the network held up, so
---what would lose the text has to be confirmed.
---@param player Player
---@param draft Draft
---@return string
local function read_guarded(player, draft)
  local held
  while true do
    local line, pasted = read(player, draft, QUESTIONS[held])
    local answer
    if held and not pasted then answer = vocabulary.answer(line) end
    if answer then return held end
    if answer == false then
      held = nil
    else
      if held then add(player, draft, held) end
      held = not pasted and QUESTIONS[line] and line or nil
      if line == "." or not (pasted or held) then return line end
      if pasted then add(player, draft, line) end
    end
  end
end

---Edits a draft line by line, and returns the text, or nil if the player gives up.
---@param player Player
---@param draft Draft
---@param options EditOptions
---@return string?
local function edit_lines(player, draft, options)
  draft.at = #draft.lines + 1
  if draft.key then drafts.store(player, draft) end
  player:send(HELP)
  if draft.quote then player:send(T('".quote" quotes the message that you are answering.')) end
  if draft.lines[1] then list(player, draft) end
  local kept, same_title = drafts.recoverable(player, draft)
  draft.offered = same_title
  if same_title then
    player:send(T('You have an unfinished draft: $draft.\nType ".r" to get it back.', drafts.describe(kept)))
  end
  while true do
    local line = options.guard and read_guarded(player, draft) or read(player, draft)
    if line == ".q" then return nil end
    if line ~= "." then
      apply(player, draft, line)
    elseif draft.overflow > 0 then
      player:send(T('$count lines did not fit. Type "." again to save the rest, or ".q" to give up.', draft.overflow))
      draft.overflow = 0
    else
      local written = table.concat(draft.lines, "\n")
      local problem = options.save and options.save(written)
      if not problem then return written end
      player:send(problem)
    end
  end
end

---Lets a player write some text, and returns it, or nil if they give up.
---If options.save returns a reason, the player sees it and goes on editing.
---Until then the text is stored as a draft, as it is typed.
---@param player Player
---@param options EditOptions?
---@return string?
function editor.edit(player, options)
  options = options or {}
  local start = options.text or ""
  local draft = {
    lines = {}, bytes = #start, overflow = 0, limit = options.limit or 256 * 1024, pasting = 0,
    title = options.title or T("a text"), subject = options.subject, code = options.code,
    quote = mud.game().full_screen_editor and options.quote or nil,
  }
  for line in (start == "" and "" or start:gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    draft.lines[#draft.lines + 1] = line
  end
  local outcome, written = "lines", nil
  if full_screen.edits(player) then
    outcome, written = screen.edit(player, draft, options)
    if outcome == "lines" and draft.lines[#draft.lines] == "" then table.remove(draft.lines) end
  end
  if outcome == "lines" then written = edit_lines(player, draft, options) end
  drafts.remove(draft.key)
  return written
end

---Turns down a command that would have opened the editor. The text may have been
---pasted along with the command, so what was typed ahead is dropped, up to a ".".
---@param player Player
---@param reason string
function editor.refuse(player, reason)
  player:send(reason)
  if not player.session.typed_ahead then return end
  local line = player:ask(T("Press Enter to go on> "), UNPACED)
  if line == "." or line == "" and not player.session.typed_ahead then return end
  while line ~= "." and player.session.typed_ahead do
    line = player:ask(T("Not kept] "), UNPACED)
  end
  player:send(reason .. "\n" .. T("What you typed after it was not kept or run."))
end

return editor
