-- Under the church: darkness, rats and a clapper.
mud.thing("crypt/area", {
  reset_every = 30,
  resets = {
    { spawn = "crypt/rat", room = "crypt/ossuary" },
    { spawn = "crypt/rat", room = "crypt/drain" },
    { spawn = "crypt/king", room = "crypt/court", equipment = { "crypt/crown" } },
    { spawn = "crypt/chest", room = "crypt/treasury", carries = { { spawn = "crypt/clapper", limit = 500 } } },
  },
})

-- A file is a program, so what rooms have in common can go in a function.
local function chamber(id, fields)
  fields.area, fields.dark = "crypt/area", true
  return mud.room(id, fields)
end

chamber("crypt/stair", {
  name = "Crypt Stair",
  desc = "The steps are worn in the middle, more by people going down than by people coming up. Something "
    .. "heavy has been dragged away to the east.",
  exits = { east = "crypt/ossuary", up = "church/nave" },
  no_wanderers = true,
})

chamber("crypt/ossuary", {
  name = "Ossuary",
  desc = "Six centuries of villagers have been sorted by shape. Some of them have never been so close to "
    .. "their neighbours. One slab in the north wall is oddly clean, and the drag marks go on east.",
  exits = { north = "crypt/cell", east = "crypt/gallery", west = "crypt/stair" },
  doors = { north = { name = "a stone slab", desc = "It has hinges, and a mat.", closed = true, hidden = true } },
  scenery = { ["bones skulls villagers"] = "They all seem to find something funny." },
})

mud.room("crypt/cell", {
  name = "Hermit's Cell",
  desc = "A lamp, a stool, and a visitors' book with nothing in it, which is his life's work.",
  exits = { south = "crypt/ossuary" },
  peaceful = true,
  no_wanderers = true,
  scenery = { ["book visitors"] = "Forty years, and not a mark. He is watching your hands." },
})

mud.thing("crypt/hermit", {
  name = "the hermit",
  long = "The hermit is pretending to be out.",
  desc = "He is mostly beard, held together by resentment.",
  creature = true,
  greeting = "Oh, for pity's sake.",
  talk = "The meaning of life is other people going away. There. Tell no one where you got it.",
})

mud.spawn("crypt/hermit", "crypt/cell")

chamber("crypt/gallery", {
  name = "Gallery of Barons",
  desc = "Stone barons lie in a row with their feet on stone dogs. A drain opens to the south. From the east "
    .. 'comes a very small fanfare. (If you are hurt, wait here a while. "score" shows how you are.)',
  exits = { east = "crypt/court", south = "crypt/drain", west = "crypt/ossuary" },
  no_wanderers = true,
  scenery = { ["barons dogs"] = "The sculptor could do dogs, and has given the barons the benefit of it." },
})

chamber("crypt/drain", {
  name = "The Drain",
  desc = "It is exactly what you expected, and deeper than your boots.",
  exits = { north = "crypt/gallery" },
})

mud.thing("crypt/rat", {
  name = "a crypt rat",
  desc = "It has the sleek look of one who works in a growing industry.",
  creature = true,
  max_hp = 6, damage = "1d2", attack = "nip", xp = 15, gold = 1,
  chatter = { "A crypt rat drags something past, and you decide it was a twig." },
})

chamber("crypt/court", {
  name = "Court of the Rat King",
  desc = "Hassocks have been piled into a throne. The treasury is to the north, as you can tell from the "
    .. "sign saying that it is not.",
  exits = { north = "crypt/treasury", west = "crypt/gallery" },
  scenery = { ["throne hassocks"] = "Uneasy lies the rump.", ["sign"] = "NOT THE TRESHURY." },
})

mud.thing("crypt/king", {
  name = "the Rat King",
  long = "The Rat King, who is as big as a spaniel, glares from his throne.",
  desc = "The succession is brisk down here: there is always another within the minute.",
  creature = true,
  greeting = "Kneel. Lower. No, I still can't see your face.",
  talk = "We do not discuss clappers. We have had nine days' sleep, and we intend to make it ten.",
  level = 2, max_hp = 18, damage = "1d3", attack = "bite", xp = 50, gold = 8,
})

mud.thing("crypt/crown", {
  name = "a pastry-cutter crown",
  desc = "It leaves a nice fluted edge on the wearer.",
  wear = "head", armor = 2, value = 6, personal = true,
})

chamber("crypt/treasury", {
  name = "Not the Treasury",
  desc = "Buttons, thimbles and one of each of the village's socks lie in glittering heaps. The rats steal "
    .. "clappers faster than anyone can take them back, so an empty chest soon fills. A very large rat "
    .. "hole leads up to daylight.",
  exits = { south = "crypt/court", up = "church/yard" },
  no_wanderers = true,
  scenery = { ["socks buttons thimbles heaps"] = "So this is where they go." },
})

mud.thing("crypt/chest", {
  name = "a gnawed chest",
  desc = "It was the parish poor box, until the rats applied.",
  fixed = "It took two hundred rats to get it here.",
  container = true,
  closed = true,
})

mud.thing("crypt/clapper", {
  name = "the bell's clapper",
  desc = "An iron tongue as long as your arm. The rats took it so as to get some sleep.",
  personal = true,
})
