mud.game({
  name = "Gull Rock",
  spaces_in_names = true,
  min_password_length = 8,
  refuse_obvious_passwords = true,
  full_screen_editor = true,
  -- There is no "start", so nobody is ever in a room.
  -- Who may read and post is a role, or a level from users.lua.
  boards = {
    general = { title = "Anything and everything", order = 1 },
    workshop = { title = "Things you are making or mending", order = 2, post = 20 },
    news = { title = "Word from the keeper", order = 3, post = "admin", reply = "player" },
    staff = { title = "Behind the lamp", order = 4, read = "builder" },
  },
  -- The main menu says what is new.
  login_notices = false,
})
