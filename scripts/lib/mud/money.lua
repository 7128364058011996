-- Gold: the purse, and heaps of it.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local gold = require("lib.util.gold")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

mud.thing("lib/gold", { name = "some gold", aliases = "coins money", category = "money", money = 1 })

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
  player:send("You now have " .. vitals.gold(player) .. " gold.")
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
  text.act(player, "drop", { name = found.amount .. " gold" })
  rules.done("pay", payment)
end)

local to_give = parse.grammar({
  verb = "give", "<amount> to <someone>", "<amount> <someone>", "<someone> <amount>", "to <someone> <amount>",
  "<amount>",
  amount = AMOUNT,
  someone = { where = "here", costly = true, cannot = "That has no use for it.",
    suits = function(one) return one.is_player or one.creature or one.on_pay end },
})

mud.command("give <rest>", function(player, args)
  local found = gold.is_mentioned(args.rest) and to_give(player, args.rest, is_not_gold)
  if not found then return found end
  local amount, other = found.amount, found.someone
  if not other then return player:send("Try: give " .. amount .. " gold to <someone>") end
  if not gold.can_spare(player, amount) then return end
  if other == player then return player:send("You already have it.") end
  local wanted = other.is_player or other.on_pay or signal.ask("wants_gold", other, amount, player)
  if not wanted or other.is_player and signal.ask("ignores", other, player) then
    return player:send(text.subject(other) .. " does not want it.")
  end
  local payment = { actor = player, target = other, amount = amount }
  if not rules.permits("pay", payment) then return end
  vitals.pay(player, -amount)
  vitals.pay(other, amount)
  player:send("You give " .. amount .. " gold to " .. text.the(other) .. ".")
  local giver = player.is_player and player.name or text.capital(player.name)
  other:send(giver .. " gives you " .. amount .. " gold.")
  if other.on_pay then other:on_pay(player, amount) end
  rules.done("pay", payment)
end)

mud.command("gold", function(player) player:send("You have " .. vitals.gold(player) .. " gold.") end)

pages.add("Things", "gold", 'gold: count your money. "give 5 gold to bob" and "drop 5 gold" part with it.', { "money" })
