local scenes = require("lib.rpg.scenes")
local signal = require("lib.util.signal")

signal.on("scene_ended", function(name, outcome) mud.broadcast(("Scene %s: %s."):format(name, outcome)) end)

mud.thing("actor", { name = "an actor", creature = true, max_hp = 500, damage = 1, pronouns = "she" })
mud.spawn("actor", "stage")
mud.thing("ghost", { name = "a ghost", creature = true, max_hp = 1 })

scenes.define("trick", { cast = { creature = true }, steps = { { who = "creature", say = "Behold.", wait = 5 } } })

scenes.define("play", {
  cast = { star = "actor" }, patience = 60,
  steps = {
    { who = "star", say = "One." },
    { wait = 10 },
    { spawn = "ghost", as = "ghost" },
    { act = "$star drop[s] $their(star) fan at the sight of $a(ghost).", wait = 10 },
    { who = "ghost", go = "east" },
    { label = "bow", who = "star", command = "bow" },
    { jump = "bow", times = 1, wait = 1 },
    { act = "The curtain falls." },
  },
})

for _, unwatched in ipairs({ "stop", "finish" }) do
  scenes.define(unwatched, {
    unwatched = unwatched, fights = unwatched == "stop" and "stop" or "ignore", cast = { star = "actor" },
    steps = { { label = "top", act = "Tick.", wait = 10 }, { jump = "top" }, { spawn = "pie", keep = true } },
  })
end

scenes.define("prize", {
  cast = { player = true, star = "actor" }, once = "finished",
  steps = {
    { act = "$star turn[s] to $player.", wait = 5 },
    { when = { gold = 100 }, stop = true },
    { act = "$star wink[s].", to = "player", gold = 3, gives = "hat" },
  },
})

mud.extend("wings", { scene = "dream" })
scenes.define("dream", {
  cast = { player = true }, private = true, once = true,
  steps = { { act = "$player feel[s] sleepy.", wait = 5 }, { who = "player", say = "Where am I?" } },
})

mud.thing("goose", { name = "a goose", creature = true, wanders = true })
scenes.define("vigil", {
  cast = { goose = "goose", player = true }, optional = { "player" },
  steps = { { wait = 250 }, { act = "$player yawn[s]." }, { who = "goose", say = "Honk." } },
})

mud.thing("parrot", { name = "a parrot", creature = true, scene = "trick" })

scenes.define("tour", {
  cast = { guide = "actor" }, unwatched = "stop",
  steps = { { who = "guide", go = "north", lead = true }, { who = "guide", say = "This is home." } },
})

mud.thing("thug", { name = "a thug", creature = true, max_hp = 500, damage = 1 })
scenes.define("ambush", {
  cast = { player = true }, private = true, optional = { "thug" },
  steps = {
    { who = "player", move = "e", lead = true },
    { spawn = "thug", as = "thug" },
    { who = "thug", door = "east", state = "locked" },
    { who = "thug", attack = "player", wait = 1 },
    { remove = "thug" },
    { who = "player", go = "east" },
  },
  patience = 20,
})

scenes.define("slip", {
  cast = { star = "actor" },
  steps = { { wait = 1 }, { spawn = "pie", keep = true }, { run = function() error("a trapdoor") end } },
})
