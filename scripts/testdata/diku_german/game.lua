-- An imported world in a German game: its triggers wait for English, and its rules speak German.
require("lib.diku.rules")
require("lib.diku.dg")
require("lib.diku.programs")

mud.game({ start = "room/1", language = "de", creation_skips = { "attributes", "pronouns" } })

require("lib.util.stats").modify("skill_chance", "no luck in tests", function() return 100 end)

mud.room("room/1", { name = "Brücke", area = "zone/1", exits = { north = "room/2" }, triggers = { "trigger/1" } })
mud.room("room/2", { name = "Ufer", area = "zone/1", exits = { south = "room/1" } })

mud.thing("trigger/1", { is = "lib/dg/room", events = "command", words = "north", script = [[
%send% %actor% The bridge is up.
]] })

mud.thing("obj/1", { name = "ein Stein" })
mud.thing("mob/1", { name = "ein Troll", creature = true, healer = true, triggers = { "trigger/2", "program/1" } })
mud.thing("trigger/2", { is = "lib/dg/mob", events = "command", words = "drop", script = [[
say Keep your %arg%.
]] })
mud.thing("program/1", { is = "lib/smaug/mob", events = "act", words = "p sits down", script = "say Up, $n!" })

mud.spawn("mob/1", "room/1")
mud.spawn("obj/1", "room/1")
