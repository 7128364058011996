-- What a skill does to its targets, and how that is worded.
local aim = require("lib.rpg.skills.aim")
local arms = require("lib.util.arms")
local data = require("lib.rpg.effects.data")
local dice = require("lib.util.dice")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local pools = require("lib.rpg.pools")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

local outcome = {}

for _, name in ipairs({ "skill_damage", "skill_healing" }) do
  stats.define(name, {
    least = 0,
    base = function(_, context) return context.roll end,
    example = function(who) return { roll = 10, target = who } end,
  })
end

---@param sentence string?
---@param use Use
---@param reader Entity for whom a sentence that names nobody is meant
---@param amount number?
local function tell(sentence, use, reader, amount)
  if not (mud.get(use.actor) and mud.get(use.target)) then return end
  data.tell(sentence, reader, { actor = use.actor, target = use.target, skill = T(use.skill), amount = amount or 0 })
end

---Reports whether a use has no doer to speak of: a potion's, or a trap's.
---@param use Use
---@return any
local function impersonal(use)
  return not data.living(use.actor) or use.thing and (use.thing.potion or use.thing.pill)
end

---Returns the sentence for each target, if there is one.
---@param skill Skill
---@param use Use
---@return string?
local function message(skill, use)
  local own = skill.message
  if own and not (impersonal(use) and data.mentions(own, "actor")) then return own end
  if skill.damage or skill.blow then
    return impersonal(use) and later("$target [are|is] hit by $skill ($amount).")
      or later("$actor hit[s] $target with $skill ($amount).")
  end
  return skill.heal and later("$target [are|is] healed ($amount).") or nil
end

---Rolls a skill's damage or healing. The user's stats count, unless an item does the work.
---@param stat string
---@param amount Dice|function
---@param use Use
---@return number
local function roll(stat, amount, use)
  local rolled = data.roll(amount, use.power, use)
  if use.thing or not data.living(use.actor) then return rolled end
  return stats.get(use.actor, stat, { roll = rolled, skill = use.skill, target = use.target })
end

---@param skill Skill
---@param use Use
---@return number
local function damage_of(skill, use)
  local damage = skill.damage and roll("skill_damage", skill.damage, use) or 0
  if not skill.blow then return damage end
  local blow = arms.blow(use.actor, use.target)
  blow.roll = dice.roll(blow.dice)
  return damage + data.roll(skill.blow, use.power, use) * stats.get(use.actor, "damage", blow)
end

---Harms the target, or with no damage just attacks it. Reports whether that went ahead, and whether it killed.
---@param skill Skill
---@param use Use
---@param damage number
---@param sentence string?
---@return boolean landed
---@return boolean killed
local function strike(skill, use, damage, sentence)
  local landed = false
  local function told(amount)
    landed, use.amount = true, amount
    tell(sentence, use, use.target, amount)
  end
  local by = data.living(use.actor) and use.actor or nil
  local _, killed = fight.hurt(use.target, damage, by, { kind = skill.kind, indirect = use.indirect, tell = told })
  return landed, killed
end

---@param skill Skill
---@param use Use
---@return number healed
local function heal(skill, use)
  local target = use.target
  if target.creature and not fight.foe(target) then signal.emit("roused", target) end
  local amount = math.min(roll("skill_healing", skill.heal, use), vitals.max_hp(target) - vitals.hp(target))
  if amount > 0 then vitals.heal(target, amount) end
  return math.max(0, amount)
end

---Does all that a skill does to one target. Any step may destroy it.
---@param skill Skill
---@param use Use
---@return boolean? killed
local function affect(skill, use)
  local target, sentence = use.target, message(skill, use)
  if skill.damage or skill.blow or aim.attacks(skill, use, target) then
    local landed, killed = strike(skill, use, damage_of(skill, use), sentence)
    if killed or not landed then return killed end
  else
    use.amount = skill.heal and heal(skill, use) or nil
    tell(sentence, use, target, use.amount)
  end
  for _, name in ipairs(mud.get(target) and text.sorted_keys(skill.restores) or {}) do
    pools.add(target, name, data.roll(skill.restores[name], use.power, use))
  end
  if skill.cures and mud.get(target) then effects.remove(target, skill.cures) end
  for _, name in ipairs(data.list(skill.effect)) do
    if not (mud.get(target) and mud.get(use.actor)) then return end
    local seconds = skill.seconds and data.roll(skill.seconds, use.power, use)
    local added, reason = effects.add(target, name, { power = use.power, by = use.actor, seconds = seconds })
    if not added then use.actor:send(reason) end
  end
  if skill.run and mud.get(target) and mud.get(use.actor) then skill.run(use) end
end

---Tells of a use, as it begins. An item has its own sentence for that.
---@param skill Skill
---@param use Use
function outcome.announce(skill, use)
  if impersonal(use) then return end
  local sentence = skill.announce
  if sentence == nil and not (skill.message or skill.damage or skill.blow) then
    local aimed = use.target ~= use.actor and skill.target ~= "group" and skill.target ~= "foes"
    if skill.spell then
      sentence = aimed and later("$actor cast[s] $skill on $target.") or later("$actor cast[s] $skill.")
    else
      sentence = aimed and later("$actor use[s] $skill on $target.") or later("$actor use[s] $skill.")
    end
  end
  tell(sentence, use, use.actor)
end

---Has a skill take effect on each of its targets that is still where it was.
---@param skill Skill
---@param use Use
---@param slain table<Entity, boolean>? those whom an item's earlier skills killed, to which this adds
function outcome.apply(skill, use, slain)
  local places = {}
  slain = slain or {}
  for i, target in ipairs(use.targets) do
    places[i] = mud.get(target) and target.location
  end
  for i, target in ipairs(use.targets) do
    if mud.get(use.actor) and mud.get(target) and target.location == places[i] and not slain[target] then
      use.target, use.amount = target, nil
      slain[target] = affect(skill, use)
      if target.is_player and target ~= use.actor then target:reprompt() end
    end
  end
  if mud.get(use.actor) then rules.done("cast", use) end
end

---Tells of a failure. One that was aimed at a foe still starts the fight.
---@param skill Skill
---@param use Use
function outcome.fail(skill, use)
  local usual = skill.spell and later("$actor fail[s] to cast $skill.") or later("$actor fail[s] at $skill.")
  tell(skill.failure or usual, use, use.actor)
  local provokes = skill.target ~= "foes" and aim.attacks(skill, use, use.target)
  if provokes and fight.foe(use.actor) ~= use.target then strike(skill, use, 0) end
  use.failed = true
  if mud.get(use.actor) then rules.done("cast", use) end
end

return outcome
