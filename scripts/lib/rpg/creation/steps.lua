-- The steps of character creation. Systems add theirs here, which does not turn creation on.
local shape = require("lib.util.shape")
local wording = require("lib.rpg.shared.wording")

local steps = {}

---@class CreationStep
---@field name string
---@field field string where the answer is stored on the player
---@field order number
---@field label string? for the summary
---@field question string|fun(player: Player): string
---@field choices (string|Choice)[]|(fun(player: Player): (string|Choice)[])?
---@field read (fun(player: Player, line: string): any, string?)?
---@field show (fun(player: Player, value: any): string)?
---@field when (fun(player: Player): any)?
---@field default any
---@field apply fun(player: Player, value: any)?

local STEP = {
  question = "string|function!", label = "string", field = "string", order = "number", choices = "table|function",
  read = "function", show = "function", when = "function", default = "string|number|boolean|table", apply = "function",
}
local CHOICE = { name = "string!", value = "string|number|boolean", desc = "string", help = "string" }
local ENGINES = " id location name definition is_room is_player session terminal role guest "
local USUAL_ORDER = 50

---@type CreationStep[] in the order in which they are asked
steps.all = {}
---@type table<string, CreationStep>
steps.named = {}

---@param name string the step's
---@param given any
---@return Choice[]
local function as_choices(name, given)
  local what = ("the step %q"):format(name)
  if type(given) ~= "table" or next(given) and not given[1] then
    error(what .. ' needs its choices as a list: { "coast", { name = "hills", desc = "Sheep." } }', 0)
  end
  local list = {}
  for i, choice in ipairs(given) do
    if type(choice) == "string" then choice = { name = choice } end
    shape("a choice of " .. what, choice, CHOICE)
    list[i] = { name = choice.name, value = choice.value, desc = choice.desc, help = choice.help }
    if choice.value == nil then list[i].value = choice.name end
  end
  return list
end

---Returns what a player may choose at a step, or nil if it takes any words.
---@param step CreationStep
---@param player Player
---@return Choice[]?
function steps.choices(step, player)
  if type(step.choices) == "function" then return as_choices(step.name, step.choices(player)) end
  return step.choices
end

---@param name string
---@param given table
---@return CreationStep
function steps.add(name, given)
  if type(name) ~= "string" or name == "" then error("a step's name is text, such as \"homeland\"", 0) end
  local what = ("the step %q"):format(name)
  shape(what, given, STEP)
  if steps.named[name] then error(what .. " is defined already; the setting creation_skips leaves one out", 0) end
  local step = { name = name, field = name, order = USUAL_ORDER }
  for key, value in pairs(given) do
    step[key] = value
  end
  if ENGINES:find(" " .. step.field .. " ", 1, true) then
    error(("%s cannot store its answer in %q, which the engine keeps; give it a field"):format(what, step.field), 0)
  end
  if type(step.choices) == "table" then
    step.choices = as_choices(name, step.choices)
    if not step.choices[1] then error(what .. " has an empty list of choices", 0) end
    for _, choice in ipairs(step.choices) do
      choice.name, choice.desc = wording.own(choice.name), wording.own(choice.desc)
      choice.help = wording.own(choice.help)
    end
  end
  step.question = wording.own(step.question)
  wording.note(step, step.label and "label" or "name")
  local at = #steps.all + 1
  while at > 1 and steps.all[at - 1].order > step.order do
    at = at - 1
  end
  table.insert(steps.all, at, step)
  steps.named[name] = step
  return step
end

---Returns the first step that a player has yet to answer, and its choices.
---@param player Player
---@param passed table<string, boolean>? steps to leave out, by name
---@return CreationStep?
---@return Choice[]?
function steps.pending(player, passed)
  local skipped = {}
  for _, name in ipairs(mud.game().creation_skips or {}) do
    skipped[name] = true
  end
  for _, step in ipairs(steps.all) do
    local open = player[step.field] == nil and not skipped[step.name] and not (passed and passed[step.name])
    if open and (not step.when or step.when(player)) then
      local list = steps.choices(step, player)
      if not list or list[1] then return step, list end
    end
  end
  return nil
end

return steps
