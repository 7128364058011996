-- Healers, pet shops, inns, post offices and dumps.
local act = require("lib.util.act")
local common = require(".common")
local definitions = require("lib.util.definitions")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local pets = require("lib.rpg.pets")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")
local vitals = require("lib.util.vitals")

local T = language.text

local LONGEST = 200

local player_kind, thing_kind = mud.extend("mud/player"), mud.extend("mud/thing")

---Reports whether a player has so much gold. If not, it says so.
local function affords(player, price)
  local held = vitals.gold(player)
  if held < price then player:send(T("That costs $price gold, and you have $held.", price, held)) end
  return held >= price
end

local CURES = {
  { name = "cure light", price = 10 }, { name = "cure serious", price = 20 }, { name = "cure critical", price = 40 },
  { name = "heal", price = 120 }, { name = "cure blindness", price = 20 }, { name = "remove poison", price = 25 },
  { name = "cure disease", price = 25 }, { name = "remove curse", price = 60 }, { name = "refresh", price = 5 },
  { name = "restore mana", price = 30 },
}
for _, cure in ipairs(CURES) do
  cure.aliases = T(cure.name)
end

---@param player Player
---@param args { cure: string? }
local function heal(player, args)
  local healer = common.with(player.location, "healer")[1]
  if not (healer and common.idle(healer)) then return player:send(T("There is no healer here to serve you.")) end
  local cure = args.cure and find.among(CURES, args.cure:sub(1, LONGEST))
  if not cure then
    local lines = { T('$healer offers these. Type "heal" and one of them.', healer) }
    for i, one in ipairs(CURES) do
      lines[i + 1] = "  " .. T("$spell, $price gold", T(one.name), one.price)
    end
    return player:send(table.concat(lines, "\n"))
  end
  if not affords(player, cure.price) then return end
  if not skills.cast(healer, cure.name, player) then return player:send(T("That would do you no good just now.")) end
  vitals.pay(player, -cure.price)
  player:send(T("You pay $price gold.", cure.price))
end

mud.command("heal", heal)
mud.command("heal <cure>", heal)

---Returns the pets that are for sale where a player is, or nil if it is no pet shop.
---@param player Player
---@return { id: string, name: string, aliases: any, level: integer, price: integer }[]?
local function kennel(player)
  local ids, list = player.location and player.location.pet_shop, {}
  if type(ids) ~= "table" then return nil end
  for i, id in ipairs(ids) do
    local fields = definitions.fields(id) or error(player.location.id .. " sells " .. id .. ", which is not defined")
    local level = vitals.level(fields)
    list[i] = { id = id, name = fields.name, aliases = fields.aliases, level = level, price = 10 * level * (level + 4) }
  end
  return list
end

---@param player Player
---@return boolean whether a keeper here has other wares
local function has_wares(player)
  return (signal.ask("wares", player) or {})[1] ~= nil
end

player_kind:on("list", function(_, player)
  local list, lines = kennel(player), { T("Pets for sale:") }
  if not list then return false end
  for i, pet in ipairs(list) do
    lines[i + 1] = "  " .. T("$name, level $level, $price gold", pet.name, pet.level, pet.price)
  end
  player:send(table.concat(lines, "\n"))
  if has_wares(player) then return false end
end)

player_kind:on("buy <pet>", function(_, player, args)
  local list = kennel(player)
  local pet = list and find.among(list, args.pet:sub(1, LONGEST))
  if not pet then
    if not list or has_wares(player) then return false end
    return player:send(T('That is not for sale here. Type "list" to see what is.'))
  end
  if fight.foe(player) then return player:send(T("Not in the middle of a fight!")) end
  if pet.level > vitals.level(player) + 2 then return player:send(T("It would not obey one of your level.")) end
  if not affords(player, pet.price) then return end
  local creature = mud.spawn(pet.id, player.location)
  if not pets.adopt(player, creature) then return creature:destroy() end
  vitals.pay(player, -pet.price)
  player:send(T("You pay $price gold.", pet.price))
end)

for _, verb in ipairs({ "rent", "offer" }) do
  mud.command(verb, function(player)
    local host = common.with(player.location, "innkeeper")[1]
    player:send(host and T('$host waves your purse away. You may "quit" anywhere, and keep all that you have.', host)
      or T('There is no rent. You may "quit" anywhere, and keep all that you have.'))
  end)
end

signal.on("details", function(one, lines)
  if one.healer then lines[#lines + 1] = T('Type "heal" for what $healer offers.', one) end
  if one.trains then lines[#lines + 1] = T('$trainer can help you "train".', one) end
  if one.postmaster then lines[#lines + 1] = T('Letters go by "mail", from here or anywhere.') end
  if one.bank then lines[#lines + 1] = T('Here you can "deposit", "withdraw" and see your "balance".') end
end)

---@param by Player?
function thing_kind:diku_dumped(by)
  if not (self.location and self.location.dump) then return end
  local reward = math.min(10, math.floor((tonumber(self.value) or 0) / 20))
  act("$thing sinks into the refuse.", self)
  self:destroy()
  if not by or reward == 0 then return end
  vitals.pay(by, reward)
  by:send(T("The town pays you $reward gold for your tidiness.", reward))
end

rules.after("drop", function(action)
  local thing = mud.get(action.thing)
  if thing and thing.location and thing.location.dump then thing:after(0, "diku_dumped", action.actor) end
end)

pages.add("Adventure", "healers", T([[
heal: see what a healer offers. heal <spell>: pay for it.]]), { "healer", "heal" })
pages.add("Adventure", "rent", T([[
There is no rent. You may quit anywhere, and keep all that you have.]]), { "offer" }, nil, function() return false end)
