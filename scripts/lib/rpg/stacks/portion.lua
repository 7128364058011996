-- Cuts from stacks what a typed line asks for.
local language = require("lib.util.language")
local match = require("lib.util.match")
local merge = require("lib.rpg.stacks.merge")
local stack = require("lib.rpg.stacks.stack")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

local portion = {}

-- How many single things one command may be handed.
local MOST = 100
local THEM = vocabulary.set("them")

---Returns up to so many single things, with at least one from each stack.
---@param player Entity
---@param things Entity[]
---@param most integer?
---@return Entity[]
function portion.singly(player, things, most)
  local singles = {}
  for i, thing in ipairs(things) do
    local room = (most or MOST) - #singles - (#things - i)
    for _ = 1, math.max(1, math.min(stack.count(thing), room)) do
      singles[#singles + 1] = merge.split(thing, 1)
      merge.lend(player, singles[#singles])
    end
  end
  return singles
end

---Adds how many of each thing one phrase asks for, and returns how many it asked for in vain.
---@param counts table<Entity, integer>
---@param found Found
---@param typed string
---@return integer
local function allot(counts, found, typed)
  local reading = found.reading or { words = typed, all = THEM[typed] ~= nil }
  local left = reading.count
  for _, thing in ipairs(found.things) do
    local taken = counts[thing] or 0
    local spare = stack.count(thing) - taken
    local count = math.min(spare, left or (reading.all or stack.is_plural(thing, reading.words)) and spare or 1)
    counts[thing], left = taken + count, left and left - count
  end
  return left or 0
end

---@param things any[]
---@return boolean
local function has_stack(things)
  for _, thing in ipairs(things) do
    if type(thing) == "userdata" and stack.divisible(thing) then return true end
  end
  return false
end

---Cuts the things of a slot that takes many, in place. It returns false if they are too many.
---@param player Entity
---@param slot Slot
---@param things Entity[]
---@param found Found
---@param typed string
---@return boolean
local function cut(player, slot, things, found, typed)
  local counts, lacking, total, parts = {}, 0, 0, {}
  -- What a slot's "otherwise" gave was not found by any reading.
  for _, part in ipairs(found.parts or { found.things[1] and found or { things = things } }) do
    lacking = lacking + allot(counts, part, match.tidy(typed))
  end
  for _, count in pairs(counts) do
    total = total + count
  end
  if not slot.bulk and total > MOST and found.reading and found.reading.count then
    player:send(T("That is too many at once. The most is $most.", MOST))
    return false
  end
  if lacking > 0 and found.suited then player:send(N("There is only one.", "There are only $n.", total)) end
  found.short = false
  for _, thing in ipairs(things) do
    -- One that the verb will refuse need be refused only once.
    local once = not slot.bulk and slot.suits and not slot.suits(thing, player)
    if counts[thing] > 0 then parts[#parts + 1] = merge.split(thing, once and 1 or counts[thing]) end
    counts[thing] = 0 -- an endless slot lists it more than once
  end
  if not slot.bulk then parts = portion.singly(player, parts) end
  for i = 1, math.max(#things, #parts) do
    things[i] = parts[i]
  end
  return true
end

---@param player Entity
---@param grammar Grammar
---@param slots string[]
---@param division Division
---@return boolean
function portion.of_line(player, grammar, slots, division)
  for _, name in ipairs(slots) do
    local slot, value, found = grammar[name], division.values[name], division.found[name]
    if has_stack({ value }) then
      division.values[name] = portion.singly(player, { value }, 1)[1]
      found.things = { division.values[name] }
    elseif slot.many and type(value) == "table" and has_stack(value) then
      if not cut(player, slot, value, found, division.typed[name]) then return false end
    end
  end
  return true
end

return portion
