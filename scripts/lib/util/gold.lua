-- Amounts of gold in a command, such as "5 coins". They need lib/mud/money.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

local gold = {}

local HEAP, LONGEST = "lib/gold", 500
local UNITS = vocabulary.table({ gold = true, coin = true, coins = true, money = true, ["gold coin"] = true,
  ["gold coins"] = true, ["gold piece"] = true, ["gold pieces"] = true })
-- Each unit has one of these in it.
local MARKS = vocabulary.set("gold coin coins money")

---@param typed string
---@return string
local function without_commas(typed)
  return (typed:gsub(",(%d%d%d)", "%1"))
end

---Reports whether a line may speak of gold at all.
---@param line string
---@return boolean
function gold.is_mentioned(line)
  line = mud.lower(line)
  for mark in pairs(language.active and UNITS or MARKS) do
    if line:find(mark, 1, true) then return true end
  end
  return false
end

---Reports whether a phrase is just a word for gold.
---@param typed string
---@return boolean
function gold.is_unit(typed)
  return #typed <= LONGEST and UNITS[match.tidy(typed)] ~= nil and mud.definition(HEAP) ~= nil
end

---Returns how much of their purse a player means. "all gold" is that only if it fits no thing.
---@param player Entity
---@param typed string
---@param found Found?
---@return integer?
function gold.in_purse(player, typed, found)
  typed = nouns.in_english(without_commas(typed))
  local first, unit = typed:match("^(%w+)[ .](.+)$")
  if not (first and gold.is_unit(unit)) then return nil end
  if first:lower() == "all" then return not found and vitals.gold(player) or nil end
  return typed:find("^%w+ ") and nouns.cardinal(first:lower()) or nil
end

---Reports whether a player has so much. If not, it says so.
---@param player Player
---@param amount integer
---@return boolean
function gold.can_spare(player, amount)
  local held = vitals.gold(player)
  if amount < 1 or amount > held then
    player:send(amount < 1 and T("That is no gold at all.")
      or N("You have only $n gold.", "You have only $n gold.", held))
  end
  return amount >= 1 and amount <= held
end

---@param place Entity
---@param amount integer
---@return Entity
function gold.new_heap(place, amount)
  return mud.spawn(HEAP, place, { name = N("$n gold coin", "$n gold coins", amount), money = amount })
end

---Returns the heap in a place and how much of it a phrase asks for, if that is not just the whole.
---@param place Entity?
---@param typed string
---@return { heap: Entity, amount: integer }?
function gold.in_heap(place, typed)
  local first, unit = nouns.in_english(without_commas(typed)):match("^(%w+) (.+)$")
  local amount = first and gold.is_unit(unit) and nouns.cardinal(first:lower())
  for _, thing in ipairs(amount and amount > 0 and place and place:things_with("money", 20) or {}) do
    if carry.heap(thing) and thing:is_a(HEAP) then return { heap = thing, amount = amount } end
  end
  return nil
end

---Has a player take part of a heap.
---@param player Player
---@param share { heap: Entity, amount: integer }
---@param container Entity?
function gold.take(player, share, container)
  local heap, amount = share.heap, share.amount
  if amount > heap.money then
    return player:send(N("There is only $n gold there.", "There is only $n gold there.", heap.money))
  end
  if amount == heap.money then return carry.take(player, { heap }, container) end
  if not carry.permits(heap, "can_get", player) then return end
  local place, name = heap.location, heap.name
  heap.money = heap.money - amount
  heap.name = N("$n gold coin", "$n gold coins", heap.money)
  local part = gold.new_heap(place, amount)
  carry.take(player, { part }, container)
  if mud.get(part) and part.location == place then
    part:destroy()
    heap.money, heap.name = heap.money + amount, name
  end
end

return gold
