-- The green, the inn and the market.
mud.room("village/green", {
  name = "Village Green",
  desc = "Geese patrol a patch of grass worn thin round an old stone well. An inn leans on its "
    .. "neighbour to the east, a lane climbs north towards a ruined keep, and the market lies south. "
    .. 'There is a notice nailed to the well. (Type "read notice".)',
  exits = { north = "keep/yard", east = "village/inn", south = "village/market" },
  peaceful = true,
  scenery = {
    ["notice"] = "HELP WANTED at the inn. No experience needed, as some will be provided.\n"
      .. 'Type "east" to walk there, then "talk innkeeper". If you are ever lost, type "map" or "help".',
    ["well stone"] = "A wishing well. Somebody once wished for it to stop, and it has.",
    ["geese goose"] = "They have noted your description.",
    ["grass"] = "What the geese have left of it.",
  },
})

mud.thing("village/lantern", {
  name = "a brass lantern",
  aliases = { "lamp" },
  desc = "It is dented on one side, as if it had once been used to end an argument.",
  light = true,
  lit = false,
})

-- At the top of a file, mud.spawn puts a thing in its place once, however often the file is saved.
mud.spawn("village/lantern", "village/green")

-- An area's resets put things back, as long as there is a player to notice.
mud.thing("village/area", {
  reset_every = 60,
  resets = {
    { spawn = "village/cat", room = "village/kitchen" },
    { spawn = "village/apple", room = "village/orchard", count = 3, limit = 60 },
    { spawn = "village/cap", room = "village/loft", limit = 20 },
  },
})

mud.room("village/inn", {
  name = "The Drowsy Goose",
  desc = "The ceiling is low, the fire is high, and every table has one short leg. The regulars have "
    .. "the look of people who came in for one and have since grown beards.",
  exits = { west = "village/green", east = "village/kitchen", up = "village/loft" },
  area = "village/area",
  peaceful = true,
  scenery = {
    ["regulars beards"] = "They would love to go home, but it would be rude to leave before closing.",
    ["fire"] = "It has been through the woodpile and is making a start on the furniture.",
    ["tables leg"] = "The short legs all point the same way, so spilt ale runs back to the bar.",
  },
})

mud.thing("village/innkeeper", {
  name = "the innkeeper",
  long = "The innkeeper stands behind the bar, asleep in one eye.",
  desc = "She polishes the same mug she was polishing when you came in. It used to have a pattern.",
  creature = true,
  quest = "quest/last-orders",
  topics = {
    ["bell closing"] = "We close when the bell rings. That's the law. It doesn't say what to do if it doesn't.",
    ["keep castle"] = "Pull the lever in the gatehouse, $n, and don't dawdle.",
    ["sexton church"] = "West to the green, south twice, then east. He's the one who is standing up.",
  },
  -- An answer may be a function. This one depends on how far the player has got.
  talk = function(_, player)
    local progress = player.quest_log and player.quest_log["quest/last-orders"]
    if not progress then
      return "I can't call time until the church bell rings, and it hasn't rung for nine days. Nine days, "
        .. "$n. I have heard all of their stories. I have started to appear in them."
    end
    if progress.done then return "Eleven hours I slept. Then it was opening time." end
    return player.rang_bell and "Was that you? Oh, you lovely creature." or "Still open. Still very much open."
  end,
})

mud.spawn("village/innkeeper", "village/inn")

mud.room("village/kitchen", {
  name = "Inn Kitchen",
  desc = "A stew has been simmering here since the old king's time. Things are added to it, and things "
    .. "are taken out, and philosophers come miles to ask whether it is the same stew.",
  exits = { west = "village/inn" },
  area = "village/area",
  scenery = { ["stew pot"] = "Something surfaces, looks at you, and goes back down." },
})

local cat = mud.thing("village/cat", {
  name = "a ginger cat",
  desc = "He is employed to catch rats, and has delegated it.",
  creature = true,
  wanders = true,
  chatter = { "The ginger cat sits down exactly where you were about to walk.", "The ginger cat audits a paw." },
})

cat:on("stroke cat", function(_, player) player:send("He allows it. There will be a bill.") end)

mud.room("village/loft", {
  name = "Guest Loft",
  desc = "One bed, advertised as sleeping six. The beam across the middle has been polished by "
    .. "generations of foreheads.",
  exits = { down = "village/inn" },
  area = "village/area",
  scenery = { ["bed"] = "It sleeps six, but they are very small and they bite.", ["beam"] = "MIND YOUR HE, it says." },
})

mud.thing("village/cap", {
  name = "a padded cap",
  desc = "Left by a guest who had stayed before.",
  wear = "head",
  armor = 1,
  value = 2,
})

mud.room("village/market", {
  name = "Market Cross",
  desc = "Market day is Thursday, and it never is. A shop stands open to the east, a forge coughs to the "
    .. "west, and Church Lane runs south past a signpost.",
  exits = { north = "village/green", east = "village/shop", south = "village/lane", west = "village/forge" },
  area = "village/area",
  scenery = {
    ["signpost sign"] = {
      wrap = false,
      desc = [[
           KEEP
            |
          GREEN -- INN
            |
 FORGE --  YOU  -- SHOP
            |
ORCHARD -- LANE -- CHURCH
            |
          RIVER]],
      alt = "North: the green, the inn and the keep. East: the shop. West: the forge. South: the church and the river.",
    },
  },
})

mud.thing("village/pump", {
  name = "the parish pump",
  desc = "The source of the village's water and all of its news.",
  fixed = true,
  drink = "water",
  taste = "It tastes of iron and other people's business.",
})

mud.spawn("village/pump", "village/market")

mud.room("village/shop", {
  name = "Pocket's General Stores",
  desc = 'Everything the village needs is here, behind something it does not. (Type "list".)',
  exits = { west = "village/market" },
  area = "village/area",
})

mud.thing("village/grocer", {
  name = "Mrs Pocket",
  aliases = { "grocer", "shopkeeper" },
  long = "Mrs Pocket has already guessed what you can afford.",
  desc = "She has never given credit, even where it was due.",
  creature = true,
  talk = "I buy as well as sell, dear. If you're short, there are windfalls in the orchard.",
  shop = { sells = { "village/pie", "village/candle", "village/satchel", "village/flask" }, buys = true },
})

mud.spawn("village/grocer", "village/shop")

mud.thing("village/pie", {
  name = "a pork pie",
  desc = "Built to withstand a siege, from either side.",
  food = true,
  heals = 15,
  taste = "The crust puts up a fight, and the rest is worth it.",
  personal = true,
  value = 3,
})
mud.thing("village/candle", {
  name = "a tallow candle",
  desc = "It smells of sheep.",
  light = true,
  fuel = 1800,
  personal = true,
  value = 2,
})
mud.thing("village/satchel", { name = "a canvas satchel", desc = "Mostly inside.", container = 10, value = 5 })
mud.thing("village/flask", { name = "a tin flask", desc = "It leaks only when it is full.", max_sips = 5, value = 4 })

mud.room("village/forge", {
  name = "The Forge",
  desc = "Horseshoes cover every wall. The smith says he does not believe in them, but he is told that "
    .. "they work anyway if you put them on a horse.",
  exits = { east = "village/market" },
  area = "village/area",
  scenery = { ["horseshoes"] = "Enough for a hundred horses, or one very worried one." },
})

mud.thing("village/smith", {
  name = "the smith",
  long = "The smith is hitting something until it agrees with him.",
  desc = "He has no eyebrows, and so is hard to surprise.",
  creature = true,
  talk = "ARMOUR? TYPE LIST. NO, I'M NOT SHOUTING.",
  chatter = { "The smith quenches something, which hisses at him." },
  shop = { sells = { "village/jerkin", "village/lid", "village/hammer" }, buys = { "arms" } },
})

mud.spawn("village/smith", "village/forge")

mud.thing("village/jerkin", {
  name = "a leather jerkin",
  desc = "It kept the cow safe for years, right up until the end.",
  wear = "body", armor = 4, value = 6, category = "arms",
})
mud.thing("village/lid", {
  name = "a saucepan lid",
  aliases = { "shield" },
  desc = "A buckler, if anybody asks.",
  wear = "shield", armor = 3, value = 8, category = "arms",
})
mud.thing("village/hammer", {
  name = "a second-best hammer",
  desc = "To this, everything looks like a nail.",
  weapon = "2d4+2", attack = "wallop", value = 40, category = "arms",
})

mud.room("village/lane", {
  name = "Church Lane",
  desc = "Hedges lean in from both sides to hear what you are saying. The churchyard is east, an orchard "
    .. "is west, and the lane goes on south to the river.",
  exits = { north = "village/market", east = "church/yard", south = "river/bridge", west = "village/orchard" },
  area = "village/area",
  scenery = { ["hedges"] = "They pretend to be looking at something else." },
})

mud.room("village/orchard", {
  name = "The Orchard",
  desc = "A scholar once sat under these trees all autumn, waiting for an idea. He was hit forty times "
    .. "and invented the hat.",
  exits = { east = "village/lane" },
  area = "village/area",
  scenery = { ["trees"] = "They are taking aim." },
})

mud.thing("village/apple", {
  name = "a windfall apple",
  desc = "One careful owner, who is still inside.",
  food = true,
  heals = 3,
  value = 2,
})
