-- A small game in German, with a sentence, a verb and a rewording of its own.
local act = require("lib.util.act")
local language = require("lib.util.language")
local rules = require("lib.util.rules")

local T = language.text

mud.game({ name = "Burg", start = "halle", language = "de" })

local halle = mud.room("halle", {
  name = "Halle", desc = T("A draughty hall."), exits = { north = "hof", east = "kammer", ladder = "hof" },
  doors = { east = { name = "ein schweres Tor", closed = true, locked = true, key = "schluessel" } },
})
mud.room("hof", { name = "Hof", desc = "Ein Hof.", exits = { south = "halle" } })
mud.room("kammer", { name = "Kammer", desc = "Eine Kammer.", exits = { west = "halle" } })

halle:on("ring bell", function(_, player) act("$actor ring[s] the bell.", player) end)

mud.thing("kiste", { name = "eine alte Kiste", container = true, fixed = true, carries = { "lampe" } })
mud.thing("lampe", { name = "eine Lampe", light = true, fuel = 100 })
mud.thing("schluessel", { name = "ein rostiger Schlüssel" })
mud.thing("schwert", { name = "ein Schwert", gender = "n", weapon = 3, value = 10 })
mud.thing("stiefel", { name = "alte Stiefel", wear = "feet", container = true, closed = true })
mud.thing("apfel", { name = "ein Apfel", food = true, value = 2 })
mud.thing("baer", { name = "ein Bär", oblique = "Bären", creature = true, max_hp = 6, damage = 1, gold = 7 })
mud.thing("haendlerin", {
  name = "die Händlerin", creature = true, shop = { sells = { "apfel" }, buys = true },
  topics = { wetter = "Es regnet." },
})

for _, id in ipairs({ "kiste", "schluessel", "schwert", "stiefel", "apfel", "apfel" }) do
  mud.spawn(id, "halle")
end
mud.spawn("baer", "hof")
mud.spawn("haendlerin", "hof")

mud.command("unsichtbar", function(player) player.unseen_by_all = true end)

rules.before("see", function(action) return not action.target.unseen_by_all end)
