-- The headland, for levels 4 and 5: wreckers, the lighthouse, and the Moon.
local guide = require("guide")
local scenes = require("lib.rpg.scenes")
local skills = require("lib.rpg.skills")

mud.thing("headland/area", {
  name = "The Headland", outdoors = true, reset_every = 25,
  resets = {
    { spawn = "headland/wrecker", room = "headland/lure", count = 2 },
    { spawn = "headland/wrecker", room = "headland/camp", count = 3 },
    { spawn = "headland/aunt", room = "headland/parlour" },
    { spawn = "headland/ram", room = "headland/cairn" },
  },
})

local function headland(id, fields)
  fields.area = "headland/area"
  return mud.room(id, fields)
end

headland("headland/path", {
  name = "The Cliff Path",
  desc = "It climbs north in zigzags, with a bench at each bend in memory of someone who got that far.",
  exits = { north = "headland/gorse", south = "town/gate", west = "headland/fold" },
})

headland("headland/fold", {
  name = "The Sheepfold",
  desc = "The sheep are all pressed against the south wall. A notice points north, and says HE MEANS IT. It has been "
    .. "hit very hard, at about knee height.",
  exits = { north = "headland/cairn", east = "headland/path" },
  scenery = { ["notice sheep"] = "Whatever is north of here attacks on sight." },
})

mud.spawn(mud.thing("headland/shepherd", {
  name = "the shepherd", long = "The shepherd is up a tree.", desc = "He has built a shelf up there.",
  creature = true, quest = "side/ram",
  talk = "I only turned my back on him the once. That was at lambing, and this is where I came down.",
}), "headland/fold")

mud.thing("side/ram", {
  name = "The Last Word",
  steps = {
    { action = "kill", target = "headland/ram", place = "headland/cairn",
      hint = "The ram attacks on sight, and is a match for level 5. Spoil his run-up if you can." },
    { action = "talk", target = "headland/shepherd", place = "headland/fold", hint = 'Go back and "talk shepherd".',
      done = "He thanks you, and drops his purse. He says that he may stay on, as he has got the place nice." },
  },
  gold = 50, xp = 80,
})

headland("headland/cairn", {
  name = "The Cairn",
  desc = "It was a single boulder, until the ram took against it.",
  exits = { south = "headland/fold" },
})

mud.thing("headland/ram", {
  name = "the ram", pronouns = "he", long = "The ram is backing away from you, which is not a good sign.",
  desc = "There is a wand tangled in his fleece, and part of a wizard's sleeve.",
  creature = true, aggressive = true, level = 5, max_hp = 120, damage = "2d4", attack = "butt", skills = { "wind up" },
  xp = 60, carries = { "goods/wand" },
})

headland("headland/gorse", {
  name = "The Gorse",
  desc = "Yellow flowers, and scraps of everybody who has been this way. A light bobs to the east. The lighthouse, "
    .. "to the north, is dark.",
  exits = { north = "headland/edge", east = "headland/lure", south = "headland/path" },
})

headland("headland/lure", {
  name = "The False Light", lamplit = true,
  desc = "A donkey walks up and down with a lantern on its head, to lure ships onto the rocks. In three weeks it "
    .. "has got one rambler.",
  exits = { north = "headland/camp", west = "headland/gorse" },
  scenery = { ["donkey"] = "It had wanted to work with children." },
})

headland("headland/camp", {
  name = "The Wreckers' Camp", lamplit = true,
  desc = "Tents of best silk, round a fire of mahogany. To the east, the stern of a galleon has been fitted with "
    .. "net curtains.",
  exits = { east = "headland/parlour", south = "headland/lure", west = "headland/edge" },
})

mud.thing("headland/wrecker", {
  name = "a wrecker", pronouns = "he", desc = "He wears an admiral's coat, a bishop's gaiters and a bride's veil.",
  creature = true, level = 4, max_hp = 70, damage = "1d6+2", attack = "cosh", xp = 24, gold = 6,
  chatter = { "A wrecker looks out to sea, from habit, and sighs." },
})

headland("headland/parlour", {
  name = "Aunt Salvage's Parlour", outdoors = false,
  desc = "Eleven clocks, four pianos and a cask of lamp oil, each with a doily on it.",
  exits = { west = "headland/camp" },
})

skills.define("take tea", {
  verb = false, heal = 20, cooldown = 60, message = "$actor stop[s] for a nice cup of tea ($amount).",
})

mud.thing("headland/aunt", {
  name = "Aunt Salvage", pronouns = "she", long = "Aunt Salvage is knitting something with a noose at the end.",
  desc = "She has been first on the scene of two hundred disasters, often by several hours.",
  greeting = "Come in, dear. What lovely boots. What size are they?",
  creature = true, level = 5, max_hp = 150, damage = "1d6+2", attack = "needle",
  skills = { { use = "take tea", below = 40 }, "wind up" }, xp = 70, gold = 40, carries = { "goods/grog" },
})

headland("headland/edge", {
  name = "The Edge",
  desc = "Three hundred feet below, the rocks are waiting with nothing to do. The path goes on north.",
  exits = { north = "headland/foot", east = "headland/camp", south = "headland/gorse" },
})

headland("headland/foot", {
  name = "The Foot of the Lighthouse", outdoors = false, peaceful = true,
  desc = "A round room, with a curved bed and a curved stove. Two hundred and six stairs go up.",
  exits = { south = "headland/edge", up = "headland/lamp" },
  scenery = { ["bed stove"] = "The keeper is said to be unable to lie straight, or walk so." },
})

local lamp = headland("headland/lamp", {
  name = "The Lamp Room", outdoors = false, peaceful = true,
  desc = "The great lamp has a lens, a crank and a wick. A card of instructions is tacked to the rail.",
  exits = { down = "headland/foot" },
  scenery = {
    ["card instructions"] = 'Three jobs: "wind crank", "wipe lens", "trim wick". But not in that order! Trimming '
      .. "throws soot on the lens, and nobody can wipe a lens that is going round.",
    ["lamp lens crank wick"] = "The card says what to do with it.",
  },
})

mud.spawn(mud.thing("headland/keeper", {
  name = "the keeper", pronouns = "he", desc = "He leans a little to the left, from the stairs.",
  creature = true,
  talk = "The Moon? She'll look, if the lamp's lit. We used to wink at each other. But the wreckers have had my oil.",
  topics = {
    ["lamp order"] = function(_, player)
      player:send('He counts on his fingers. (Type "trim wick", then "wipe lens", then "wind crank".)')
    end,
  },
}), "headland/lamp")

local JOBS = {
  { verb = "trim wick", done = "You trim the wick. It catches, and coughs soot all over the lens." },
  { verb = "wipe lens", done = "You wipe the lens until the room is full of rainbows.",
    early = "You wipe the lens, which was clean. The wick is still a black stump." },
  { verb = "wind crank", done = "You wind the crank. The beam swings out over the sand, and up.",
    early = "The lens goes round once, showing nothing to anybody, and stops. You will have to start again." },
}

-- How far each player has got is kept on that player.
for number, job in ipairs(JOBS) do
  lamp:on(job.verb, function(_, player)
    if not guide.wants(player, "appeal") then return player:send('The keeper slaps your hand. "Not now."') end
    local in_order = number == 1 or player.lamp_jobs == number - 1
    player.lamp_jobs = in_order and number or nil
    player:send(in_order and job.done or job.early)
    if player.lamp_jobs == #JOBS then scenes.start("the moon", player) end
  end)
end

lamp:on("light lamp", function(_, player) player:send('It takes more than a match. Try "read card".') end)

scenes.define("the moon", {
  cast = { player = true }, private = true,
  steps = {
    { act = "The beam finds the Moon. She comes down to the window, and puts on her glasses.", wait = 4 },
    { act = '"Slackwater," says the Moon. "I sent you three thousand reminders. What did you think eclipses were?"',
      wait = 4 },
    { act = "You hold out the penny. She looks at the date on it, and at the mark of a very young whale's tooth.",
      wait = 4 },
    { act = '"Posted in time," she says at last. "How embarrassing. You shall have your tide. The deep water is with '
      .. 'my Bailiff, against his costs, and even I do not argue with him."', wait = 4 },
    { act = "She bites the penny, and goes back up. Far away, something begins to hiss.", did = "appeal" },
  },
})
