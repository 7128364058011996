mud.game({
  name = "Thornwick",
  start = "village/green",
})
