-- The chance to hit, saving throws, and what softens or sharpens harm.
local arms = require("lib.util.arms")
local common = require(".common")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")

local T = language.text

local fighting = {}

local NONE = {}

stats.define("evasion")
stats.define("saving", { least = -50, most = 70 })

-- A suit of Diku armour has a dozen pieces, so each point counts for less than a creature's own hide does.
stats.base("hit_chance", function(who, blow)
  local target, level = blow.target, vitals.level(who)
  local gap = math.max(-10, math.min(10, level - vitals.level(target)))
  local armor = 0.5 * stats.get(target, "armor", blow) + 1.5 * (tonumber(target.armor) or 0)
  return 78 + 2 * gap + level / 2 - armor - stats.get(target, "evasion")
end)

-- Many of tbaMUD's mobs have dice that no level would fear. This least is near what ROM's average.
stats.base("damage", function(who, _, usual)
  if who.is_player then return usual end
  local level = vitals.level(who)
  return math.max(usual, math.min(level, 2 + 0.6 * level))
end)

---Rolls someone's saving throw against magic of some power.
---@param who Entity
---@param power number
---@return boolean
function fighting.saves(who, power)
  local percent = 25 + 3 * (vitals.level(who) - power) + stats.get(who, "saving")
  return common.chance(math.min(95, percent))
end

local BODILY = { blow = true, blunt = true, pierce = true, slash = true }
local EDGES = {
  pierce = "pierce", stab = "pierce", bite = "pierce", sting = "pierce", impale = "pierce", peck = "pierce",
  slash = "slash", slice = "slash", whip = "slash", claw = "slash", cleave = "slash", chop = "slash", scratch = "slash",
}

stats.modify("damage_taken", "resistance", function(who, amount, hurt)
  local kind, resists = hurt.kind, type(who.resists) == "table" and who.resists or NONE
  if not kind or kind == "trigger" then return nil end
  if not BODILY[kind] then amount = amount * (1 - stats.get(who, "saving") / 200) end
  if resists == NONE then return amount end
  if kind == "blow" and hurt.by then kind = EDGES[arms.blow(hurt.by, who).verb] or "blunt" end
  return amount * (1 - (resists[kind] or resists[BODILY[kind] and "weapons" or "magic"] or 0) / 100)
end)

stats.modify("damage_taken", "protection", function(who, amount, hurt)
  local leaning = hurt.by and common.leaning(hurt.by) or "neutral"
  if leaning ~= "neutral" and common.has(who, "protection from " .. leaning) then return amount * 0.75 end
end)

-- No one gain is worth more than a level, whatever scale a trigger was written for.
rules.before("earn", function(gain)
  local needed, level = mud.game().xp_for_level, vitals.level(gain.actor)
  gain.amount = math.min(gain.amount, needed(level + 1) - needed(level))
end)

local player_kind = mud.extend("mud/player")

function player_kind:diku_wimp_out()
  if self.session and fight.foe(self) and vitals.hp(self) <= (self.wimpy or 0) then
    self:send(T("Your nerve fails you."))
    self:perform("flee")
  end
end

-- It waits for the round to end, and a failed flight is not tried again before the next.
rules.after("hurt", function(hurt)
  local who = hurt.actor
  if not (who.is_player and who.wimpy) or hurt.amount == 0 or vitals.hp(who) > who.wimpy then return end
  if mud.now() - (who.diku_wimped_at or 0) < mud.game().round_seconds / 2 then return end
  who.diku_wimped_at = mud.now()
  who:after(0, "diku_wimp_out")
end)

return fighting
