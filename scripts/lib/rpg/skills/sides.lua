-- Who in a room is with someone, and who against. The signal "allies" says who is on their side.
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local room_of = require("lib.util.room_of")
local signal = require("lib.util.signal")

local sides = {}

local MOST_TARGETS = 20
-- Of a herd or a crowd, only so many are weighed.
local MOST_WEIGHED = 100
local NONE = {}

---@param who Entity
---@return table<Entity, boolean> with themselves
local function allies_of(who)
  local allies = { [who] = true }
  signal.emit("allies", who, allies)
  return allies
end

---Reports whether someone is a creature that no player has on their side.
---@param who Entity
---@return boolean
local function wild(who)
  if who.is_player then return false end
  for ally in pairs(allies_of(who)) do
    if ally.is_player then return false end
  end
  return true
end

---Returns those of some lists who pass a test, each once, and no more than a skill can reach.
---@param lists Entity[][]
---@param test fun(one: Entity): any
---@return Entity[]
local function gather(lists, test)
  local found, weighed = {}, {}
  for _, list in ipairs(lists) do
    for i, one in ipairs(list) do
      if i > MOST_WEIGHED or #found == MOST_TARGETS then break end
      if not weighed[one] and data.living(one) and test(one) then found[#found + 1] = one end
      weighed[one] = true
    end
  end
  return found
end

---Returns whom an attack would fall on, as a rule may turn it on another; or else nil and why it is refused.
---@param attacker Entity
---@param victim Entity
---@return Entity?
---@return string? reason
function sides.attackable(attacker, victim)
  if fight.foe(attacker) == victim then return victim end
  local attack, reason = fight.allows(attacker, victim)
  return attack and attack.target, reason
end

---Returns the foes in someone's room: those who are fighting their side, and the rest of the other side. Players
---and their pets are one side, and all other creatures, rooms and things the other.
---@param who Entity
---@param indirect boolean? whether no attack is made, so that none can be refused
---@return Entity[]
function sides.foes(who, indirect)
  local room = room_of(who)
  if not room then return NONE end
  local allies, is_wild, foe = allies_of(who), wild(who), fight.foe(who)
  local lists = { { foe }, foe and sides.group(foe) or NONE, room:things_with("combat_foe", MOST_WEIGHED) or NONE,
    room:players(), room:things_with("creature", MOST_WEIGHED) or NONE }
  return gather(lists, function(one)
    if allies[one] or not (one == foe or allies[fight.foe(one)] or wild(one) ~= is_wild) then return false end
    return indirect or sides.attackable(who, one) ~= nil
  end)
end

---Returns someone and their allies in the room. A wild creature also counts those that are fighting beside it.
---@param who Entity
---@return Entity[]
function sides.group(who)
  local room = room_of(who)
  if not room then return NONE end
  local allies, here, is_wild = allies_of(who), {}, wild(who)
  for ally in pairs(allies) do
    if ally.location == room and (ally.session or not ally.is_player) then here[#here + 1] = ally end
  end
  table.sort(here, function(a, b) return a ~= b and (a == who or b ~= who and a.id < b.id) end)
  return gather({ here, is_wild and room:things_with("combat_foe", MOST_WEIGHED) or NONE }, function(one)
    local foe = fight.foe(one)
    return allies[one] or foe and wild(one) and not wild(foe)
  end)
end

return sides
