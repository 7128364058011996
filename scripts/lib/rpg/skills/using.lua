-- Using a skill: what may refuse it, what it costs, and whether it succeeds. All that can refuse comes first.
local aim = require("lib.rpg.skills.aim")
local book = require("lib.rpg.skills.book")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local outcome = require("lib.rpg.skills.outcome")
local pools = require("lib.rpg.pools")
local rules = require("lib.util.rules")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T = language.text

local using = {}

-- A wait with less than this to run is over, so that a timer which runs a little late costs no round.
local SLACK = 0.1
local NONE = {}

stats.define("skill_power", { base = vitals.level, least = 1 })
stats.define("skill_cost", {
  least = 0,
  base = function(_, cost) return cost.amount end,
  example = function() return { amount = 10 } end,
})

---@param time number?
---@return number? seconds until then, unless it has come
local function until_then(time)
  local left = time and time - mud.now() - SLACK
  return left and left > 0 and math.ceil(left) or nil
end

---@param who Entity
---@param skill Skill
---@return number? seconds
function using.cooldown(who, skill)
  return until_then((who.skills_ready_at or NONE)[skill.name])
end

---Returns why someone must wait before using anything more, or nil.
---@param who Entity
---@return string?
function using.busy(who)
  local left = until_then(who.skills_busy_until)
  return left and T("You must wait $time more.", text.duration(left))
end

---@param who Entity
---@param seconds number? a round by default
function using.occupy(who, seconds)
  who.skills_busy_until = mud.now() + (seconds or mud.game().round_seconds or 2)
end

---Returns what a skill costs someone, by pool. A creature pays only from a pool that its own fields give it.
---@param who Entity
---@param skill Skill
---@return table<string, number>
function using.cost(who, skill)
  local cost = {}
  for pool, amount in pairs(skill.cost or NONE) do
    if who.is_player or who["max_" .. pool] then
      cost[pool] = stats.get(who, "skill_cost", { amount = amount, pool = pool, skill = skill.name })
    end
  end
  return cost
end

---Returns why a skill cannot be used in a fight, or out of one; or nil.
---@param who Entity
---@param skill Skill
---@return string?
function using.untimely(who, skill)
  local foe, name = fight.foe(who), T(skill.name)
  if skill.fighting == true and not foe then return T("You can use $skill only in a fight.", name) end
  return skill.fighting == false and foe and T("You can't use $skill in a fight.", name) or nil
end

---Returns why someone cannot use a skill just now, whatever its target, or nil.
---@param who Entity
---@param skill Skill
---@return string?
function using.unready(who, skill)
  local name, proficiency = T(skill.name), book.proficiency(who, skill)
  if not proficiency then return T("You don't know $skill.", name) end
  if proficiency == 0 then return T("You must practice $skill first.", name) end
  if skill.passive then return T("You don't need to use $skill: it works by itself.", name) end
  local left = using.cooldown(who, skill)
  if left then return T("You can use $skill again in $time.", name, text.duration(left)) end
  for pool, amount in pairs(using.cost(who, skill)) do
    local held = pools.get(who, pool)
    if held < amount then return T("You need $amount $pool, and have $held.", amount, T(pool), held) end
  end
  return using.untimely(who, skill) or using.busy(who)
end

---Aims a use, and asks the rules and the skill's own check. Returns it, or nil and why not.
---@param skill Skill
---@param use Use|table with its actor and power, and any target that was named
---@return Use?
---@return string? reason
function using.prepare(skill, use)
  if type(use.target) == "string" then
    if skill.target ~= "text" then error("the target of " .. skill.name .. " is an entity, not text", 0) end
    use.words, use.target = use.target, nil
  end
  use.skill = skill.name
  local reason = aim.settle(skill, use)
  if reason then return nil, reason end
  local allowed = true
  if data.living(use.actor) then allowed, reason = rules.allows("cast", use) end
  if allowed and skill.check then allowed, reason = skill.check(use) end
  if type(allowed) == "string" then
    error(("the check of %q returned text; to refuse, return false, %q"):format(skill.name, allowed), 0)
  end
  if allowed == false then return nil, reason or T("You can't do that.") end
  return use
end

---@param who Entity
---@param skill Skill
---@param succeeded boolean a failure costs half, and starts no cooldown
local function pay(who, skill, succeeded)
  for pool, amount in pairs(using.cost(who, skill)) do
    pools.add(who, pool, -(succeeded and amount or math.ceil(amount / 2)))
  end
  using.occupy(who, skill.wait)
  if not (succeeded and skill.cooldown) then return end
  if not who.skills_ready_at then who.skills_ready_at = {} end
  who.skills_ready_at[skill.name] = mud.now() + skill.cooldown
end

---Has someone use a skill that they know. Returns whether it succeeded, and if it was refused, why.
---@param who Entity
---@param skill Skill
---@param target Entity|string|nil
---@param power number?
---@return boolean
---@return string? refusal
function using.use(who, skill, target, power)
  local reason = using.unready(who, skill)
  if reason then return false, reason end
  power = power or stats.get(who, "skill_power", { skill = skill.name })
  local use, refusal = using.prepare(skill, { actor = who, target = target, power = power, spoken = skill.spell })
  if not use then return false, refusal end
  local succeeded = book.roll(use)
  pay(who, skill, succeeded)
  if succeeded then
    outcome.announce(skill, use)
    outcome.apply(skill, use)
  else
    outcome.fail(skill, use)
  end
  return succeeded
end

---Does the same for what a player has typed after the skill's name.
---@param who Entity
---@param skill Skill
---@param words string?
function using.typed(who, skill, words)
  local reason = using.unready(who, skill)
  if reason then return who:send(reason) end
  local target = aim.read(who, skill, words)
  if target == false then return end
  local _, refusal = using.use(who, skill, target)
  if refusal then who:send(refusal) end
end

return using
