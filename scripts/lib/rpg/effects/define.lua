-- Checks the definition of an effect, and adds the rules that it calls for.
local active = require("lib.rpg.effects.active")
local data = require("lib.rpg.effects.data")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local senses = require("lib.rpg.effects.senses")
local shape = require("lib.util.shape")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local upkeep = require("lib.rpg.effects.upkeep")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local defined = active.defined
local NONE = {}

local SHAPE = {
  desc = "string", seconds = "number|function", harmful = "boolean", tags = "string|table", outlasts_death = "boolean",
  stacking = '"renew"|"extend"|"stack"|"stronger"|"refuse"', most = "number", modifiers = "table|function",
  every = "number", damage = "dice|function", kind = "string", heal = "dice|function",
  refuses = "string", refusal = "string", ends_on = "string",
  blind = "boolean", invisible = "boolean", sees_invisible = "boolean", sneaks = "boolean", mute = "boolean",
  start = "string", tick = "string", finish = "string", look = "string|boolean",
  on_start = "function", on_tick = "function", on_finish = "function",
}
local SENTENCES = {
  start = "$actor", tick = "$actor $amount", finish = "$actor", look = "$actor", desc = "", refusal = "",
}

---@alias Effect table the fields of SHAPE, with its name, and in labels the set of words that it answers to

rules.action("cast")
rules.action("affect", { passive = true })

---@param effect Effect
---@return string?
local function mistake(effect)
  local ticks = effect.damage or effect.heal or effect.tick or effect.on_tick
  if ticks and not effect.every then return "needs every, the seconds between its ticks" end
  if effect.every and not ticks then return "has every, but no damage, heal, tick or on_tick" end
  if effect.every and effect.every < 1 then return "needs every to be 1 or more" end
  if effect.damage and effect.heal then return "may have damage or heal, but not both" end
  if type(effect.seconds) == "number" and effect.seconds <= 0 then return "needs seconds to be more than 0" end
  if effect.most and effect.stacking ~= "stack" and effect.stacking ~= "extend" then
    return 'has most, which needs stacking = "stack" or "extend"'
  end
  return effect.most and effect.most < 1 and "needs most to be 1 or more" or nil
end

---@param who Entity
---@param name string
---@return integer how often it has been added since it began
local function times_added(who, name)
  local entry = (who.effects_added or NONE)[name]
  return entry and entry.times or 0
end

---Adds the rules by which an effect refuses actions, and is ended by them.
---@param effect Effect
local function add_rules(effect)
  local name, mark = effect.name, "effects_had " .. effect.name
  if effect.refuses then
    rules.before(effect.refuses, function(action)
      if not active.find(action.actor, name) then return end
      return false, effect.refusal and T(effect.refusal) or T("You can't, because of $effect.", T(name))
    end)
  end
  if not effect.ends_on then return end
  -- The action that brings an effect does not also end it.
  rules.before(effect.ends_on, function(action) action[mark] = times_added(action.actor, name) end)
  rules.after(effect.ends_on, function(action)
    local times = mud.get(action.actor) and times_added(action.actor, name) or 0
    if times == 0 or (action[mark] or times) ~= times then return end
    upkeep.store(action.actor, "effects_added", name, nil)
    upkeep.changed(action.actor)
    upkeep.refresh(action.actor)
  end)
end

---@param name string
---@param fields table
local function define(name, fields)
  if type(name) ~= "string" then error('write a name and a table: effects.define("poison", { seconds = 30 })', 2) end
  local what = ("the effect %q"):format(name)
  if defined[name] then error(what .. " is defined twice", 2) end
  shape(what, fields, SHAPE)
  if fields.look == true then error(what .. " needs look to be a sentence, or false", 2) end
  data.check_sentences(what, fields, SENTENCES)
  local wrong = mistake(fields)
  if wrong then error(what .. " " .. wrong, 2) end
  local effect = { name = name, labels = { [name] = true, [fields.harmful and "harmful" or "helpful"] = true } }
  for key, value in pairs(fields) do
    effect[key] = value
  end
  for _, tag in ipairs(data.list(effect.tags)) do
    effect.labels[tag], active.labels[tag] = true, true
  end
  wording.note(effect, "name desc refusal start tick finish look")
  defined[name], active.labels[name] = effect, true
  add_rules(effect)
  senses.watch(effect)
end

mud.on("load", function()
  for _, name in ipairs(text.sorted_keys(defined)) do
    local problem = stats.mistake(active.modifiers({ name = name, power = 1, stacks = 1 }))
    if problem then mud.warn(("the effect %q: %s"):format(name, problem)) end
  end
end)

return define
