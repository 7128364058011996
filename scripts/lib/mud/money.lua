-- Gold: the purse, and heaps of it.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local carry = require("lib.util.carry")
local gold = require("lib.util.gold")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

mud.thing("lib/gold", {
  name = T("some gold"), category = "money", money = 1,
  -- TRANSLATORS: more words that a heap of gold answers to, with spaces between.
  aliases = language.word("aliases", "coins money"),
})

---Leaves gold in a place, on any heap that is there.
---@param place Entity
---@param amount integer
local function heap(place, amount)
  for _, thing in ipairs(place:things_with("money") or {}) do
    if thing.definition == "lib/gold" then
      amount = amount + thing.money
      thing:destroy()
    end
  end
  gold.new_heap(place, amount)
end

signal.on("spill", heap)

signal.on("did", function(player, action, thing)
  local amount = action == "get" and thing and carry.heap(thing)
  if not amount or thing.location ~= player then return end
  thing:destroy()
  vitals.pay(player, amount)
  player:send(N("You now have $n gold.", "You now have $n gold.", vitals.gold(player)))
end)

local AMOUNT = { where = "carried", many = true, otherwise = gold.in_purse }

---@param division Division
---@return boolean
local function is_not_gold(division)
  return type(division.values.amount) ~= "number"
end

local to_drop = parse.grammar({ verb = "drop", "<amount>", amount = AMOUNT })

mud.command("drop <thing>", function(player, args)
  local found = player.location and gold.is_mentioned(args.thing) and to_drop(player, args.thing, is_not_gold)
  if not found then return false end
  local payment = { actor = player, target = player.location, amount = found.amount }
  if not (gold.can_spare(player, found.amount) and rules.permits("pay", payment)) then return end
  vitals.pay(player, -found.amount)
  heap(player.location, found.amount)
  narrate.deed(player, "You drop $thing.", "$name(player) drops $a(thing).",
    { name = N("$n gold", "$n gold", found.amount) })
  rules.done("pay", payment)
end)

local to_give = parse.grammar({
  verb = "give", "<amount> to <someone>", "<amount> <someone>", "<someone> <amount>", "to <someone> <amount>",
  "<amount>",
  amount = AMOUNT,
  someone = { where = "here", costly = true, cannot = T("That has no use for it."),
    suits = function(one) return one.is_player or one.creature or one.on_pay end },
})

mud.command("give <rest>", function(player, args)
  local found = gold.is_mentioned(args.rest) and to_give(player, args.rest, is_not_gold)
  if not found then return found end
  local amount, other = found.amount, found.someone
  if not other then return player:send(T("Try: give $amount gold to <someone>", amount)) end
  if not gold.can_spare(player, amount) then return end
  if other == player then return player:send(T("You already have it.")) end
  local wanted = other.is_player or other.on_pay or signal.ask("wants_gold", other, amount, player)
  if not wanted or other.is_player and signal.ask("ignores", other, player) then
    return player:send(T("$other does not want it.", other))
  end
  local payment = { actor = player, target = other, amount = amount }
  if not rules.permits("pay", payment) then return end
  vitals.pay(player, -amount)
  vitals.pay(other, amount)
  player:send(N("You give $n gold to $other.", "You give $n gold to $other.", amount, other))
  act.to(other, "$name(player) gives you $amount.", player, N("$n gold", "$n gold", amount))
  if other.on_pay then other:on_pay(player, amount) end
  rules.done("pay", payment)
end)

mud.command("gold", function(player)
  player:send(N("You have $n gold.", "You have $n gold.", vitals.gold(player)))
end)

pages.add("Things", "gold", T('gold: count your money. "give 5 gold to bob" and "drop 5 gold" part with it.'),
  { "money" })
