-- Every .lua file in this folder is loaded. Start with village.lua.
mud.game({
  name = "Thornwick",
  start = "village/green",
  keep_things_on_death = true,
  boards = { general = { title = "Parish notices" } },
})
