-- The wreck of the Prompt Payment, for levels 3 and 4. Three rooms each hold a digit of the strongroom's number.
local dialogue = require("lib.rpg.dialogue")
local signal = require("lib.util.signal")

local NUMBER = "352"

mud.thing("wreck/area", {
  name = "The Wreck", outdoors = true, reset_every = 25,
  resets = {
    { spawn = "wreck/sailor", room = "wreck/deck", count = 2 },
    { spawn = "wreck/sailor", room = "wreck/forecastle", count = 2 },
    { spawn = "wreck/sailor", room = "wreck/top" },
    { spawn = "wreck/weevil", room = "wreck/bread", count = 3 },
    { spawn = "wreck/purser", room = "wreck/strongroom" },
  },
})

local function wreck(id, fields)
  fields.area = "wreck/area"
  return mud.room(id, fields)
end

local function below(id, fields)
  fields.outdoors, fields.dark = false, true
  return wreck(id, fields)
end

wreck("wreck/trail", {
  name = "The Ballast Trail",
  desc = "A line of things thrown overboard leads east: first stones, then guns, then a harpsichord.",
  exits = { east = "wreck/bow", west = "sands/bar" },
  scenery = { ["harpsichord"] = "There are signs that it was thrown first, and with feeling." },
})

wreck("wreck/bow", {
  name = "Under the Bow",
  desc = "PROMPT PAYMENT, says the gilding. Two anchors hang over your head. The way in is east, through a hole the "
    .. "exact shape of a young whale.",
  exits = { east = "wreck/hold", west = "wreck/trail" },
  scenery = { ["anchors"] = "Two. Neither helped.", ["hole"] = "You can make out the smile." },
})

below("wreck/hold", {
  name = "The Hold",
  desc = "Ribs curve up into the dark. Something is chewing to the east, a passage goes south, and from the top of "
    .. "the ladder comes the sound of scrubbing.",
  exits = { east = "wreck/bread", south = "wreck/passage", west = "wreck/bow", up = "wreck/deck" },
})

below("wreck/bread", {
  name = "The Bread Room",
  desc = "Three centuries under water have left the ship's biscuit very nearly soft enough to eat.",
  exits = { west = "wreck/hold" },
  scenery = { ["biscuit bread"] = "One has been used to patch the hull." },
})

mud.thing("wreck/weevil", {
  name = "a monstrous weevil", desc = "Anything that can live on that biscuit has nothing to fear from you.",
  creature = true, level = 3, max_hp = 42, armor = 3, damage = "1d4+1", attack = "gnaw", xp = 16, gold = 3,
})

wreck("wreck/deck", {
  name = "The Main Deck",
  desc = "Three masts, no sails, and the cleanest planks that you ever saw. Nobody has told the crew to stop. The "
    .. "forecastle is west, and the cabin east.",
  exits = { east = "wreck/cabin", west = "wreck/forecastle", up = "wreck/top", down = "wreck/hold" },
  scenery = { ["masts"] = "Three, all pointing different ways." },
})

mud.thing("wreck/sailor", {
  name = "a bony sailor", aliases = "skeleton crew", pronouns = "he",
  desc = "He is owed three hundred years' leave, and it is all that holds him together.",
  creature = true, level = 3, max_hp = 55, damage = "1d6+1", attack = "swab",
  xp = 20, gold = 4, carries = { "goods/button" },
  chatter = { "A bony sailor tries to whistle." },
})

wreck("wreck/top", {
  name = "The Crow's Nest",
  desc = "From here you can see the whole dry bay, and far to the south a glint of brass. A slate hangs on a nail.",
  exits = { down = "wreck/deck" },
  scenery = { ["slate"] = "THAR SHE BL" },
})

below("wreck/forecastle", {
  name = "The Forecastle",
  desc = "The men slept on the floor. Above it hang five very small hammocks, for the ship's cats.",
  exits = { east = "wreck/deck" },
  scenery = { ["hammocks cats"] = "Five. The cats left at the last port, without giving a reason." },
})

below("wreck/cabin", {
  name = "The Captain's Cabin", peaceful = true,
  desc = "The captain went down with his ship, and then, finding nothing to do there, walked home.",
  exits = { west = "wreck/deck" },
})

mud.spawn(mud.thing("wreck/log", {
  name = "the ship's log", long = "The ship's log lies open on the table.", fixed = "It has grown onto the table.",
  desc = "The last page can still be read.",
  text = "Rent locked in strongroom. Purser has set the dial so that even he can remember it: our MASTS, then our "
    .. "CATS, then our ANCHORS. Fine day. Lookout is shouting something.",
}), "wreck/cabin")

local passage = below("wreck/passage", {
  name = "The Strongroom Door", peaceful = true,
  desc = 'An iron door bars the way south. It has a dial for three digits. (Try one, as in "dial 123".)',
  exits = { north = "wreck/hold", south = "wreck/strongroom" },
  scenery = { ["door dial iron"] = "A thousand numbers. The captain's log might save you some time." },
})

-- The door remembers each player, so that one who solves it does not spoil it for the next.
passage:on("dial <number>", function(self, player, args)
  if args.number:gsub("%s", "") ~= NUMBER then return player:send("The dial spins back, with a small rude click.") end
  dialogue.remember(player, "knows the number")
  player:send("Bolts draw back, one after another. The way south is open to you.")
  signal.emit("did", player, "dial", self)
end)

function passage:can_leave(who, direction)
  if direction == "south" and who.is_player and not dialogue.remembers(who, "knows the number") then
    return false, 'The iron door is locked. It wants you to "dial" a number.'
  end
end

local CLUES = {
  "Masts, cats, anchors! Count 'em! Awk!",
  "Masts on deck! Cats in the forecastle! Anchors on the bow! Awk! Ask again and I'll just tell you!",
}

mud.spawn(mud.thing("wreck/parrot", {
  name = "a parrot's skeleton", long = "A parrot's skeleton is perched on the dial, bursting to tell.",
  desc = "It has been told the number in strict confidence.",
  creature = true, talk = "Mustn't say the number! Mustn't say the number!",
  topics = {
    -- Each asking gives more away.
    ["number dial door"] = function(_, player)
      player.parrot_clues = math.min((player.parrot_clues or 0) + 1, #CLUES + 1)
      if CLUES[player.parrot_clues] then return CLUES[player.parrot_clues] end
      player:send('The parrot can bear it no longer. (Type "dial ' .. NUMBER .. '".)')
    end,
  },
}), "wreck/passage")

below("wreck/strongroom", {
  name = "The Strongroom",
  desc = "A chest the size of a cart is chained to the floor, and sealed with the arms of Slackwater.",
  exits = { north = "wreck/passage" },
  scenery = { ["chest seal arms"] = "The arms are a herring, rampant, and the motto NEXT WEEK WITHOUT FAIL." },
})

mud.thing("wreck/purser", {
  name = "the Purser", pronouns = "he", long = "The Purser sits on the chest, counting his fingers.",
  desc = "He makes it nine, and suspects everybody.",
  greeting = "Have you a chit?",
  creature = true, level = 4, max_hp = 125, damage = "1d6+1", attack = "dock", skills = { "wind up" },
  xp = 60, gold = 25, carries = { { spawn = "goods/button", count = 3 } },
})
