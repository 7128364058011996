-- What the parts of the rules share: alignment, fields that list words, and who is about.
local data = require("lib.rpg.effects.data")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")

local common = {}

local LEANING = 350
-- Of a herd, a heap or a crowd, only so many are weighed.
local MOST = 20
local NONE = {}

---@param who Entity
---@return number from -1000, evil, to 1000
function common.alignment(who)
  return tonumber(who.alignment) or 0
end

---@param who Entity
---@return "good"|"neutral"|"evil"
function common.leaning(who)
  local alignment = common.alignment(who)
  return alignment >= LEANING and "good" or alignment <= -LEANING and "evil" or "neutral"
end

---Reports whether a field is a word, or a list that has it.
---@param field any
---@param word string
---@return boolean
function common.lists(field, word)
  for _, one in ipairs(data.list(field)) do
    if one == word then return true end
  end
  return false
end

---Reports whether someone has any of some effects.
---@param who Entity
---@param ... string
---@return boolean
function common.has(who, ...)
  for i = 1, select("#", ...) do
    if effects.has(who, (select(i, ...))) then return true end
  end
  return false
end

---@param percent number
---@return boolean
function common.chance(percent)
  return math.random(100) <= percent
end

---@param who Entity
---@return boolean
function common.is_staff(who)
  return who.is_player and who.role ~= "player"
end

---Returns some of the things in a place that have a field.
---@param place Entity?
---@param field string
---@return Entity[]
function common.with(place, field)
  return place and place:things_with(field, MOST) or NONE
end

---Reports whether a creature is awake, its own master, and in no fight.
---@param creature Entity
---@return boolean
function common.idle(creature)
  return mud.get(creature) ~= nil and creature.creature and not creature.pet_owner and not fight.foe(creature)
    and (rules.allows("notice", { actor = creature }))
end

---Returns some of the players whom a creature can see.
---@param creature Entity
---@return Player[]
function common.players_seen(creature)
  local seen = {}
  for i, player in ipairs(creature.location:players()) do
    if i > MOST then break end
    if not sight.hidden_from(creature, player) then seen[#seen + 1] = player end
  end
  return seen
end

return common
