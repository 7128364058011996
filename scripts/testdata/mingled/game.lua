-- Every system at once, for what goes wrong only between them.
local attributes = require("lib.rpg.attributes")
local classes = require("lib.rpg.classes")
local dialogue = require("lib.rpg.dialogue")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local paths = require("lib.rpg.paths")
local patrols = require("lib.rpg.patrols")
local pets = require("lib.rpg.pets")
local positions = require("lib.rpg.positions")
local races = require("lib.rpg.races")
local scenes = require("lib.rpg.scenes")
local skills = require("lib.rpg.skills")
for name in ([[bank characters crafting creation daylight follow gear groups instances magic_items pools recall scan
  stacks weather weight where]]):gmatch("%S+") do
  require("lib.rpg." .. name)
end

mud.game({
  start = "yard", carry_limit = 6, max_weight = 50, instance_seconds = 60, character_delete_wait = 0,
  creation_skips = { "pronouns", "attributes" }, circumstances = { "festival" },
})

mud.room("yard", {
  name = "Yard", outdoors = true, lamplit = true, bank = true,
  exits = { north = "shop", down = "tomb/hall", east = "lane1" },
})
mud.room("shop", { name = "Shop", exits = { south = "yard", west = "stage", east = "porch", up = "garden" } })
mud.room("stage", { name = "Stage", scene = "volley", exits = { east = "shop" } })
mud.room("porch", { name = "Porch", exits = { west = "shop" } })
mud.room("garden", {
  name = "Garden", outdoors = true, exits = { down = "shop" },
  desc_when = { nihgt = "Dark.", rain = "Wet.", winter = "Bare.", festival = "Loud." },
})
for i = 1, 6 do
  mud.room("lane" .. i, {
    name = "Lane " .. i,
    exits = { west = i > 1 and "lane" .. i - 1 or "yard", east = i < 6 and "lane" .. i + 1 or nil },
  })
end

mud.thing("arrow", { name = "an arrow", stack = "arrows", weight = 0.1, value = 2 })
mud.thing("dart", { name = "a dart", stack = "darts", weapon = "1d2", quantity = 6 })
mud.thing("pelt", { name = "a pelt", stack = "pelts", weight = 2, value = 4 })
mud.thing("ruby", { name = "a ruby", stack = "rubies" })
mud.thing("moss", { name = "a tuft of moss", stack = "tufts of moss" })
mud.thing("twig", { name = "a twig", stack = "twigs", wand = "glow", charges = 2 })
mud.thing("tonic", { name = "a tonic", stack = "tonics", potion = "glow" })
mud.thing("ham", { name = "a ham", food = true, weight = 60 })
mud.thing("crate", { name = "a crate", container = true, fixed = true })
mud.thing("pebble", { name = "a pebble" })
mud.thing("chest", { name = "a chest", container = true, fixed = true, carries = { { spawn = "ruby", count = 9 } } })
mud.thing("pony", { name = "a pony", creature = true, pet = true, max_hp = 9, weight = 300, value = 5 })
mud.thing("trader", {
  name = "the trader", creature = true, dialogue = "barter", shop = { sells = { "pony" }, buys = true },
})
mud.thing("teller", { name = "the teller", creature = true, bank = true, scene = "welcome", position = "sleeping" })
mud.spawn("trader", "shop")
mud.spawn("teller", "porch")

attributes.define("strength", { modifiers = { max_weight = 10 } })
races.define("human", {})
classes.define("plain", { gold = 20 })
classes.define("archer", { equipment = { "dart" }, carries = { { spawn = "arrow", count = 400 } } })
classes.define("juggler", { carries = { { spawn = "dart", count = 3 } } })
effects.define("glowing", { seconds = 5 })
skills.define("glow", { target = "self", effect = "glowing" })

mud.thing("errand", {
  name = "Errand", steps = { { action = "give", target = "pelt", to = "trader", count = 3 } }, gives = { "dart" },
})
dialogue.define("barter", {
  start = "hello",
  nodes = {
    hello = {
      say = "Well?",
      choices = {
        { text = "Arrows for pelts.", takes = { pelt = 3 }, gives = { arrow = 20 }, to = "hello" },
        { text = "Any work?", quest = "errand", gives = "dart", to = "hello" },
        { text = "See my five pelts.", when = { has = { pelt = 5 } }, to = "hello" },
      },
    },
  },
})
scenes.define("volley", {
  steps = { { spawn = "arrow" }, { spawn = "crate" }, { spawn = "pebble", wait = 10 }, { act = "It is over." } },
})
scenes.define("welcome", { cast = { creature = true }, steps = { { act = "$creature bow[s]." } } })
scenes.define("haunt", {
  cast = { ghost = "ghost" }, steps = { { who = "ghost", move = "tomb/vault" } },
})

mud.thing("crier", { name = "the crier", creature = true, max_hp = 9 })
mud.spawn("crier", "lane1")
patrols.define("crier", {
  stops = { { room = "lane1", pause = 10 }, { room = "lane6", pause = 600, act = "$creature ring[s]." } },
})

mud.thing("tomb", {
  instanced = true,
  resets = {
    { spawn = "moss", room = "tomb/hall", count = 5 },
    { spawn = "chest", room = "tomb/vault" },
    { spawn = "ghost", room = "tomb/hall" },
  },
})
mud.room("tomb/hall", { name = "Hall", area = "tomb", exits = { up = "yard", north = "tomb/vault" } })
mud.room("tomb/vault", { name = "Vault", area = "tomb", exits = { south = "tomb/hall" } })
mud.thing("ghost", { name = "a ghost", creature = true })
mud.thing("sentry", { name = "a sentry", creature = true })
mud.spawn("sentry", "tomb/hall")
mud.spawn("dart", "tomb/hall")
patrols.define("sentry", { stops = { { room = "tomb/hall", pause = 20 }, { room = "tomb/vault", pause = 20 } } })

local function on_creature(verb, handler)
  mud.command(verb .. " <name>", function(player, args)
    local creature = find.here(player, args.name)
    if creature then handler(player, creature) end
  end)
end

on_creature("charm", pets.charm)
on_creature("lull", function(_, creature) positions.set(creature, "sleeping") end)
on_creature("banish", function(_, creature) paths.walk(creature, "tomb/vault") end)
mud.command("haunt", function(player) scenes.start("haunt", player) end)
mud.command("warp <room>", function(player, args) player:move(args.room) end)
mud.command("conjure <count> <id>", function(player, args)
  mud.spawn(args.id, player, args.count ~= "a" and { quantity = tonumber(args.count) } or nil)
end)
mud.command("perish", function(player) fight.hurt(player, 1000) end)
mud.command("count <id>", function(player, args) player:send("There are " .. #mud.instances(args.id) .. ".") end)
mud.command("timers", function(player)
  local elsewhere = 0
  for _, timer in ipairs(mud.timers(1000)) do
    if timer.entity ~= player and timer.entity ~= player.location then elsewhere = elsewhere + 1 end
  end
  player:send("Timers elsewhere: " .. elsewhere .. ".")
end)
mud.command("note", function(player) mud.store("noted"):set("id", player.id) end)
mud.command("remains", function(player)
  local id = mud.store("noted"):get("id")
  local letters, bodies = mud.store("lib/mail/" .. id .. "/letters"), mud.store("lib/mail/" .. id .. "/bodies")
  player:send(("Letters %d, bodies %d, boxes %d, drafts %d."):format(letters:count(), bodies:count(),
    mud.store("lib/mail/boxes"):count(), mud.store("lib/drafts"):count()))
end)
