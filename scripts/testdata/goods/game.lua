-- Weight, stacks, crafting and a bank, with verbs and rules of a game's own that know nothing of stacks.
local bank = require("lib.rpg.bank")
local crafting = require("lib.rpg.crafting")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local stacks = require("lib.rpg.stacks")
local stats = require("lib.util.stats")
require("lib.rpg.gear")
require("lib.rpg.weight")

mud.game({ start = "yard", max_weight = 50, sip_weight = 1, carry_limit = 8 })

mud.room("yard", { name = "Yard", exits = { north = "shop", east = "meadow", west = "vault" } })
mud.room("shop", { name = "Shop", exits = { south = "yard" } })
mud.room("meadow", { name = "Meadow", area = "wild", exits = { west = "yard" } })
mud.room("vault", { name = "Vault", bank = true, exits = { east = "yard" } })

mud.thing("arrow", { name = "an arrow", long = "An arrow lies here.", stack = "arrows", weight = 0.1, value = 2 })
mud.thing("herb", { name = "a herb", stack = "herbs" })
mud.thing("mint", { is = "herb", name = "a mint herb", stack = "mint herbs" })
mud.thing("berry", { name = "a berry", stack = "berries", food = true })
mud.thing("pelt", { name = "a pelt", stack = "pelts", weight = 2, value = 4 })
mud.thing("cactus", { name = "a cactus", stack = "cacti", value = 1 })
mud.thing("tonic", { name = "a tonic", stack = "tonics", drink = "bitters", sips = 1 })
mud.thing("dart", { name = "a dart", stack = "darts", weapon = "1d2", quantity = 6 })
mud.thing("anvil", { name = "an anvil", weight = 40, value = 1 })
mud.thing("sack", { name = "a sack", container = true, weight = 1 })
mud.thing("quiver", { name = "a quiver", container = 1, max_weight = 2 })
mud.thing("belt", { name = "a belt", wear = "waist", modifiers = { max_weight = 50 } })
mud.thing("keg", { name = "a keg", max_sips = 20 })
mud.thing("knife", { name = "a knife", weapon = "1d3" })
mud.thing("pebble", { name = "a pebble" })
mud.thing("pump", { name = "a pump", fixed = true, drink = "water" })
mud.thing("bush", { name = "a bush", fixed = true, container = true, carries = { { spawn = "berry", count = 4 } } })
mud.thing("scroll", { name = "a scroll", text = "How to brew.", recipes = { "tonic" } })
mud.thing("trader", {
  name = "the trader", creature = true, quest = "errand",
  shop = { sells = { "arrow", "anvil", "cactus" }, buys = true },
})
mud.spawn("trader", "shop")
mud.spawn("pump", "yard")

local well = mud.thing("well", { name = "a well", fixed = true, container = true })

function well:on_put(who, thing)
  thing:destroy()
  who:send("You get a wish.")
end

mud.thing("errand", {
  name = "Errand",
  steps = {
    { action = "get", target = "pelt", count = 5, hint = "Get five pelts." },
    { action = "give", target = "pelt", to = "trader", count = 3, hint = "Hand over three." },
    { action = "sell", target = "pelt", count = 2, hint = "Sell two." },
    { action = "craft", target = "arrow", count = 10, hint = "Make ten arrows." },
  },
})

mud.thing("wild", {
  reset_every = 60,
  resets = {
    { spawn = "herb", room = "meadow", count = 3 },
    { spawn = "herb", room = "meadow", count = 2 },
    { spawn = "mint", room = "meadow", count = 4, limit = 6 },
    { spawn = "bush", room = "meadow" },
  },
})

crafting.define("arrow", { ingredients = { pelt = 1 }, tools = { "knife" }, results = { arrow = 5 }, xp = 3 })
crafting.define("tonic", {
  ingredients = { herb = 2, mint = 1 }, station = "pump", results = { "tonic" }, learnt = true,
  condition = function(player) return not player.shaky, "Your hands are shaking." end,
})
crafting.define("anvil", { ingredients = { "sack", "knife" }, results = { "anvil" }, station = "shop" })
crafting.define("gravel", { ingredients = { "berry" }, results = { pebble = 4 }, message = "You squeeze hard." })

rules.before("any", function(action)
  if action.actor.frozen then return false, "You are frozen." end
end)

local to_burn = parse.grammar({ verb = "burn", "<things>", things = { where = "carried", many = true } })
local to_offer = parse.grammar({ verb = "offer", "<thing>", thing = { where = "carried" } })

mud.command("burn <things>", function(player, args)
  local found = to_burn(player, args.things)
  if not found then return end
  for _, thing in ipairs(found.things) do
    thing:destroy()
  end
  player:send("Burnt " .. #found.things .. ".")
end)

mud.command("offer <thing>", function(player, args)
  local found = to_offer(player, args.thing)
  if found and player:ask("Sure? ") == "yes" and found.thing.location == player then found.thing:destroy() end
end)

mud.command("mark <thing>", function(player, args)
  local thing = find.carried(player, args.thing)
  if thing then thing.name, thing.marked = "a marked arrow", true end
end)

mud.command("conjure <count> <id>", function(player, args)
  mud.spawn(args.id, player, args.count ~= "a" and { quantity = tonumber(args.count) } or nil)
end)
mud.command("grant <count> <id>", function(player, args) stacks.make(player, args.id, tonumber(args.count)) end)
mud.command("spend <count> <id>", function(player, args)
  local spent = stacks.use_up(player, args.id, tonumber(args.count))
  player:send(tostring(spent) .. ", leaving " .. stacks.count(player, args.id) .. ".")
end)
mud.command("set <field> <number>", function(player, args) player[args.field] = tonumber(args.number) end)
mud.command("fund <number>", function(player, args) player:send(tostring(bank.pay(player, tonumber(args.number)))) end)
mud.command("dig", function(player) mud.spawn(well, player.location) end)
mud.command("perish", function(player) fight.hurt(player, 1000) end)
mud.command("timers", function(player) player:send("Timers: " .. #mud.timers() .. ".") end)
mud.command("heap <id>", function(player, args)
  for _ = 1, 1000 do
    mud.spawn(args.id, player.location, { serial = args.id == "berry" and math.random(1e9) or nil })
  end
end)

-- Hoards that strain the budget: 99 unlike stacks in hand and on the floor, or 2,000 things in bags.
stats.modify("carry_limit", "hoarding", function(who) return who.hoarder and 100 or nil end)
mud.command("hoard stacks", function(player)
  player.hoarder = true
  for serial = 1, 99 do
    mud.spawn("berry", player, { serial = serial, quantity = 3 })
    mud.spawn("berry", player.location, { serial = serial })
  end
end)
mud.command("hoard bags", function(player)
  player.hoarder = true
  for _ = 1, 20 do
    local sack = mud.spawn("sack", player)
    for _ = 1, 100 do
      mud.spawn("pebble", sack, { weight = 0.01 })
    end
  end
  for _ = 1, 100 do
    mud.spawn("pebble", player.location, { weight = 0.01 })
  end
end)
