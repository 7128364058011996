-- The dungeon, of which each group gets its own copy, and the Bailiff, whom nobody can beat alone.
local act = require("lib.util.act")
local effects = require("lib.rpg.effects")
local pages = require("lib.util.pages")
local scenes = require("lib.rpg.scenes")
local skills = require("lib.rpg.skills")
local vitals = require("lib.util.vitals")
require("lib.rpg.instances")

mud.thing("tideworks/area", {
  name = "The Tideworks", instanced = true, instance_seconds = 300,
  resets = {
    { spawn = "tideworks/clerk", room = "tideworks/queue" },
    { spawn = "tideworks/clerk", room = "tideworks/records", count = 2 },
    { spawn = "tideworks/clerk", room = "tideworks/pipes", count = 2 },
    { spawn = "tideworks/auditor", room = "tideworks/store" },
    { spawn = "tideworks/usher", room = "tideworks/anteroom" },
    { spawn = "tideworks/bailiff", room = "tideworks/hall" },
  },
})

pages.add("Adventure", "crew", [[
The Bailiff takes a crew: three of level 5, and best of all a docker, a lamplighter and a cook. Alone, you will lose.
To form one, "group invite bob", and Bob types "group accept" and "follow" with your name. Ask on "chat" for hands.
Each crew has the Tideworks to itself. Its clerks are fair game for one. It is restocked after five minutes empty.
When he seizes someone, another must "pry" the claw open. When he adds up the bill, shove, dazzle or pepper him.]],
  { "bailiff", "tideworks", "pry" })

local function works(id, fields)
  fields.area = "tideworks/area"
  return mud.room(id, fields)
end

works("tideworks/lobby", {
  name = "The Tideworks Lobby", peaceful = true,
  desc = "Green tiles and a dead fern. A machine offers you ticket 4,000,212. The board says NOW SERVING 6.",
  exits = { south = "tideworks/queue", up = "sands/plughole" },
})

works("tideworks/queue", {
  name = "The Queue",
  desc = "A rope winds to and fro for a mile, to cross a room ten feet wide. Number 7 has left his bones in it, to "
    .. "keep his place. Records are east.",
  exits = { north = "tideworks/lobby", east = "tideworks/records", south = "tideworks/pipes" },
})

works("tideworks/records", {
  name = "Records",
  desc = "Every wave that ever broke is filed here, by size. A door to the south says SEIZED GOODS.",
  exits = { south = "tideworks/store", west = "tideworks/queue" },
})

works("tideworks/store", {
  name = "Seized Goods",
  desc = "Shelves of things that other places did not keep up the payments on: two rivers, an echo, and most of a "
    .. "summer.",
  exits = { north = "tideworks/records" },
  scenery = { ["echo"] = "...echo.", ["summer rivers shelves"] = "You did wonder where that summer went." },
})

works("tideworks/pipes", {
  name = "The Pipe Gallery",
  desc = "Pipes as wide as streets sweat and tick. If you put your ear to one, you can hear a seashell.",
  exits = { north = "tideworks/queue", south = "tideworks/anteroom" },
})

skills.define("ink", { verb = false, effect = "dazzled", cooldown = 20, message = "$actor ink[s] $target." })

mud.thing("tideworks/clerk", {
  name = "a squid clerk", desc = "Ten arms, and not one of them is the right department.",
  creature = true, aggressive = true, level = 5, max_hp = 70, damage = "1d6", attack = "stamp",
  skills = { { use = "ink", chance = 20 } }, xp = 40, gold = 9,
})

mud.thing("tideworks/auditor", {
  name = "the Auditor", aliases = "octopus", long = "The Auditor, an octopus, is going through eight things at once.",
  desc = "It has already found something wrong with you.",
  creature = true, level = 6, max_hp = 190, damage = "2d4+1", attack = "query", skills = { "wind up" },
  xp = 150, gold = 60, carries = { "goods/ring", { spawn = "goods/tonic", count = 3 } },
})

works("tideworks/anteroom", {
  name = "The Anteroom", peaceful = true,
  desc = "Three chairs, and a carpet worn through by people changing their minds. Rest here. The Bailiff is south.",
  exits = { north = "tideworks/pipes", south = "tideworks/hall" },
})

mud.thing("tideworks/usher", {
  name = "the usher", desc = "A prawn in a small wig.", creature = true,
  talk = "He will SEIZE one of you, and squeeze until somebody else thinks to PRY the claw open. So if you have come "
    .. "alone, or with a dog, go home. And when he starts adding up the bill, SHOVE, DAZZLE or PEPPER him before he "
    .. "gets to the total. Keep one of those ready.",
})

local hall = works("tideworks/hall", {
  name = "The Bailiff's Hall",
  desc = "Half the sea stands rolled up against the wall, with a label on it. Fish look out of the end. The sluice is "
    .. "south, behind the desk.",
  exits = { north = "tideworks/anteroom", south = "tideworks/sluice" },
})

local bailiff = mud.thing("tideworks/bailiff", {
  name = "the Bailiff", aliases = "crab", pronouns = "he",
  long = "The Bailiff, a crab as big as a chapel, is wearing a bowler hat of the ordinary size.",
  desc = "It is nothing personal. He had that removed.",
  greeting = "One at a time, please. I do so prefer it.",
  creature = true, level = 7, max_hp = 750, damage = "2d4+2", attack = "crush",
  skills = { "seize", "add up" }, xp = 250, gold = 120,
})

local function bailiff_in(room)
  for _, thing in ipairs(room and room:things_with("creature") or {}) do
    if thing:is_a("tideworks/bailiff") then return thing end
  end
end

local function captive_in(room)
  for _, player in ipairs(room:players()) do
    if effects.has(player, "seized") then return player end
  end
end

-- His first trick is what takes a group: the one in the claw can do nothing, and only another player can help.

effects.define("seized", {
  harmful = true, every = 2, damage = 5,
  refuses = "strike cast flee move eat drink recall", refusal = 'The claw has you. Someone else must "pry" it open.',
  start = '{bold red}The claw closes on $actor!{/} (Someone else must "pry" it open.)',
  tick = "The claw squeezes $actor ($amount).",
  on_tick = function(who)
    if not bailiff_in(who.location) then effects.remove(who, "seized") end
  end,
})

skills.define("seize", {
  verb = false, cooldown = 16, announce = false,
  check = function(use) return not captive_in(use.actor.location) end,
  run = function(use)
    local players = use.actor.location:players()
    effects.add(players[math.random(#players)], "seized", { by = use.actor })
  end,
})

local function pry(self, player)
  local captive = captive_in(self)
  if not captive then return player:send("Nobody is in the claw.") end
  if captive == player then return player:send("Not from the inside. It takes a friend.") end
  effects.remove(captive, "seized")
  act("$actor [pry|pries] the claw open, and $captive [captive:drop|drops] out.", player, captive)
end

hall:on("pry", pry)
hall:on("pry <what>", pry)

-- His second hurts everyone, unless it is interrupted.

skills.define("add up", { verb = false, effect = "adding up", cooldown = 22, announce = false })
skills.define("the bill", {
  verb = false, target = "foes", damage = "2d6+16", message = "$actor present[s] $target with the bill ($amount).",
})
effects.define("adding up", {
  seconds = 7, tags = "interruptible",
  start = "{bold yellow}$actor start[s] adding up the bill!{/} (A shove, a dazzle or pepper would spoil it.)",
  on_finish = function(who, ran_out)
    if ran_out then return skills.cast(who, "the bill") end
    if who.location then act("$actor lose[s] count.", who) end
  end,
})

function bailiff:on_death()
  local captive = captive_in(self.location)
  if captive then effects.remove(captive, "seized") end
  self.location:echo('"This," says the Bailiff, settling slowly onto the desk, "will be added to your account."')
end

-- He cannot be worn down by one visit after another.
function hall:on_leave()
  local boss = self:player_count() == 0 and bailiff_in(self)
  if boss then vitals.heal(boss, vitals.max_hp(boss)) end
end

function hall:can_leave(_, direction)
  if direction == "south" and bailiff_in(self) then return false, "The Bailiff is in the way, in every direction." end
end

local sluice = works("tideworks/sluice", {
  name = "The Sluice",
  desc = 'An iron wheel, and a notice: DO NOT. (Type "turn wheel".)',
  exits = { north = "tideworks/hall" },
  scenery = { ["wheel notice"] = "It would be a shame not to." },
})

-- The quest asks for this and not for the kill, so that one who died in the fight can come back and finish.
sluice:on("turn wheel", function(_, player)
  if not scenes.start("spring tide", player) then player:send("It is turning. Hold on to something.") end
end)

scenes.define("spring tide", {
  cast = { player = true }, private = true,
  steps = {
    { act = "The wheel turns. Behind you, with a noise like the end of all carpets, the sea unrolls.", wait = 3 },
    { act = "You go up the plughole like a cork, and north at the height of a church. The Prompt Payment passes you, "
      .. "under way at last.", wait = 4 },
    { act = "Something vast rises beneath you, shedding tea towels, and sets you down on the quay.", wait = 2 },
    { who = "player", move = "town/quay", did = "sluice" },
  },
})
