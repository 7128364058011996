-- The bed of the harbour, for levels 1 and 2. It has a quest on the side, which ends in buried gold.
local dialogue = require("lib.rpg.dialogue")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

mud.thing("sands/area", {
  name = "The Sands", outdoors = true, reset_every = 25,
  resets = {
    { spawn = "sands/crab", room = "sands/mud", count = 2 },
    { spawn = "sands/crab", room = "sands/junk", count = 2 },
    { spawn = "sands/crab", room = "sands/mouth" },
    { spawn = "sands/crab", room = "sands/pool", count = 2 },
    { spawn = "sands/lobster", room = "sands/pots" },
    { spawn = "goods/weed", room = "sands/pool", count = 2 },
  },
})

local function sands(id, fields)
  fields.area = "sands/area"
  return mud.room(id, fields)
end

sands("sands/steps", {
  name = "The Harbour Steps", lamplit = true,
  desc = "There turn out to be thirty more steps than anyone knew about. The last has WELL DONE carved on it.",
  exits = { north = "town/quay", south = "sands/moorings" },
})

sands("sands/moorings", {
  name = "The Moorings",
  desc = "You walk among keels, with chains looping overhead. The ferry is aground to the west. From the east comes "
    .. "a sound like a great many people knitting.",
  exits = { north = "sands/steps", east = "sands/mud", south = "sands/mouth", west = "sands/ferry" },
})

sands("sands/ferry", {
  name = "The Ferry", peaceful = true,
  desc = "It was half way over when the water left. The passengers got out and walked, and have asked for half "
    .. "their money back.",
  exits = { east = "sands/moorings", south = "sands/pool" },
})

mud.spawn(mud.thing("sands/ferryman", {
  name = "the ferryman", long = "The ferryman sits at his oars, refusing to give in.",
  desc = "He has rowed two neat trenches.",
  creature = true,
  talk = "It didn't ebb, it was TOOK. Big fellow in a bowler hat rolled it up like a carpet and left a paper. I'd "
    .. "tell you who's got that now, only I can't think with these crabs at my ankles.",
  topics = { ["paper alderman"] = "The old lobster has it, over by the pots. He collects anything official." },
}), "sands/ferry")

sands("sands/mud", {
  name = "The Mud",
  desc = "It is grey, it is deep, and it wants your shoes. Crabs have divided it into plots.",
  exits = { east = "sands/junk", south = "sands/pots", west = "sands/moorings" },
})

mud.thing("sands/crab", {
  name = "a shore crab", desc = "It has come into a lot of land, and it has changed.",
  creature = true, max_hp = 22, damage = "1d3", attack = "pinch", xp = 10, gold = 2, carries = { "goods/shell" },
})

sands("sands/junk", {
  name = "Everything Ever Dropped",
  desc = "Spectacles, pipes, keys and false teeth lie in a long drift under the pier, with a surprising number of "
    .. "wedding rings a good throw further out.",
  exits = { south = "sands/buoy", west = "sands/mud" },
  scenery = { ["spectacles pipes keys teeth rings"] = "Nothing that anyone would admit to." },
})

mud.spawn(mud.thing("sands/bottle", {
  name = "a corked bottle", aliases = "note", fixed = "The mud will not let go, but you can read it from here.",
  desc = "There is a note inside, which you could read.",
  text = "Dearest, it is under the one thing in the harbour that always spoke up in bad weather. Dig. Albert.",
}), "sands/junk")

local buoy = sands("sands/buoy", {
  name = "The Bell Buoy",
  desc = "It lies on its side with its tongue out. The sand beneath it is softer than the rest.",
  exits = { north = "sands/junk", west = "sands/pots" },
  scenery = { ["buoy bell"] = "It used to ring in every storm.", ["sand"] = "One could dig in it." },
})

-- The gold is there once for each player, whether or not they were sent for it.
local function dig(self, player)
  if dialogue.remembers(player, "dug up the savings") then
    player:send("There is only the hole that you made before.")
  else
    dialogue.remember(player, "dug up the savings")
    vitals.pay(player, 25)
    player:send("A foot down is a tin marked SAVINGS, and beside it a sock marked FINDER, with 25 gold in it.")
  end
  signal.emit("did", player, "dig", self)
end

buoy:on("dig", dig)
buoy:on("dig <where>", dig)

mud.thing("side/savings", {
  name = "Albert's Savings",
  steps = {
    { action = "read", target = "sands/bottle", place = "sands/junk",
      hint = 'Find where dropped things end up, and "read bottle".' },
    { action = "dig", hint = 'Work out what in the harbour spoke up in bad weather, and "dig" there. It is close by.' },
    { action = "talk", target = "town/landlady", place = "town/inn", hint = 'Take the tin back, and "talk landlady".',
      done = "She opens the tin. It holds a note, saying where he moved the money to. She pours you something." },
  },
  gives = { "goods/grog", "goods/grog" }, xp = 40,
})

sands("sands/pots", {
  name = "The Lobster Pots",
  desc = "Sixty wicker pots have been stacked into something very like a town hall.",
  exits = { north = "sands/mud", east = "sands/buoy", west = "sands/mouth" },
})

mud.thing("sands/lobster", {
  name = "the Alderman", aliases = "lobster", pronouns = "he",
  long = "The Alderman, a lobster the size of a sofa, is presiding.",
  desc = "He has been caught eleven times, and regards it as being returned to office.",
  creature = true, level = 2, max_hp = 55, damage = "1d4", attack = "pinch", skills = { "wind up" },
  xp = 30, gold = 8, carries = { { spawn = "goods/shell", count = 2 } },
})

sands("sands/pool", {
  name = "The Last Pool",
  desc = "All the water that is left would fill a bath. Nine hundred shrimps are being very polite in it.",
  exits = { north = "sands/ferry", east = "sands/mouth" },
  scenery = { ["shrimps water pool"] = "They have a rota." },
})

sands("sands/mouth", {
  name = "The Harbour Mouth",
  desc = "The two piers end high above you. A board on one says DEAD SLOW, and so far you have managed the second.",
  exits = { north = "sands/moorings", east = "sands/pots", south = "sands/bar", west = "sands/pool" },
})

sands("sands/bar", {
  name = "The Bar", peaceful = true,
  desc = "A long hump of clean sand, good for a rest. West is a brown forest, lying down. East, three masts lean "
    .. "against the sky. A track like that of a dragged carpet goes south.",
  desc_when = { night = "A long hump of sand under a moon that will not meet your eye. Kelp creaks to the west, and "
    .. "timber to the east. A broad track goes south." },
  exits = { north = "sands/mouth", east = "wreck/trail", south = "sands/track", west = "kelp/eaves" },
})

sands("sands/track", {
  name = "The Drag Marks",
  desc = "Something a mile wide was pulled this way. On either side are footprints, eight to a stride.",
  exits = { north = "sands/bar", south = "sands/plughole" },
})

sands("sands/plughole", {
  name = "The Plughole", peaceful = true,
  desc = "So there is one. It is forty feet across, with a brass rim and a ladder. A plate says TIDEWORKS. CALLERS "
    .. 'IN PARTIES OF THREE, LEVEL 5 OR OVER. (Type "help crew" before you go down.)',
  exits = { north = "sands/track", down = "tideworks/lobby" },
  scenery = { ["plate rim"] = "Underneath, smaller: NO HAWKERS, NO HEROES." },
})
