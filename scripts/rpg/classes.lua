-- Who a player can be. The skills are in skills.lua, and the kits in goods.lua.
local attributes = require("lib.rpg.attributes")
local classes = require("lib.rpg.classes")
local races = require("lib.rpg.races")

attributes.define("brawn", {
  desc = "Harder blows, and a stronger back.",
  modifiers = { damage = 0.3, max_weight = 3 },
})
attributes.define("wits", {
  desc = "Stronger flames and cures, and more oil or stock for them.",
  modifiers = { skill_damage = "4%", skill_healing = "5%", max_oil = "4%", max_stock = "4%" },
})
attributes.define("salt", {
  desc = "More hit points, which come back sooner.",
  modifiers = { max_hp = 2, healing = "4%" },
})

races.define("townie", {
  desc = "Born here, and knows what things ought to cost.",
  attributes = { wits = 1 }, modifiers = { price = "-10%" },
})
races.define("sealkin", {
  desc = "Your grandmother came ashore for a dance. Well padded, and quick to mend.",
  attributes = { salt = 2 }, modifiers = { healing = "20%" },
})
races.define("figurehead", {
  desc = "Carved from oak, and tired of going first. Strong and hard, but slow to mend.",
  attributes = { brawn = 2 }, modifiers = { armor = 2, healing = "-20%" },
})

classes.define("docker", {
  desc = "Stands in front and hits things. The simplest to play.",
  help = "Your skills cost nothing, but each needs a breather. In a group, bellow to keep foes off your friends. "
    .. "Train brawn.",
  modifiers = { max_hp = 12 }, growth = { max_hp = 3 },
  skills = { shove = 1, bellow = 2, calluses = 3, sweep = 4, heave = 5, overtime = 6 },
  equipment = { "goods/hook" }, carries = { { spawn = "goods/pasty", count = 2 } },
})
classes.define("lamplighter", {
  desc = "Sets foes alight, then makes it worse. Deadly, but easily dented.",
  help = "Each spark leaves a foe smouldering, up to three times over, and a flare spends it all at once. "
    .. "Mind your oil. Train wits.",
  modifiers = { max_hp = 4 },
  skills = { spark = 1, dazzle = 2, flare = 3, refuel = 4, blaze = 5, beacon = 6 },
  equipment = { "goods/snuffer" }, carries = { { spawn = "goods/pasty", count = 2 } },
})
classes.define("cook", {
  desc = "Heals friends, peppers foes, and raises a fighting dumpling. Outlasts everything.",
  help = "Pepper a foe, send in the dumpling, and ladle out soup to whoever needs it. Train wits or salt.",
  modifiers = { max_hp = 7 }, growth = { max_hp = 1 },
  skills = { pepper = 1, ladle = 1, dumpling = 2, skillet = 3, simmer = 4, supper = 5, pickle = 6 },
  equipment = { "goods/pin" }, carries = { { spawn = "goods/pasty", count = 2 } },
})
