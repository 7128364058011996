-- The fallen kelp forest, for levels 2 and 3, and the whale.
local dialogue = require("lib.rpg.dialogue")
local effects = require("lib.rpg.effects")
local guide = require("guide")
local skills = require("lib.rpg.skills")

mud.thing("kelp/area", {
  name = "The Kelp", outdoors = true, reset_every = 25,
  resets = {
    { spawn = "kelp/urchin", room = "kelp/barren", count = 3 },
    { spawn = "kelp/urchin", room = "kelp/hollow", count = 2 },
    { spawn = "kelp/eel", room = "kelp/thicket", count = 2 },
    { spawn = "kelp/eel", room = "kelp/gully", count = 2 },
    { spawn = "kelp/conger", room = "kelp/lair" },
    { spawn = "goods/weed", room = "kelp/eaves", count = 2 },
  },
})

local function kelp(id, fields)
  fields.area = "kelp/area"
  return mud.room(id, fields)
end

kelp("kelp/eaves", {
  name = "The Edge of the Kelp",
  desc = "A forest ninety feet tall has fainted. A tunnel goes west under the heap, popping quietly.",
  exits = { east = "sands/bar", west = "kelp/aisle" },
})

kelp("kelp/aisle", {
  name = "Under the Fronds",
  desc = "The light is the colour of tea, and so is what drips on you. A long, low sigh comes from the southwest.",
  exits = { east = "kelp/eaves", south = "kelp/thicket", west = "kelp/barren" },
})

kelp("kelp/barren", {
  name = "The Barren",
  desc = "The urchins have eaten everything here, down to the rock, and are having a look at the rock.",
  exits = { east = "kelp/aisle", south = "kelp/hollow", west = "kelp/oysters" },
})

mud.thing("kelp/urchin", {
  name = "a giant urchin", desc = "It is hard to tell which way it is facing, or whether it matters.",
  creature = true, level = 2, max_hp = 32, armor = 2, damage = "1d4", attack = "prick",
  xp = 14, gold = 2, carries = { "goods/spine" },
})

kelp("kelp/oysters", {
  name = "The Oyster Beds", peaceful = true,
  desc = "Thousands of oysters lie shut, saying nothing. It is like a reading room.",
  exits = { east = "kelp/barren" },
})

mud.spawn(mud.thing("kelp/oyster", {
  name = "an enormous oyster", long = "An enormous oyster is open just a crack, as if it might talk.",
  desc = "Something has been bothering it for forty years.",
  creature = true, dialogue = "oyster",
}), "kelp/oysters")

dialogue.define("oyster", {
  start = { { to = "eased", when = { remembers = "answered the oyster" } }, "riddle" },
  nodes = {
    riddle = {
      say = "It came in as a bit of grit, and I can't leave it alone. Twice a day I come to your door, and never "
        .. "once step in. I leave you presents, and take them back. What am I?",
      choices = {
        { text = "The postman.", reply = "He came in once. No." },
        { text = "A cat.", reply = "Closer. But it would want to go out again." },
        { text = "The tide.", remember = "answered the oyster", gives = "goods/pearl", xp = 25,
          reply = "THE TIDE. Oh, the relief. Here, I shan't be needing this." },
        { text = "Remorse.", reply = "Are you all right?" },
      },
    },
    eased = { say = "I am thinking about nothing at all. It's marvellous." },
  },
})

kelp("kelp/thicket", {
  name = "The Thicket",
  desc = "Stalks as thick as your leg lie tangled in every direction. Some of them are looking at you.",
  exits = { north = "kelp/aisle", south = "kelp/gully", west = "kelp/hollow" },
})

effects.define("slimed", {
  harmful = true, seconds = 8, modifiers = { hit_chance = -15 }, desc = "Your weapon keeps slipping.",
})
skills.define("slime", { verb = false, effect = "slimed", cooldown = 20, message = "$actor slime[s] $target." })

mud.thing("kelp/eel", {
  name = "a kelp eel", desc = "A yard of neck, with a grievance at one end.",
  creature = true, level = 2, max_hp = 38, damage = "1d4+1", attack = "bite",
  skills = { { use = "slime", chance = 25 } }, xp = 16, gold = 3, carries = { "goods/skin" },
})

kelp("kelp/hollow", {
  name = "The Hollow",
  desc = "A bowl of damp sand. To the west is a grey wall with barnacles on it, which rises and falls.",
  exits = { north = "kelp/barren", east = "kelp/thicket", west = "kelp/whale" },
})

kelp("kelp/gully", {
  name = "The Gully",
  desc = "The rock is worn smooth in one long groove, about as wide as a barrel. It leads west. Nothing leads back.",
  exits = { north = "kelp/thicket", west = "kelp/lair" },
})

kelp("kelp/lair", {
  name = "The Drainpipe", outdoors = false, dark = true,
  desc = "The town's old outfall, furnished with anchors, oars and one diving boot.",
  exits = { east = "kelp/gully" },
  scenery = { ["boot"] = "You decide not to see whether it is empty." },
})

mud.thing("kelp/conger", {
  name = "Mother Conger", pronouns = "she", long = "Mother Conger is here, and also over there.",
  desc = "She has four million children, and knows what you did to five of them.",
  creature = true, level = 3, max_hp = 90, damage = "1d4+1", attack = "bite", skills = { "wind up" },
  xp = 50, gold = 15, carries = { { spawn = "goods/skin", count = 2 } },
})

kelp("kelp/whale", {
  name = "Alongside the Whale", peaceful = true,
  desc = "Volunteers have covered him in wet tea towels. At the west end is a mouth, which looks as if it would open.",
  exits = { east = "kelp/hollow", west = "kelp/inside" },
  doors = { west = { name = "a mouth", desc = "There is a light on inside.", closed = true, hidden = true } },
  scenery = { ["towels tea"] = "Most have a picture of the harbour, with the water in." },
})

mud.spawn(mud.thing("kelp/witness", {
  name = "the whale", pronouns = "he", long = "The whale watches you with an eye like a wet dinner plate.",
  desc = "He is three hundred and twelve, and had been hoping for a quiet century.",
  creature = true, dialogue = "whale",
}), "kelp/whale")

dialogue.define("whale", {
  start = {
    { to = "memory", when = function(player) return guide.wants(player, "testimony") end },
    { to = "afloat", when = { after_quest = "story/costs" } },
    "itch",
  },
  nodes = {
    itch = { say = "I remember everything. But not while I ITCH." },
    afloat = { say = "I can leave whenever I like now, $n. I come back for the tea towels." },
    memory = {
      say = "Ahh. Now. The rent. They sent it off in a ship, the Prompt Payment. All the rent for ever, in advance.",
      choices = {
        { text = "What happened to her?", to = "guilt" },
        { text = "How do you know?", reply = "I was... nearby.", to = "memory" },
      },
    },
    guilt = {
      say = "She struck something. Something young and high-spirited, that had only come up to look.",
      choices = {
        { text = "Where is she now?", did = "testimony",
          reply = "East of the bar. Take these boots; I've had them in my teeth ever since." },
      },
    },
  },
})

kelp("kelp/inside", {
  name = "Inside the Whale", outdoors = false, peaceful = true,
  desc = "A rug, a stove and a shelf of books. It is the only place on this coast that is still properly damp.",
  exits = { east = "kelp/whale" },
})

mud.spawn(mud.thing("kelp/lodger", {
  name = "the lodger", desc = "He was swallowed in his twenties, and has never found anything better for the money.",
  creature = true, greeting = "Wipe your feet. That's his tongue.",
  talk = "Things wash in, and I sell them cheap. Don't tell the apothecary.",
  shop = { sells = { "goods/tonic", "goods/wand", "goods/hat" }, markup = 0.7 },
}), "kelp/inside")
