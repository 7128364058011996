-- South of the village. No quest leads here: it is for those who have finished one.
mud.thing("river/area", {
  reset_every = 120,
  resets = {
    { spawn = "river/sheep", room = "river/meadow", count = 2 },
    { spawn = "river/gander", room = "river/marsh", carries = { "river/boots" } },
    { spawn = "river/mushroom", room = "river/stone", limit = 10 },
  },
})

mud.room("river/bridge", {
  name = "Toll Bridge",
  desc = "The river Thorn goes under here, having nowhere better to be. A towpath leads east, and there "
    .. "is a meadow on the far bank.",
  exits = { north = "village/lane", east = "river/towpath", south = "river/meadow" },
  area = "river/area",
  scenery = { ["river thorn water"] = "You cannot step in it twice, and few who have done it once would care to." },
})

local troll = mud.thing("river/troll", {
  name = "a retired troll",
  long = "A retired troll sits on the parapet, not collecting anything.",
  desc = "He still counts goats, but only to get to sleep.",
  creature = true,
  talk = "It's voluntary now. Give what you like. Give 1 gold to troll, is what most people like.",
  topics = { ["gander marsh"] = "West of the meadow. I wouldn't, and I'm made of rock." },
})

function troll:on_pay(player)
  self:say("Much obliged, " .. player.name .. ". Consider yourself not eaten.")
end

mud.spawn("river/troll", "river/bridge")

mud.room("river/towpath", {
  name = "Towpath",
  desc = "An angler's stool stands at the edge, with two long heel marks leading from it into the water. "
    .. "It must have been this big.",
  exits = { east = "river/mill", west = "river/bridge" },
  area = "river/area",
})

mud.room("river/mill", {
  name = "The Mill",
  desc = "The wheel turns the shaft, the shaft turns the stone, and the miller turns up about once a week. "
    .. "It is all entirely ordinary. There ought to be a phrase for that.",
  exits = { west = "river/towpath" },
  area = "river/area",
  scenery = { ["wheel shaft stone"] = "It has been reinvented twice, and is nearly round again." },
})

mud.room("river/meadow", {
  name = "Water Meadow",
  desc = "In summer it is a meadow and in winter it is water. Just now negotiations are continuing. A stone "
    .. "stands to the east. To the west is a marsh, and a board that says BEWARE OF THE GANDER.",
  exits = { north = "river/bridge", east = "river/stone", west = "river/marsh" },
  area = "river/area",
  scenery = { ["board"] = "There is a bite out of it." },
})

mud.thing("river/sheep", {
  name = "a damp sheep",
  desc = "It has shrunk a little.",
  creature = true,
  wanders = true,
  chatter = { "A damp sheep has a thought, and waits for it to pass." },
})

mud.room("river/stone", {
  name = "The Standing Stone",
  desc = "The ancients hauled it ninety miles and set it up so that on midsummer morning, precisely, it is "
    .. "in the way.",
  exits = { west = "river/meadow" },
  area = "river/area",
  scenery = { ["stone"] = "The runes have been translated as THIS END UP. They are at the bottom." },
})

mud.thing("river/mushroom", {
  name = "a spotted mushroom",
  desc = "Like all mushrooms, it can be eaten at least once.",
  food = true,
  heals = -8,
  taste = "For a moment you understand the sheep.",
})

mud.room("river/marsh", {
  name = "Gander Marsh",
  desc = "Reeds, mist, and the scattered hats of those who said that it was only a bird.",
  exits = { east = "river/meadow" },
  area = "river/area",
  no_wanderers = true,
  scenery = { ["hats"] = "One is a bishop's." },
})

mud.thing("river/gander", {
  name = "the Gander",
  aliases = { "goose" },
  long = "The Gander has been expecting you.",
  desc = "The geese on the green report to him.",
  creature = true,
  aggressive = true,
  level = 4, hit_dice = "3d6+28", damage = "1d5", attack = "peck", xp = 150, gold = 25,
})

mud.thing("river/boots", {
  name = "a pair of hero's boots",
  desc = "Hardly worn, except for the last few yards at speed.",
  wear = "feet", armor = 3, value = 20, category = "arms",
})
