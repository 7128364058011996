-- Every .lua file in this folder is loaded. Start with village.lua.
mud.game({
  name = "Thornwick",
  start = "village/green",
  min_password_length = 8,
  refuse_obvious_passwords = true,
  full_screen_editor = true,
  keep_things_on_death = true,
  boards = { general = { title = "Parish notices" } },
})
