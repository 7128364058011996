-- Creatures that use skills in a fight, by their field skills. Each has a timer only while it fights before a player.
local book = require("lib.rpg.skills.book")
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local sides = require("lib.rpg.skills.sides")
local sight = require("lib.util.sight")
local using = require("lib.rpg.skills.using")
local vitals = require("lib.util.vitals")

local SHAPE = { use = "string!", chance = "number", below = "number", power = "number", aim = '"random"|"weakest"' }

---@param who Entity
---@return number percent
local function health(who)
  return 100 * vitals.hp(who) / vitals.max_hp(who)
end

---@param list Entity[]
---@return Entity?
local function weakest(list)
  local found = list[1]
  for _, one in ipairs(list) do
    if health(one) < health(found) then found = one end
  end
  return found
end

---Returns the entries of a creature's skills. Builders are told of any that is wrong.
---@param creature Entity|string
---@param given any
---@return Tactic[]
local function tactics_of(creature, given)
  local tactics = {}
  if type(given) == "table" and not given[1] and next(given) then checks.warn(creature, "its skills must be a list") end
  for _, entry in ipairs(data.list(given)) do
    local tactic = type(entry) == "table" and entry or { use = entry }
    local sound, problem = pcall(shape, "an entry of its skills", tactic, SHAPE)
    if not sound then
      checks.warn(creature, problem)
    elseif book.named_by(creature, tactic.use) then
      tactics[#tactics + 1] = tactic
    end
  end
  return tactics
end

checks.at_load("skills", tactics_of)

---Tries one entry, and reports whether it took the creature's turn.
---@param creature Entity
---@param tactic Tactic
---@return boolean
local function try(creature, tactic)
  local skill, target = book.defined[tactic.use], nil
  if using.unready(creature, skill) then return false end
  local patient = (skill.target == "ally" or skill.target == "group") and weakest(sides.group(creature)) or creature
  if tactic.below and health(patient) >= tactic.below then return false end
  if tactic.chance and math.random(100) > tactic.chance then return false end
  if skill.target == "ally" then
    target = patient
  elseif tactic.aim and skill.hostile then
    local foes = sight.visible(creature, sides.foes(creature))
    target = tactic.aim == "weakest" and weakest(foes) or foes[1] and foes[math.random(#foes)]
  end
  local _, refusal = using.use(creature, skill, target, tactic.power)
  return not refusal
end

local thing_kind = mud.extend("mud/thing")

function thing_kind:skills_turn()
  if not (fight.foe(self) and self.location:player_count() > 0) then
    self.skills_turning = nil
    return self:cancel("skills_turn")
  end
  for _, tactic in ipairs(tactics_of(self, self.skills)) do
    if try(self, tactic) then return end
  end
end

---@param who Entity
local function rouse(who)
  if not (mud.get(who) and who.creature and who.skills) or who.skills_turning then return end
  if not who.location or who.location:player_count() == 0 then return end
  who.skills_turning = true
  who:every(mud.game().round_seconds or 2, "skills_turn")
end

rules.after("attack strike", function(action)
  rouse(action.actor)
  rouse(action.target)
end)
