-- Timed effects, such as a poison or a blessing, that stack by rule and survive a crash.
local act = require("lib.util.act")
local active = require("lib.rpg.effects.active")
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local define = require("lib.rpg.effects.define")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local upkeep = require("lib.rpg.effects.upkeep")
require("lib.rpg.effects.display")

local T, later = language.text, language.later

local effects = { define = define }

local MOST = 5
local defined = active.defined
local NONE = {}

local OPTIONS = { seconds = "number", permanent = "boolean", power = "number", by = "userdata" }

---@alias EffectOptions { seconds: number?, permanent: boolean?, power: number?, by: Entity? }

---@param who any
---@param name any
---@return Effect
local function checked(who, name)
  if type(who) ~= "userdata" or who.is_room then
    error("an effect is on a player, a creature or a thing, not " .. tostring(who), 0)
  end
  return defined[name] or error(hint.unknown("effect", name, defined), 0)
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

---@param holder Entity|string
---@param immune string|string[]|nil
local function check_immunities(holder, immune)
  for _, label in ipairs(data.list(immune)) do
    checks.warn(holder, effects.mistake(label))
  end
end

checks.at_load("immune", check_immunities)

---Returns why an effect would not take, before any rule is asked, or nil.
---@param who Entity
---@param name string
---@param options EffectOptions?
---@return string? reason worded for options.by
function effects.refusal(who, name, options)
  local effect, old = checked(who, name), active.find(who, name)
  local power, reader = (options or NONE).power or 1, (options or NONE).by or who
  check_immunities(who, who.immune)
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
  return not active.labels[label] and hint.unknown("effect or tag", label, active.labels) or nil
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

return effects
