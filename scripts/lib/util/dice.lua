-- Dice such as "2d6+1", "d6" or "2D6 - 1". A number stands for itself.
local dice = {}

local PATTERN = "^%s*(%d*)%s*[dD]%s*(%d+)%s*(.-)%s*$"
-- The patterns backtrack, so they are not given long text, which a player may have typed.
local LONGEST = 40

---Returns the parts of dice, or nil for anything else.
---@param value any
---@return integer? count
---@return integer? sides
---@return integer? bonus
local function parse(value)
  if type(value) ~= "string" or #value > LONGEST then return nil end
  local count, sides, rest = value:match(PATTERN)
  if not count then return nil end
  local sign, bonus = rest:match("^([+-])%s*(%d*)$")
  if rest ~= "" and not sign then return nil end
  return tonumber(count) or 1, tonumber(sides), sign and tonumber(sign .. bonus) or 0
end

---Returns value if it can be rolled, or else nil.
---@param value any
---@return Dice?
function dice.valid(value)
  return (tonumber(value) or parse(value)) and value or nil
end

---@param value Dice
---@return number
function dice.roll(value)
  if tonumber(value) then return tonumber(value) end
  local count, sides, total = parse(value)
  if not count then error(tostring(value) .. ' is not dice; write a number, or something like "2d6+1"', 2) end
  for _ = 1, sides > 0 and count or 0 do
    total = total + math.random(sides)
  end
  return total
end

---@param value Dice valid ones
---@return number
function dice.average(value)
  local count, sides, bonus = parse(value)
  return tonumber(value) or (sides > 0 and count * (sides + 1) / 2 or 0) + bonus
end

return dice
