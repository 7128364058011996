-- Buying and selling.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local SECOND_HAND = 20

---@class Ware
---@field name string
---@field aliases string|string[]|nil
---@field price integer
---@field keeper Entity
---@field id string? of a thing that never runs out
---@field thing Entity? that a player sold

---Returns the shopkeepers in the room. If there are none, it says so.
---@param player Player
---@return Entity[]?
local function keepers(player)
  local found = {}
  for _, thing in ipairs(player.location and player.location:things_with("shop") or {}) do
    if type(thing.shop) == "table" and #found < 10 then found[#found + 1] = thing end
  end
  if not found[1] then return player:send("There is no shop here.") end
  return found
end

---@param keeper Entity
---@param fields table|Entity
---@return integer
local function price(keeper, fields)
  -- The margin keeps 10 * 1.1 from rounding up to 12.
  return math.max(0, math.ceil((tonumber(fields.value) or 0) * (keeper.shop.markup or 1) - 1e-6))
end

---@param sellers Entity[]
---@return Ware[]
local function wares(sellers)
  local list = {}
  local function add(keeper, fields, id, thing)
    list[#list + 1] = {
      name = fields.name or id, aliases = fields.aliases, price = price(keeper, fields),
      keeper = keeper, id = id, thing = thing,
    }
  end
  for _, keeper in ipairs(sellers) do
    for _, id in ipairs(keeper.shop.sells or {}) do
      add(keeper, definitions.fields(id) or error(keeper.id .. " sells " .. id .. ", which is not defined"), id)
    end
    for _, thing in ipairs(keeper:things_with("for_sale") or {}) do
      add(keeper, thing, nil, thing)
    end
  end
  return list
end

mud.command("list", function(player)
  local sellers, lines = keepers(player), {}
  if not sellers then return end
  local keeper
  for i, ware in ipairs(wares(sellers)) do
    if ware.keeper ~= keeper then lines[#lines + 1] = text.subject(ware.keeper) .. " sells:" end
    keeper, lines[#lines + 1] = ware.keeper, "  " .. i .. ". " .. ware.name .. ", " .. ware.price .. " gold"
  end
  if not keeper then return player:send("There is nothing for sale just now.") end
  player:send(table.concat(lines, "\n") .. "\nYou have " .. vitals.gold(player) .. " gold.")
end)

mud.command("buy <thing>", function(player, args)
  local sellers = keepers(player)
  if not sellers then return end
  local list = wares(sellers)
  local ware = list[tonumber(args.thing:match("^%d+$"))] or find.among(list, args.thing)
  if not ware then return player:send('That is not for sale here. Type "list" to see what is.') end
  if ware.price > vitals.gold(player) then
    return player:send("That costs " .. ware.price .. " gold, and you have " .. vitals.gold(player) .. ".")
  end
  if carry.full(player) then return player:send("You can't carry any more.") end
  vitals.pay(player, -ware.price)
  local thing = ware.thing or mud.spawn(ware.id, player)
  thing.for_sale = nil
  thing:move(player)
  text.act(player, "buy", thing, " for " .. ware.price .. " gold")
  signal.emit("did", player, "buy", thing)
end)

---Returns what a keeper will pay for a thing, which is never more than it sells for.
---@param keeper Entity
---@param thing Entity
---@return integer
local function offer(keeper, thing)
  local wanted = keeper.shop.buys == true
  for _, category in ipairs(type(keeper.shop.buys) == "table" and keeper.shop.buys or {}) do
    wanted = wanted or category == thing.category
  end
  if not wanted then return 0 end
  return math.min(price(keeper, thing), math.floor((tonumber(thing.value) or 0) * (keeper.shop.offer or 0.5) + 1e-6))
end

---Returns a carried thing, who will pay most for it, and how much. If nobody will, it says so.
---@param player Player
---@param name string
---@return Entity? thing
---@return Entity? keeper
---@return integer? gold
local function best_offer(player, name)
  local buyers = keepers(player)
  local thing = buyers and find.carried(player, name, carry.loose)
  if not thing then return nil end
  local best, most = buyers[1], 0
  for _, keeper in ipairs(buyers) do
    if offer(keeper, thing) > most then best, most = keeper, offer(keeper, thing) end
  end
  if most == 0 then return player:send(text.subject(best) .. " will not buy " .. text.the(thing) .. ".") end
  return thing, best, most
end

mud.command("value <thing>", function(player, args)
  local thing, keeper, gold = best_offer(player, args.thing)
  if thing then player:send(text.subject(keeper) .. " would pay " .. gold .. " gold for " .. text.the(thing) .. ".") end
end)

mud.command("sell <thing>", function(player, args)
  local thing, keeper, gold = best_offer(player, args.thing)
  if not thing or not carry.permits(thing, "can_drop", player) then return end
  if thing:thing_count() > 0 then return player:send("Take everything out of it first.") end
  local shelf = keeper:things_with("for_sale") or {}
  if #shelf >= SECOND_HAND then shelf[1]:destroy() end
  carry.move(thing, keeper)
  thing.for_sale = true
  vitals.pay(player, gold)
  text.act(player, "sell", thing, " for " .. gold .. " gold")
  signal.emit("did", player, "sell", thing)
  for _, id in ipairs(keeper.shop.sells or {}) do
    if id == thing.definition then thing:destroy() end
  end
end)

pages.add("Things", "shops", [[
list: see what a shop sells.
buy <thing>: buy it, by its name or its number.
sell <thing>: sell something. value <thing>: ask what you would get.]], { "shop", "list", "buy", "sell", "value" })
