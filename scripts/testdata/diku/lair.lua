-- Triggers that meet the rules: harm that stuns, and rooms that are entered with a follower.
mud.thing("ogre", { name = "the ogre", creature = true, triggers = { "clubs" } })
mud.thing("clubs", { is = "lib/dg/mob", events = "speech", words = "boo", script = "%damage% %actor% %actor.hitp%" })

mud.room("porch", { name = "Porch", exits = { north = "parlour", east = "kennel" } })
mud.room("parlour", { name = "Parlour", exits = { south = "porch" }, triggers = { "welcomes" } })
mud.room("kennel", { name = "Kennel", triggers = { "bars" } })
mud.thing("welcomes", { is = "lib/dg/room", events = "enter", script = "wait 1 sec\n%echo% Welcome, %actor.name%." })
mud.thing("bars", {
  is = "lib/dg/room", events = "enter", script = "if %actor.is_pc%\n%send% %actor% Beasts only.\nreturn 0\nend",
})
