local patrols = require("lib.rpg.patrols")
local signal = require("lib.util.signal")

-- A maze in which each option of a search matters.
mud.room("m/start", {
  name = "Maze", area = "maze",
  exits = { north = "m/goal", east = "m/goal", crack = "m/goal", south = "m/shrine", west = "m/out", up = "m/long" },
  doors = {
    north = { closed = true }, east = { locked = true, key = "key" }, crack = { closed = true, hidden = true },
  },
})
mud.room("m/shrine", { area = "maze", no_wanderers = true, exits = { north = "m/goal" } })
mud.room("m/out", { exits = { east = "m/goal" } })
mud.room("m/long", { area = "maze", exits = { ["rope ladder"] = "m/longer" } })
mud.room("m/longer", { area = "maze", exits = { down = "m/goal" } })
mud.room("m/goal", { area = "maze", name = "Goal" })
mud.command("maze", function(player) player:move("m/start") end)

mud.thing("dog", { name = "a dog", creature = true, max_hp = 500, damage = 1 })
mud.thing("porter", { name = "a porter", creature = true, carries = { "key" } })

signal.on("walk_ended", function(who, outcome) mud.broadcast(("The walk of %s: %s."):format(who.name, outcome)) end)
signal.on("hunt_ended", function(who, outcome) mud.broadcast(("The hunt of %s: %s."):format(who.name, outcome)) end)

-- A round of 100 seconds: 10 at b, 30 on the way, 30 at f, and 30 on the way back.
mud.thing("guard", { name = "a guard", creature = true, max_hp = 500, damage = 1, dialogue = "sage" })
patrols.define("guard", {
  pace = 10,
  stops = {
    { room = "b", say = "All is well." },
    { room = "f", pause = 30, act = "$creature lean[s] on $their(creature) pike." },
  },
})

mud.thing("recruit", { is = "guard", name = "a recruit" })

-- With its field set, a player is dragged along behind any creature.
require("lib.util.rules").after("move", function(action)
  for _, player in ipairs(action.actor.creature and action.from:players() or {}) do
    if player.tags_along then player:go(action.direction) end
  end
end)
mud.command("tag", function(player) player.tags_along = not player.tags_along end)

-- An hour is a minute, and the clock of a transcript starts at midnight.
require("lib.rpg.clock")
mud.game({ day_seconds = 1440, clock_start = 720 })
mud.thing("mayor", { name = "the mayor", creature = true })
patrols.define("mayor", {
  stops = {
    { room = "b", hour = 6, say = "Good morning." },
    { room = "e", door = "east", state = "open", say = "I declare it open." },
    "b",
    { room = "b", hour = 20, command = "smile" },
    { room = "e", door = "east", state = "locked", run = function(mayor, seen) mayor.watched = seen end },
  },
})

mud.thing("clown", { name = "a clown", creature = true })
patrols.define("clown", { stops = { "a", { room = "c", run = function() error("a banana skin") end } } })

mud.thing("fort/area", { reset_every = 60, resets = { { spawn = "sentry", room = "fort/one" } } })
mud.room("fort/one", { name = "Fort One", area = "fort/area", exits = { north = "fort/two" } })
mud.room("fort/two", { name = "Fort Two", area = "fort/area", exits = { south = "fort/one", north = "fort/three" } })
mud.room("fort/three", { name = "Fort Three", area = "fort/area", exits = { south = "fort/two" } })
mud.command("fort", function(player) player:move("fort/three") end)
mud.thing("sentry", { name = "a sentry", creature = true, max_hp = 1 })
patrols.define("sentry", { stops = { "fort/one", "fort/three" } })
