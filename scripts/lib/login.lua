-- The greeting, signing up, logging in and out, and passwords.
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local TRIES = 3
local SECRET = { secret = true }
local RESERVED = {
  all = true, here = true, me = true, self = true, help = true, quit = true, new = true,
  read = true, reply = true, list = true, delete = true, -- these follow "mail", as a name does
}
local REFUSALS = {
  busy = "The server is busy with other logins. Please try again in a moment.",
  throttled = "There have been too many wrong passwords. Please try again in a minute.",
  taken = "Someone has just taken that name.",
  unknown = "There is no such account any more.",
  wrong = "Wrong password.",
}

mud.on("connect", function(session)
  local game = mud.game()
  if signal.ask("greeting", session) then return end
  session:send(game.greeting or mud.fmt("Welcome to {bold}%s{/}.", game.name))
  session:send('Type your name, or "guest" to look around. For a screen reader, type "screenreader".')
end)

---Asks for a new password twice. Returns nil if the player gives up.
---@param who Player|Session
---@param prompt string
---@return string?
local function choose_password(who, prompt)
  local shortest = mud.game().min_password_length
  for _ = 1, TRIES do
    local password = who:ask(prompt, SECRET)
    if password == "" then return nil end
    if mud.width(password) < shortest then
      who:send("A password needs at least " .. shortest .. " characters.")
    elseif who:ask("Confirm password: ", SECRET) == password then
      return password
    else
      who:send("The passwords do not match.")
    end
  end
  return nil
end

---@param session Session
---@param name string
local function sign_up(session, name)
  local answer = text.trim(session:ask("Create " .. name .. "? (y/n) ")):lower()
  if answer ~= "y" and answer ~= "yes" then return end
  local password = choose_password(session, "Password: ")
  if not password then return session:send("No account was made.") end
  local player, reason = session:sign_up(name, password)
  if not player then session:send(REFUSALS[reason] or reason) end
end

---@param session Session
---@param name string
local function log_in(session, name)
  for _ = 1, TRIES do
    local password = session:ask("Password: ", SECRET)
    if password == "" then return end
    local player, reason = session:log_in(name, password)
    if player then return end
    session:send(REFUSALS[reason] or reason)
    if reason ~= "wrong" then return end
  end
  session:close()
end

mud.on("login", function(session, line)
  local typed = text.trim(line)
  local word = typed:lower()
  if word == "" or signal.ask("before_login", session, word) then return end
  if word == "guest" then
    if mud.game().guests == false then
      return session:send("This game has no guests. Type a name to make an account.")
    end
    session:enter_as_guest("Guest")
    return
  end
  if word == "quit" then return session:close() end

  local name, exists = mud.account(typed)
  if exists then return log_in(session, name) end
  if not name or mud.width(name) < 2 or mud.width(name) > 20 then
    return session:send("A name is one word of 2 to 20 letters, from one alphabet. Digits may follow the first.")
  end
  word = mud.lower(name)
  if RESERVED[word] or word:find("^guest%d*$") then
    return session:send("That name is reserved. Please choose another.")
  end
  sign_up(session, name)
end)

mud.command("password", function(player)
  if player.guest then return player:send("Guests have no password. Reconnect with a name to make an account.") end
  local old = player:ask("Current password: ", SECRET)
  local new = choose_password(player, "New password: ")
  if not new then return player:send("Your password is unchanged.") end
  local changed, reason = player:change_password(old, new)
  player:send(changed and "Your password is changed." or (REFUSALS[reason] or reason) .. " Your password is unchanged.")
end)

mud.command("quit", function(player)
  player:send("Goodbye.")
  player.session:close()
end)

pages.add("Account", "password", "password: change your password.")
pages.add("Account", "quit", "quit: leave the game. Everything is saved as it happens, so you return where you were.")
