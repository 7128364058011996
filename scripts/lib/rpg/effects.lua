-- Timed effects, such as a poison or a blessing, that stack by rule and survive a crash.
local act = require("lib.util.act")
local active = require("lib.rpg.effects.active")
local data = require("lib.rpg.effects.data")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local senses = require("lib.rpg.effects.senses")
local shape = require("lib.util.shape")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local upkeep = require("lib.rpg.effects.upkeep")
require("lib.rpg.effects.display")

local T, later = language.text, language.later

local effects = {}

local MOST = 5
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
local OPTIONS = { seconds = "number", permanent = "boolean", power = "number", by = "userdata" }

---@alias Effect table the fields of SHAPE, with its name, and in labels the set of words that it answers to
---@alias EffectOptions { seconds: number?, permanent: boolean?, power: number?, by: Entity? }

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
    if times > 0 and (action[mark] or times) == times then effects.remove(action.actor, name) end
  end)
end

---@param name string
---@param fields table
function effects.define(name, fields)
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
    effect.labels[tag] = true
  end
  defined[name] = effect
  add_rules(effect)
  senses.watch(effect)
end

---@param who any
---@param name any
---@return Effect
local function checked(who, name)
  if type(who) ~= "userdata" or who.is_room then
    error("an effect is on a player, a creature or a thing, not " .. tostring(who), 0)
  end
  return defined[name] or error(data.unknown("effect", name, defined), 0)
end

---@param effect Effect
---@param labels string|string[]|nil names and tags
---@return boolean
local function answers_to(effect, labels)
  for _, label in ipairs(data.list(labels)) do
    if effect.labels[label] then return true end
  end
  return false
end

---Returns the effect as it is on someone, or nil.
---@param who Entity
---@param name string
---@return ActiveEffect?
function effects.has(who, name)
  checked(who, name)
  return active.find(who, name)
end

---Returns someone's effects, or those that have any of some names and tags.
---@param who Entity
---@param labels string|string[]|nil
---@return ActiveEffect[]
function effects.list(who, labels)
  for _, label in ipairs(data.list(labels)) do
    local problem = effects.mistake(label)
    if problem then error(problem, 0) end
  end
  local found = {}
  for _, one in ipairs(active.all(who)) do
    if not labels or answers_to(defined[one.name], labels) then found[#found + 1] = one end
  end
  return found
end

---Returns why an effect would not take, before any rule is asked, or nil.
---@param who Entity
---@param name string
---@param options EffectOptions?
---@return string? reason worded for options.by
function effects.refusal(who, name, options)
  local effect, old = checked(who, name), active.find(who, name)
  local power, reader = (options or NONE).power or 1, (options or NONE).by or who
  for _, label in ipairs(data.list(who.immune)) do
    local problem = effects.mistake(label)
    if problem then data.warn(who, problem) end
  end
  if answers_to(effect, who.immune) then
    return act.text(reader, later("$target [are|is] immune to $effect."), who, T(name))
  elseif old and (effect.stacking == "refuse" or effect.stacking == "stronger" and power < old.power) then
    return act.text(reader, later("$target [are|is] already affected by $effect."), who, T(name))
  end
  return nil
end

---Returns what to store for an effect, given what is there already.
---@param effect Effect
---@param action Deed
---@return table
local function stacked(effect, action)
  local who, seconds, most = action.actor, action.seconds, effect.most or MOST
  local old, now = (who.effects_added or NONE)[effect.name], active.clock(who)
  local entry = { power = action.power, by = action.by, stacks = 1, times = 1, ends = seconds and now + seconds }
  if not old then return entry end
  entry.times = old.times + 1
  if effect.stacking == "stack" then entry.stacks = math.min(old.stacks + 1, math.floor(most)) end
  if not old.ends then
    entry.ends = nil
  elseif seconds and effect.stacking == "extend" then
    entry.ends = math.max(old.ends, math.min(old.ends + seconds, now + most * seconds))
  end
  return entry
end

---Puts an effect on someone, or returns false and a reason.
---@param who Entity
---@param name string
---@param options EffectOptions?
---@return boolean
---@return string? reason
function effects.add(who, name, options)
  local effect = checked(who, name)
  options = options or NONE
  shape("effects.add", options, OPTIONS)
  if mud.get(who) then upkeep.refresh(who) end
  if not mud.get(who) then return false, T("It has no effect.") end
  local reason = effects.refusal(who, name, options)
  if reason then return false, reason end
  local power = options.power or 1
  local seconds = not options.permanent and (options.seconds or effect.seconds) or nil
  if type(seconds) == "function" then
    seconds = tonumber(seconds(power)) or error(("the seconds of the effect %q returned no number"):format(name), 0)
  end
  local action = { actor = who, effect = name, seconds = seconds, power = power, by = options.by }
  local allowed, why = rules.allows("affect", action)
  if not allowed or action.seconds and action.seconds < 2 * active.INSTANT then
    return false, why or T("It has no effect.")
  end
  -- This is told first, while one who is about to vanish can still be named.
  if not active.find(who, name) then data.tell(effect.start, who, { actor = who }) end
  upkeep.store(who, "effects_added", name, stacked(effect, action))
  upkeep.changed(who)
  upkeep.refresh(who)
  if mud.get(who) then rules.done("affect", action) end
  return true
end

---Takes off the added effects that have any of some names and tags, and returns how many there were.
---@param who Entity
---@param labels string|string[]
---@return integer
function effects.remove(who, labels)
  if not labels then error('effects.remove needs a name or a tag, such as "harmful"', 2) end
  local count = 0
  for _, one in ipairs(effects.list(who, labels)) do
    if one.added then
      upkeep.store(who, "effects_added", one.name, nil)
      count = count + 1
    end
  end
  if count == 0 then return 0 end
  upkeep.changed(who)
  upkeep.refresh(who)
  return count
end

---Returns what is wrong with a name or a tag that no effect has, or nil.
---@param label string
---@return string?
function effects.mistake(label)
  local all = { harmful = true, helpful = true }
  for _, effect in pairs(defined) do
    if effect.labels[label] then return nil end
    for known in pairs(effect.labels) do
      all[known] = true
    end
  end
  return not all[label] and data.unknown("effect or tag", label, all) or nil
end

stats.source(function(who, name, add)
  for _, one in ipairs(active.all(who)) do
    add(one.name, active.modifiers(one)[name])
  end
end)

stats.define("damage_taken", {
  least = 0,
  base = function(_, hurt) return hurt.amount end,
  example = function(who) return { actor = who, amount = 10 } end,
})

rules.before("hurt", function(action)
  if action.amount > 0 then action.amount = stats.get(action.actor, "damage_taken", action) end
end)

rules.after("die", function(action)
  local who = action.actor
  if not who.is_player then return end
  for _, name in ipairs(text.sorted_keys(who.effects_added)) do
    if not (defined[name] or NONE).outlasts_death then upkeep.store(who, "effects_added", name, nil) end
  end
  upkeep.refresh(who)
end)

mud.on("load", function()
  for _, name in ipairs(text.sorted_keys(defined)) do
    local problem = stats.mistake(active.modifiers({ name = name, power = 1, stacks = 1 }))
    if problem then mud.warn(("the effect %q: %s"):format(name, problem)) end
  end
end)

return effects
