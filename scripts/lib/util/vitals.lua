-- Hit points, level, experience and gold. Nothing is stored until it changes, and
-- there are no defaults on definitions, so a game can use these fields its own way.
local signal = require("lib.util.signal")

local vitals = {}

local FIRST_HP = 20
local DICE = "^%s*(%d*)%s*[dD]%s*(%d+)%s*(.-)%s*$"
-- The patterns backtrack, so they are not given long text, which a player may have typed.
local LONGEST_DICE = 40

---Returns the parts of dice such as "2d6+1", "d6" or "2D6 - 1", or nil for anything else.
---@param dice any
---@return integer? count
---@return integer? sides
---@return integer? bonus
local function parse(dice)
  if type(dice) ~= "string" or #dice > LONGEST_DICE then return nil end
  local count, sides, rest = dice:match(DICE)
  if not count then return nil end
  local sign, bonus = rest:match("^([+-])%s*(%d*)$")
  if rest ~= "" and not sign then return nil end
  return tonumber(count) or 1, tonumber(sides), sign and tonumber(sign .. bonus) or 0
end

---Returns value if roll can take it, or else nil.
---@param value any
---@return string|number|nil
function vitals.dice(value)
  return (tonumber(value) or parse(value)) and value or nil
end

---Rolls dice such as "2d6+1". A number is itself.
---@param dice string|number
---@return integer
function vitals.roll(dice)
  if tonumber(dice) then return tonumber(dice) end
  local count, sides, total = parse(dice)
  if not count then error(tostring(dice) .. ' is not dice; write a number, or something like "2d6+1"', 2) end
  for _ = 1, sides > 0 and count or 0 do
    total = total + math.random(sides)
  end
  return total
end

---@param who Entity
---@return number
function vitals.max_hp(who)
  local most = tonumber(who.max_hp)
  if not most and who.hit_dice then
    most = math.max(1, vitals.roll(who.hit_dice))
    who.max_hp = most
  end
  return most or math.max(FIRST_HP, tonumber(who.hp) or 0, who.unhurt_hp or 0)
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
  local most = vitals.max_hp(who)
  local hp = math.max(0, math.min(most, vitals.hp(who) + amount))
  -- With no max_hp, the most that hp has been is what it mends to.
  if most > FIRST_HP and not tonumber(who.max_hp) then who.unhurt_hp = most end
  who.hp = hp
  if amount < 0 then signal.emit("hurt", who) end
  if who.is_player then signal.emit("vitals", who) end
  return hp
end

---Adds gold, or takes it.
---@param who Entity
---@param amount number
function vitals.pay(who, amount)
  who.gold = vitals.gold(who) + amount
  if who.is_player then signal.emit("vitals", who) end
end

return vitals
