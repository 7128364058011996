-- Buying and selling.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local trade = require("lib.mud.shops.trade")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural
local is_keeper, keepers, wares, offer = trade.is_keeper, trade.keepers, trade.wares, trade.offer

local SECOND_HAND = 20
local NOTHING, NOTHING_SPARE = T("You have nothing to sell."), T("All that you have is in use, or has things in it.")

---Returns why no keeper here will trade just now, or nil if one will.
---@param player Entity
---@return string?
local function closed(player)
  local reason
  for _, keeper in ipairs(keepers(player)) do
    reason = signal.ask("off_duty", keeper, player)
    if not reason then break end
  end
  return reason
end

---Defines a command that needs a shop.
---@param pattern string
---@param handler fun(player: Player, args: table)
local function in_shop(pattern, handler)
  mud.command(pattern, function(player, args)
    local closure = closed(player)
    if closure then return player:send(closure) end
    if keepers(player)[1] then handler(player, args) else player:send(T("There is no shop here.")) end
  end)
end

signal.on("wares", function(player)
  local sellers = keepers(player)
  return sellers[1] and wares(player, sellers)
end)

in_shop("list", function(player)
  local lines, keeper = {}, nil
  for i, ware in ipairs(wares(player, keepers(player))) do
    if ware.keeper ~= keeper then lines[#lines + 1] = T("$keeper sells:", ware.keeper) end
    local name = labels.link(player, labels.closed(ware.name), "buy", ware.name)
    local left = ware.thing and units.count(ware.thing) or 1
    if left > 1 then name = N("$ware ($n left)", "$ware ($n left)", left, name) end
    keeper, lines[#lines + 1] = ware.keeper, "  " .. i .. ". " .. name .. ", " .. N("$n gold", "$n gold", ware.price)
  end
  if not keeper then return player:send(T("There is nothing for sale just now.")) end
  player:send(table.concat(lines, "\n") .. "\n"
    .. N("You have $n gold.", "You have $n gold.", vitals.gold(player)))
end)

local KEEPER = { where = "here", suits = is_keeper, cannot = T("That keeps no shop.") }

---Returns the keeper who was named, or else all who are here.
---@param player Player
---@param named Entity?
---@return Entity[]
local function traders(player, named)
  if not named then return keepers(player) end
  return { is_keeper(named) and named or nil }
end

local to_buy = parse.grammar({
  verb = "buy", "<ware>", "<ware> from <keeper>",
  keeper = KEEPER,
  ware = {
    after = "keeper", where = function(player, keeper) return { wares(player, traders(player, keeper)) } end,
    many = true, costly = true, numbered = true,
    endless = function(ware) return ware.id or units.count(ware.thing) > 1 end,
    missing = function() return T('That is not for sale here. Type "list" to see what is.') end,
  },
})

---Returns a list of wares with the repeats of a divisible one made into a lot, of no more than there are.
---@param list Ware[]
---@return Ware[]
local function in_lots(list)
  local lots, lot_of = {}, {}
  for _, ware in ipairs(list) do
    local key = ware.thing or ware.id
    if not units.divisible(ware.fields) then
      lots[#lots + 1] = ware
    elseif not lot_of[key] then
      lot_of[key] = setmetatable({ count = 1 }, { __index = ware })
      lots[#lots + 1] = lot_of[key]
    elseif ware.id or lot_of[key].count < units.count(ware.thing) then
      local lot = lot_of[key]
      lot.count, lot.price = lot.count + 1, lot.price + ware.price
    end
  end
  return lots
end

---Sells a player one ware, and reports whether the rules allowed it.
---@param player Player
---@param ware Ware
---@param bought Entity[] gains the thing
---@return boolean
local function buy(player, ware, bought)
  local watched = rules.watched.buy or rules.watched.receive or ware.count
  -- The rules must see the thing before it is paid for. Without any, it is made once it has been.
  local thing = ware.thing or watched and mud.spawn(ware.id, player.location)
  if ware.count and ware.id then units.resize(thing, ware.count) end
  if ware.count then thing = units.split(thing, ware.count) end
  local purchase = { actor = player, thing = thing, from = ware.keeper, target = ware.keeper, price = ware.price }
  if watched and not (rules.permits("buy", purchase) and rules.permits("receive", purchase)) then
    if not ware.thing then thing:destroy() end
    return false
  end
  vitals.pay(player, -ware.price)
  thing = thing or mud.spawn(ware.id, player)
  thing.for_sale, bought[#bought + 1] = nil, thing
  thing:move(player)
  units.placed(thing)
  recall.mention(player, bought)
  -- TRANSLATORS: $price is like "5 gold".
  narrate.deed(player, "You buy $thing for $price.", "$name(player) buys $a(thing) for $price.",
    thing, N("$n gold", "$n gold", ware.price))
  rules.done("buy", purchase)
  rules.done("receive", purchase)
  signal.emit("did", player, "buy", thing)
  return true
end

in_shop("buy <thing>", function(player, args)
  local found, division = to_buy(player, args.thing)
  if not found then return end
  local list, cost, bought = found.ware, 0, {}
  if division.found.ware.all and #list ~= 1 then
    return player:send(T('Say what, and how many, as in "buy 2 pies".'))
  end
  list = in_lots(list)
  for _, ware in ipairs(list) do
    cost = cost + ware.price
  end
  if cost > vitals.gold(player) then
    return player:send(N("That costs $n gold, and you have $held.", "That costs $n gold, and you have $held.", cost,
      vitals.gold(player)))
  end
  for _, ware in ipairs(list) do
    if carry.full(player, ware.thing or ware.id) then return player:send(T("You can't carry any more.")) end
    if ware.price <= vitals.gold(player) and (not ware.thing or ware.thing.location == ware.keeper) then
      if not buy(player, ware, bought) then return end
    end
  end
end)

---Defines a command that finds who will pay most for each of some carried things.
---@param verb string
---@param deal fun(player: Player, thing: Entity, keeper: Entity, gold: integer)
local function with_best_offer(verb, deal)
  local read = parse.grammar({
    verb = verb, "<thing>", "<thing> to <keeper>",
    keeper = KEEPER,
    thing = { where = "carried", many = true, bulk = true, costly = verb == "sell",
      prefer = function(thing) return carry.loose(thing) and thing:thing_count() == 0 end },
  })
  in_shop(verb .. " <thing>", function(player, args)
    local found = read(player, args.thing)
    if not found then return end
    if not found.thing[1] then return player:send(player:thing_count() == 0 and NOTHING or NOTHING_SPARE) end
    local buyers, refused = traders(player, found.keeper), {}
    for _, thing in ipairs(found.thing) do
      local best, most = buyers[1] or found.keeper, 0
      for _, keeper in ipairs(buyers) do
        local gold = offer(player, keeper, thing)
        if gold > most then best, most = keeper, gold end
      end
      if most == 0 then
        local refusal = T("$keeper will not buy $thing.", best, thing)
        if not refused[refusal] then player:send(refusal) end
        refused[refusal] = true
      elseif thing.location == player then
        deal(player, thing, best, most)
      end
    end
  end)
end

with_best_offer("value", function(player, thing, keeper, gold)
  player:send(T("$keeper would pay $price for $thing.", keeper, N("$n gold", "$n gold", gold), thing))
end)

with_best_offer("sell", function(player, thing, keeper, gold)
  if not carry.permits(thing, "can_drop", player) then return end
  if thing:thing_count() > 0 then return player:send(T("Take everything out of it first.")) end
  local sale = { actor = player, thing = thing, target = keeper, price = gold }
  if not rules.permits("sell", sale) then return end
  local shelf = keeper:things_with("for_sale") or {}
  if #shelf >= SECOND_HAND then shelf[1]:destroy() end
  carry.move(thing, keeper)
  thing.for_sale = true
  vitals.pay(player, gold)
  narrate.deed(player, "You sell $thing for $price.", "$name(player) sells $a(thing) for $price.",
    thing, N("$n gold", "$n gold", gold))
  rules.done("sell", sale)
  signal.emit("did", player, "sell", thing)
  for _, id in ipairs(keeper.shop.sells or {}) do
    if id == thing.definition then thing:destroy() end
  end
end)

pages.add("Things", "shops", T([[
list: see what a shop sells.
buy <thing>: buy it, by its name or its number.
sell <thing>: sell something. value <thing>: ask what you would get.]]), { "shop", "list", "buy", "sell", "value" })
