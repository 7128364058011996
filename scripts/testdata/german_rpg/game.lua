-- Every system, in German. Some definitions are written in German, and the rest are translated in lang/de.po.
local attributes = require("lib.rpg.attributes")
local classes = require("lib.rpg.classes")
local crafting = require("lib.rpg.crafting")
local dialogue = require("lib.rpg.dialogue")
local effects = require("lib.rpg.effects")
local pools = require("lib.rpg.pools")
local races = require("lib.rpg.races")
local skills = require("lib.rpg.skills")
for name in ([[bank characters creation daylight follow gear groups instances magic_items patrols pets positions recall
  scan scenes stacks weather weight where]]):gmatch("%S+") do
  require("lib.rpg." .. name)
end

mud.game({ name = "Tal", start = "markt", language = "de", weight_unit = "kg" })

attributes.define("strength", { name = "Stärke", modifiers = { damage = 0.5 } })
races.define("dwarf", { name = "Zwerg", attributes = { strength = 1 } })
classes.define("mage", {
  desc = "Knows spells.", races = { "dwarf" }, skills = { spark = 1, Segen = 1 }, growth = { max_mana = 2 },
  gold = 2000, carries = { { spawn = "pfeil", count = 20 }, "trank" },
})
pools.define("mana", { most = 30 })
effects.define("Mut", { seconds = 60, modifiers = { hit_chance = 10 } })
skills.define("Segen", { spell = true, effect = "Mut", cost = { mana = 2 } })
skills.define("spark", { spell = true, sure = true, damage = 4, cost = { mana = 5 } })
crafting.define("bundle", { ingredients = { pfeil = 3 }, results = { "buendel" } })

dialogue.define("wirtin", { start = "gruss", nodes = {
  gruss = { say = "Welcome, $player.", choices = {
    { text = "A beer, please.", words = "beer", costs = 2, reply = "Zum Wohl!", to = "gruss" },
  } },
} })

mud.room("markt", { name = "Markt", desc = "Ein Markt.", bank = true, outdoors = true, exits = { north = "wald" } })
mud.room("wald", { name = "Wald", desc = "Ein Wald.", exits = { south = "markt" } })

mud.thing("pfeil", { name = "ein spitzer Pfeil", stack = "spitze Pfeile", weight = 0.05 })
mud.thing("buendel", { name = "ein Bündel", gender = "n" })
mud.thing("trank", { name = "ein roter Trank", potion = "Segen" })
mud.thing("sack", { name = "ein Sack", container = true })
mud.thing("hocker", { name = "ein alter Hocker", furniture = true, fixed = true })
mud.thing("hund", { name = "ein kleiner Hund", creature = true, pet = true, value = 10, max_hp = 30, damage = 1 })
mud.thing("wolf", { name = "ein grauer Wolf", creature = true, max_hp = 200, damage = 1 })
mud.thing("wirtin", {
  name = "die Wirtin", creature = true, dialogue = "wirtin", teaches = true, shop = { sells = { "hund" } },
})

for _, id in ipairs({ "sack", "hocker", "wirtin" }) do
  mud.spawn(id, "markt")
end
mud.spawn("wolf", "wald")
