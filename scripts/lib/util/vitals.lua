-- Hit points, level, experience and gold. Nothing is stored until it changes, and
-- there are no defaults on definitions, so a game can use these fields its own way.
local dice = require("lib.util.dice")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")

local vitals = {}

local FIRST_HP = 20

vitals.dice, vitals.roll = dice.valid, dice.roll

---Returns the most hit points, before any modifier.
---@param who Entity
---@return number
function vitals.own_max_hp(who)
  local most = tonumber(who.max_hp)
  if not most and who.hit_dice then
    most = math.max(1, vitals.roll(who.hit_dice))
    who.max_hp = most
  end
  return most or math.max(FIRST_HP, tonumber(who.hp) or 0, who.unhurt_hp or 0)
end

stats.define("max_hp", { base = vitals.own_max_hp, least = 1 })

---@param who Entity
---@return number
function vitals.max_hp(who)
  return stats.get(who, "max_hp")
end

---@param who Entity
---@return number
function vitals.hp(who)
  return tonumber(who.hp) or vitals.max_hp(who)
end

---@param who Entity
---@return number
function vitals.level(who)
  return tonumber(who.level) or 1
end

---@param who Entity
---@return number
function vitals.xp(who)
  return tonumber(who.xp) or 0
end

---@param who Entity
---@return number
function vitals.gold(who)
  return tonumber(who.gold) or 0
end

---Adds hit points, or takes them, keeping between 0 and the most. Returns what is left.
---@param who Entity
---@param amount number
---@return number
function vitals.heal(who, amount)
  if not tonumber(amount) then error('vitals.heal takes someone and a number; for dice, use vitals.roll("2d6")', 0) end
  local most = vitals.max_hp(who)
  local hp = math.max(0, math.min(most, vitals.hp(who) + amount))
  if not tonumber(who.max_hp) then
    -- With no max_hp, the most that hp has been is what it mends to. A modifier must not count as that.
    local own = vitals.own_max_hp(who)
    if own ~= most then who.max_hp = own elseif own > FIRST_HP then who.unhurt_hp = own end
  end
  who.hp = hp
  if amount < 0 then signal.emit("hurt", who) end
  if who.is_player then signal.emit("vitals", who) end
  return hp
end

---Adds gold, or takes it.
---@param who Entity
---@param amount number
function vitals.pay(who, amount)
  if not tonumber(amount) then error("vitals.pay takes someone, and then a number", 0) end
  who.gold = vitals.gold(who) + amount
  if who.is_player then signal.emit("vitals", who) end
end

return vitals
