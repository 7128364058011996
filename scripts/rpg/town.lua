-- The town: shops, a bank, a trainer, and the gulls on which players learn to fight.
local dialogue = require("lib.rpg.dialogue")
local guide = require("guide")
local patrols = require("lib.rpg.patrols")
local scenes = require("lib.rpg.scenes")

-- Resets come often, so that players do not wait on each other.
mud.thing("town/area", {
  name = "Slackwater", outdoors = true, lamplit = true, reset_every = 20,
  resets = { { spawn = "town/gull", room = "town/nets", count = 4 } },
})

local function street(id, fields)
  fields.area = "town/area"
  return mud.room(id, fields)
end

local function indoors(id, fields)
  fields.outdoors, fields.peaceful = false, true
  return street(id, fields)
end

-- Defines someone who stays put and cannot be fought, and puts them there.
local function resident(id, room, fields)
  fields.creature = true
  mud.spawn(mud.thing(id, fields), room)
end

street("town/quay", {
  name = "The Quay",
  desc = "Forty boats lie on their sides in the mud, still carefully tied up. South, where the sea should be, "
    .. "steps go down to a great deal of sand. The market is north. A tide table is nailed to a post.",
  desc_when = { night = "The lamps shine down on forty boats and no reflections. Steps go south into the dark, and "
    .. "the market is north. A tide table is nailed to a post." },
  exits = { north = "town/market", east = "town/nets", south = "sands/steps", west = "town/ropewalk" },
  peaceful = true,
  scenery = {
    ["table tide post"] = "MONDAY, low. TUESDAY, low. WEDNESDAY, see Tuesday.",
    ["telescope horizon"] = "She has tried both ends.",
    ["boats mud"] = "One owner still comes down every morning to bail.",
  },
})

resident("town/harbourmaster", "town/quay", {
  name = "the harbourmaster", aliases = "master harbormaster", pronouns = "she",
  long = "The harbourmaster is glaring at the horizon through a telescope.",
  desc = "She has lost boats before, and once a pier. She has never lost the whole thing.",
  dialogue = "harbourmaster",
})

local function wanting(action)
  return function(player) return guide.wants(player, action) end
end

dialogue.define("harbourmaster", {
  start = {
    { to = "hello", when = wanting("enlist") },
    { to = "tide", when = wanting("homecoming") },
    { to = "penny", when = wanting("report"), unless = { before_quest = "story/payment" } },
    { to = "notice", when = wanting("report") },
    { to = "hero", when = { after_quest = "story/appeal" } },
    "busy",
  },
  nodes = {
    hello = {
      say = "Three weeks ago the tide went out, $n, and it has not come back. I need someone to go and find it.",
      choices = {
        { text = "I'll find your sea.", words = "yes", did = "enlist",
          reply = "Good. It's large and wet. Start with the gulls on the nets, so I know you can hit something." },
        { text = "What does it pay?", reply = "Gold, boots, and the thanks of a town that smells like this.",
          to = "hello" },
        { text = "Have you tried waiting?", reply = "We are a fishing town. We tried that first.", to = "hello" },
      },
    },
    notice = {
      say = "Well? Where is it?",
      choices = {
        { text = "The Moon has repossessed it.", to = "rent" },
        { text = "You had better sit down.", reply = "I have not sat down since the ninth.", to = "notice" },
      },
    },
    rent = {
      say = "We RENT it? But somebody must have paid. Three hundred years... who is there that would remember?",
      choices = { { text = "I'll ask around.", did = "report", reply = "Ask the whale. Speak up, and stand upwind." } },
    },
    penny = {
      say = "Tell me that you have it. How much do we owe?",
      choices = {
        { text = "One penny.", did = "report", act = "$creature close[s] the telescope, very gently.",
          reply = "Then we shall pay it in person. Get up to the lighthouse. The smith has better weapons, if "
            .. "you have the gold." },
      },
    },
    tide = {
      say = "We saw the light. What did she say?",
      choices = { { text = "Look behind you.", scene = "high water" } },
    },
    hero = { say = "I sat down yesterday, $n. I can't see what people like about it." },
    busy = { say = "Still no sea. If you have forgotten what you were doing about that, type WAY." },
  },
})

-- A private scene plays for one player, so each gets their own ending.
scenes.define("high water", {
  cast = { player = true }, private = true,
  steps = {
    { act = "Far out on the sand there is a thin bright line, like the edge of a coin.", wait = 3 },
    { act = "It comes over the bar at a walk. It fills your footprints, one by one, all the way home.", wait = 4 },
    { act = "A boat groans, and stands up. Then all forty do. Out in the harbour a small voice calls, "
      .. '"Any more for the ferry?"', wait = 4 },
    { act = "The harbourmaster hangs a chain round your neck, and blames her eyes on the spray.", did = "homecoming" },
  },
})

street("town/nets", {
  name = "The Nets",
  desc = "Nets hang drying on poles, and have never been so dry. With no fish to steal, the gulls have moved into "
    .. "mugging. Something barks to the east.",
  exits = { east = "town/kennel", west = "town/quay" },
  scenery = { ["nets poles"] = "Every hole is mended. They have started on the ones that are meant to be there." },
})

mud.thing("town/gull", {
  name = "a gull", aliases = "seagull bird", desc = "It has the eyes of something that has eaten a hat.",
  creature = true, max_hp = 10, damage = 1, attack = "peck", xp = 5, gold = 1, carries = { "goods/feather" },
})

indoors("town/kennel", {
  name = "The Ratcatcher's Kennel", aliases = "pets",
  desc = 'The rats left with the sea, on principle. The staff are for sale. (Type "list".)',
  exits = { west = "town/nets" },
})

resident("town/ratcatcher", "town/kennel", {
  name = "the ratcatcher", desc = "He has string round his trouser legs, and will not say what it keeps in.",
  talk = "A terrier follows you, and bites what you hit. NAME it if you like. It won't come, but you can.",
  shop = { sells = { "town/terrier" } },
})

mud.thing("town/terrier", {
  name = "a terrier", aliases = "dog", desc = "Nine pounds, of which eight are opinion.",
  creature = true, pet = true, value = 40, level = 3, max_hp = 30, damage = "1d4", attack = "bite",
})

street("town/ropewalk", {
  name = "The Ropewalk",
  desc = "A street one rope wide and a quarter of a mile long. The inn is at the far end, to the west, and the bank "
    .. "stands to the south on barnacled legs.",
  exits = { east = "town/quay", south = "town/bank", west = "town/inn" },
})

indoors("town/bank", {
  name = "The Sand Bank", bank = true,
  desc = "A brass grille, and behind it a pair of spectacles. What you leave here is safe, even if you are killed. "
    .. '(Type "deposit 10", "withdraw 10" or "balance".)',
  exits = { north = "town/ropewalk" },
  scenery = { ["grille spectacles"] = "They have heard the one about liquidity." },
})

indoors("town/inn", {
  name = "The Long Wait", aliases = "inn pub",
  desc = "Fishermen sit in rows, facing the window. Their stories have had three weeks to grow, and the fish no "
    .. "longer fit in the room. There are beds upstairs. One barrel stands on a suspiciously clean bit of floor.",
  exits = { east = "town/ropewalk", up = "town/loft", down = "town/cellar" },
  doors = { down = { name = "a barrel", desc = "It has hinges. One could open it.", closed = true, hidden = true } },
  scenery = { ["fishermen rows"] = "One has his arms spread wide, and has had to be fed." },
})

resident("town/landlady", "town/inn", {
  name = "the landlady", pronouns = "she", long = "The landlady is oiling the wheel of a barrow.",
  desc = "She fetches home everyone who dies out there. It is steadier than the beer.",
  talk = "My Albert put a note in a bottle once, about where he'd buried our savings. Then he threw it in the harbour.",
  quest = "side/savings",
  shop = { sells = { "goods/pasty", "goods/grog" } },
})

indoors("town/loft", {
  name = "The Hammock Loft",
  desc = 'A boy is paid to swing the hammocks, so that the guests can get off. (Type "sleep on hammock".)',
  exits = { down = "town/inn" },
})

mud.spawn(mud.thing("town/hammock", {
  name = "a hammock", desc = "Getting in is a knack. Getting out is gravity.", fixed = true,
  furniture = { seats = 20, modifiers = { healing = "100%", recovery = 100 } },
}), "town/loft")

indoors("town/cellar", {
  name = "No Cellar",
  desc = "According to the excise, this room does not exist. It is very well stocked.",
  exits = { up = "town/inn" },
})

resident("town/smuggler", "town/cellar", {
  name = "the smuggler", desc = "He has been carrying his boat abroad and back, and it is telling on him.",
  talk = "I only trade after dark. It's tradition. But here's how to get home in a hurry, for nothing.",
  recipes = { "homing scroll" }, hours = { 20, 6 },
  shop = { sells = { "goods/ring", "goods/grog" }, buys = true, offer = 0.6 },
})

street("town/market", {
  name = "The Fish Market",
  desc = "Twelve marble slabs, and on one of them a turnip with a fin stuck in it. The chandlery is east, the smithy "
    .. "west, and the square north.",
  exits = { north = "town/square", east = "town/chandlery", south = "town/quay", west = "town/smithy" },
  scenery = { ["turnip fin slabs"] = "CATCH OF THE DAY." },
})

indoors("town/chandlery", {
  name = "The Chandlery", aliases = "shop store",
  desc = 'Everything for the sea, at prices that reflect events. (Type "list", "buy" or "sell".)',
  exits = { west = "town/market" },
})

resident("town/chandler", "town/chandlery", {
  name = "the chandler", desc = "He took delivery of six hundred lifebelts on the eighth.",
  talk = "I'll buy whatever you find out there. Feathers, buttons. Not lifebelts.",
  shop = { sells = { "goods/lantern", "goods/bag", "goods/pasty" }, buys = true },
})

indoors("town/smithy", {
  name = "The Anchor Smithy", aliases = "smith forge",
  desc = 'Nobody needs an anchor to stay put any more, so the smith has gone into arms. (Type "list" or "recipes".)',
  exits = { east = "town/market" },
})

resident("town/smith", "town/smithy", {
  name = "the smith", pronouns = "she", desc = "She uses about four words a day, and likes to have some left over.",
  talk = "Anchor, docker. Pole, lamplighter. Cleaver, cook. That's tomorrow's gone too.",
  shop = { sells = { "goods/jersey", "goods/knife", "goods/anchor", "goods/pole", "goods/cleaver" }, buys = true },
})

street("town/square", {
  name = "Pump Square",
  desc = "A bronze admiral points confidently at where the sea was. The school is west, the apothecary east, and "
    .. "the town gate north.",
  exits = { north = "town/gate", east = "town/apothecary", south = "town/market", west = "town/school" },
  scenery = { ["admiral bronze statue"] = "A gull has promoted him." },
})

indoors("town/school", {
  name = "The Pilot's School", aliases = "trainer",
  desc = "Charts cover the walls. Someone has been over all the blue with a yellow crayon.",
  exits = { east = "town/square" },
  scenery = { ["charts walls"] = "South of the harbour is the bar. Kelp lies west of that, and a wreck east." },
})

resident("town/pilot", "town/school", {
  name = "the old pilot", desc = "He knows every rock on this coast, having been introduced to each.",
  teaches = true,
  talk = "Type TRAIN to see your points, and then TRAIN BRAWN, WITS or SALT: that works anywhere. Come here to "
    .. "PRACTICE a skill, so that it fails less. Each level brings more of both, and a new trick.",
})

indoors("town/apothecary", {
  name = "The Apothecary", aliases = "potions",
  desc = 'A stuffed pike hangs over shelves of green bottles. The seasickness pills are half price. (Type "list".)',
  exits = { west = "town/square" },
  scenery = { ["pike"] = "People have started making offers." },
})

resident("town/chemist", "town/apothecary", {
  name = "the apothecary", pronouns = "she", desc = "She tests everything on herself, and is a hundred and four.",
  talk = "LOOK at anything you buy, and it will tell you how it's taken.",
  quest = "side/remedy",
  shop = { sells = { "goods/tonic", "goods/scroll", "goods/wand" } },
})

mud.thing("side/remedy", {
  name = "Bad for Business",
  steps = {
    { action = "get", target = "goods/weed", count = 2, place = "sands/pool",
      hint = 'She cannot keep up with demand, and wants to teach you. Find two sprigs, and "get bladderwrack".' },
    { action = "craft", target = "goods/tonic", hint = 'Squeeze them together: "craft tonic".' },
    { action = "talk", target = "town/chemist", place = "town/apothecary", hint = 'Show her: "talk apothecary".',
      done = '"That is all there is to it," she says. "The rest is the label. Keep it, and tell nobody."' },
  },
  gives = { "goods/scroll" }, xp = 30,
})

street("town/gate", {
  name = "The Land Gate",
  desc = "The town never saw much point in the land, and the gate is small. North of it a path climbs the headland, "
    .. "where the wreckers are more than a match for a beginner.",
  exits = { north = "headland/path", south = "town/square" },
})

resident("town/crier", "town/square", {
  name = "the town crier", desc = "He is paid by the item, and there has only been the one.",
  talk = "Between ourselves, the inn has one more barrel than it has beer. Try to OPEN it.",
})

patrols.define("town/crier", {
  pace = 8,
  stops = {
    { room = "town/square", pause = 40, say = "Oyez! No change!" },
    { room = "town/market", pause = 20, say = "Oyez! Turnips!" },
    { room = "town/ropewalk", pause = 40, say = "Oyez! High water today is at no o'clock!" },
  },
})
