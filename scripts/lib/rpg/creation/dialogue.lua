-- What a player who is making a character is asked, and what their lines mean.
--
-- No handler waits for an answer. Each answer is stored in its field at once, and the next question is worked out
-- from the fields, so nothing that ends a connection or a run of the server can lose the place.
local choices = require("lib.rpg.creation.choices")
local language = require("lib.util.language")
local steps = require("lib.rpg.creation.steps")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local dialogue = {}

local LONGEST = 200
local BACK = vocabulary.set("back")

---@class CreationProgress
---@field answered string[] the names of the steps, in order
---@field place Entity? where the player will enter the world

---@param list Choice[]?
---@param value any
---@return Choice?
local function choice_of(list, value)
  for _, choice in ipairs(list or {}) do
    if choice.value == value then return choice end
  end
  return nil
end

---@param player Player
---@param step CreationStep
---@param value any
local function record(player, step, value)
  player[step.field] = value
  table.insert(player.creation_progress.answered, step.name)
end

---Takes back every answer after the first few.
---@param player Player
---@param kept integer
local function undo(player, kept)
  local answered = player.creation_progress.answered
  while #answered > kept do
    local step = steps.named[table.remove(answered)]
    if step then player:reset(step.field) end
  end
end

---Returns the step that a player is at, or nil at the summary. First it takes back what the files no longer offer.
---@param player Player
---@return CreationStep?
---@return Choice[]?
local function current(player)
  for i, name in ipairs(player.creation_progress.answered) do
    local step = steps.named[name]
    local listed = step and step.choices and not step.read
    if not step or player[step.field] == nil
      or listed and not choice_of(steps.choices(step, player), player[step.field]) then
      undo(player, i - 1)
      break
    end
  end
  return steps.pending(player)
end

---@param player Player
---@return string
local function summary(player)
  local lines = { mud.fmt("{bold}%s{/}", T("$name, you have chosen:", player.name)) }
  for _, name in ipairs(player.creation_progress.answered) do
    local step = steps.named[name]
    local value = player[step.field]
    local choice = choice_of(steps.choices(step, player), value)
    local shown = step.show and step.show(player, value) or choice and choice.name or tostring(value)
    local label = step.label and T(step.label) or mud.capital(wording.own(name))
    lines[#lines + 1] = "  " .. T("$label: $answer", label, shown)
  end
  lines[#lines + 1] = T('Is that right? Type "yes" to begin, "back" to change the last, or "no" to start again.')
  return table.concat(lines, "\n")
end

---Shows the question that a player is at, or the summary. It returns false if there is neither.
---@param player Player
---@return boolean
function dialogue.ask(player)
  local step, list = current(player)
  local begun = player.creation_progress.answered[1] ~= nil
  if not step then
    if begun then player:send(summary(player)) end
    return begun
  end
  local lines = { mud.fmt("{bold}%s{/}", type(step.question) == "function" and step.question(player) or step.question) }
  if list then lines[2] = choices.show(list, player) end
  if list and not step.read then lines[3] = T('Type a number or a name, or "help" and either to learn more.') end
  if begun then lines[#lines + 1] = T('Type "back" to change your last answer.') end
  player:send(table.concat(lines, "\n"))
  return true
end

---Answers every step with its default, or else its first choice.
---@param player Player
function dialogue.take_defaults(player)
  local passed = {}
  while true do
    local step, list = steps.pending(player, passed)
    if not step then return end
    passed[step.name] = true
    local value = step.default
    if list and not step.read and not choice_of(list, value) then value = list[1].value end
    if value ~= nil then record(player, step, value) end
  end
end

---@param player Player
---@param list Choice[]?
---@param topic string
local function help(player, list, topic)
  if topic == "" then
    player:send(T('You are making your character. Answer each question; "back" takes an answer back.\n'
      .. '"help" and a choice or a topic explains it. If you "quit", you carry on from here next time.'))
    return dialogue.ask(player)
  end
  local choice = list and choices.pick(list, topic)
  if choice then return player:send(choice.help or choice.desc or T("There is no more to tell about that.")) end
  if not player:perform("help " .. topic) then player:send(T("There is no more to tell about that.")) end
end

---@param player Player
---@param step CreationStep
---@param list Choice[]?
---@param line string
---@return any value
---@return string? reason
local function read(player, step, list, line)
  if #line > LONGEST then return nil, T("That is too long.") end
  if step.read then return step.read(player, line) end
  if not list then return line end
  local choice, reason = choices.pick(list, line)
  if choice then return choice.value end
  return nil, reason
end

---Deals with a line, and reports whether the player has finished.
---@param player Player
---@param line string
---@return boolean
function dialogue.answer(player, line)
  line = text.trim(line)
  local step, list = current(player)
  local count, lower = #player.creation_progress.answered, mud.lower(line)
  local word, rest = text.first_word(line)
  if vocabulary.english(word) == "help" or word == "?" then
    help(player, list, rest)
    return false
  elseif BACK[lower] then
    if count == 0 then player:send(T("This is the first question.")) end
    undo(player, math.max(0, count - 1))
  elseif step and line ~= "" then
    local value, reason = read(player, step, list, line)
    if value ~= nil then record(player, step, value) else player:send(reason or T("That will not do.")) end
  elseif not step and vocabulary.answer(line) then
    return true
  elseif not step and vocabulary.answer(line) == false then
    undo(player, 0)
  end
  return not dialogue.ask(player)
end

return dialogue
