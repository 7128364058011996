-- What someone fights with, and the stats of a blow.
local carry = require("lib.util.carry")
local dice = require("lib.util.dice")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")

local arms = {}

---@class Blow: Deed
---@field target Entity
---@field weapon Entity?
---@field dice Dice
---@field verb string
---@field roll number? of the dice, once the blow has landed
---@field damage number? what it did, or nil if it missed

---@param attacker Entity
---@param target Entity
---@return Blow
function arms.blow(attacker, target)
  local own, verb, weapon = dice.valid(attacker.damage), attacker.attack, nil
  for _, thing in ipairs(carry.equipment(attacker)) do
    if dice.valid(thing.weapon) then
      own, verb, weapon = not attacker.is_player and own or thing.weapon, thing.attack or verb, thing
    end
  end
  verb = type(verb) == "string" and verb or "hit"
  return { actor = attacker, target = target, weapon = weapon, dice = own or "1d3", verb = verb }
end

---Returns an average blow against one's like.
---@param who Entity
---@return Blow
local function example(who)
  local blow = arms.blow(who, who)
  blow.roll = dice.average(blow.dice)
  return blow
end

stats.define("armor", { base = function(who) return tonumber(who.armor) or 0 end, fraction = true })
stats.source(function(who, _, add)
  for _, thing in ipairs(carry.equipment(who)) do
    add(thing.name, tonumber(thing.armor))
  end
end, "armor")

stats.define("hit_chance", {
  least = 20, most = 95, example = example,
  base = function(who, blow)
    return 75 + 2 * (vitals.level(who) - vitals.level(blow.target)) - 2 * stats.get(blow.target, "armor", blow)
  end,
})

stats.define("damage", {
  least = 1, example = example,
  base = function(who, blow) return blow.roll + (who.is_player and math.floor(vitals.level(who) / 2) or 0) end,
})

stats.define("blows", { base = 1, least = 0, most = 10 })

return arms
