-- Gold: the purse, and heaps of it.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

mud.thing("lib/gold", { name = "some gold", aliases = "coins money", category = "money", money = 1 })

local UNITS = { gold = true, coin = true, coins = true }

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
  mud.spawn("lib/gold", place, { name = text.count(amount, "gold coin"), money = amount })
end

signal.on("spill", heap)

signal.on("did", function(player, action, thing)
  local amount = action == "get" and thing and carry.heap(thing)
  if not amount or thing.location ~= player then return end
  thing:destroy()
  vitals.pay(player, amount)
  player:send("You now have " .. vitals.gold(player) .. " gold.")
end)

---Reads "5 gold" at the start of a line.
---@param line string
---@return integer? amount
---@return string? rest
local function parse(line)
  local number, rest = line:match("^(%d+) +(.*)")
  local unit, after = text.first_word(rest or "")
  if not UNITS[unit] then return nil end
  return tonumber(number), (after:gsub("^[Cc]oins? *", ""))
end

---@param player Player
---@param amount integer
---@return boolean
local function can_spare(player, amount)
  local gold = vitals.gold(player)
  if amount < 1 or amount > gold then
    player:send(amount < 1 and "That is no gold at all." or "You have only " .. gold .. " gold.")
  end
  return amount >= 1 and amount <= gold
end

mud.command("drop <thing>", function(player, args)
  local amount, rest = parse(args.thing)
  if not amount or rest ~= "" or not player.location then return false end
  if not can_spare(player, amount) then return end
  vitals.pay(player, -amount)
  heap(player.location, amount)
  text.act(player, "drop", { name = amount .. " gold" })
end)

mud.command("give <rest>", function(player, args)
  local amount, rest = parse(args.rest)
  if not amount or rest == "" then return false end
  local other = can_spare(player, amount) and find.here(player, (rest:gsub("^[Tt]o +", "")))
  if not other then return end
  if other == player then return player:send("You already have it.") end
  if not (other.is_player or other.on_pay) or other.is_player and signal.ask("ignores", other, player) then
    return player:send(text.subject(other) .. " does not want it.")
  end
  vitals.pay(player, -amount)
  vitals.pay(other, amount)
  player:send("You give " .. amount .. " gold to " .. text.the(other) .. ".")
  other:send(player.name .. " gives you " .. amount .. " gold.")
  if other.on_pay then other:on_pay(player, amount) end
end)

mud.command("gold", function(player) player:send("You have " .. vitals.gold(player) .. " gold.") end)

pages.add("Things", "gold", 'gold: count your money. "give 5 gold to bob" and "drop 5 gold" part with it.', { "money" })
