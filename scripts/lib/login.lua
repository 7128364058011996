-- The greeting, signing up, logging in and out, and passwords.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local supports = require("lib.util.supports")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local TRIES = 3
local SECRET = { secret = true }
-- TRANSLATORS: one word, to which a number is added.
local GUEST = language.word("name of a guest", "Guest")
local GUESTS = vocabulary.set("guest")
-- An emote by one of the last would read as the game's own words.
local RESERVED = vocabulary.set("all here me self you your it that there the someone something")
local RESERVED_COMMANDS = {
  help = true, quit = true, new = true,
  read = true, reply = true, list = true, delete = true, -- these follow "mail", as a name does
}
local REFUSALS = {
  busy = T("The server is busy with other logins. Please try again in a moment."),
  throttled = T("There have been too many wrong passwords. Please try again in a minute."),
  taken = T("Someone has just taken that name."),
  unknown = T("There is no such account any more."),
  wrong = T("Wrong password."),
}
local NO_GUESTS = T("This game has no guests. Type a name to make an account.")

mud.on("connect", function(session)
  local game = mud.game()
  if signal.ask("greeting", session) then return end
  session:send(game.greeting or T("Welcome to {bold}$game{/}.", game.name))
  session:send(T('Type your name, or "guest" to look around. For a screen reader, type "screenreader".'))
end)

---Returns why a password is too short, or nil.
---@param password string
---@return string?
local function password_refusal(password)
  local shortest = mud.game().min_password_length
  return mud.width(password) < shortest and T("A password needs at least $least characters.", shortest) or nil
end

---Returns why a new account cannot have a name, or nil.
---@param name string? as mud.account gives it
---@return string?
local function name_refusal(name)
  if not name or mud.width(name) < 2 or mud.width(name) > 20 then
    return T("A name is one word of 2 to 20 letters, from one alphabet. Digits may follow the first.")
  end
  local word = mud.lower(name)
  local stem = word:match("^(%D*)%d*$")
  if RESERVED[word] or RESERVED_COMMANDS[vocabulary.english(word)] or GUESTS[stem] or stem == mud.lower(GUEST) then
    return T("That name is reserved. Please choose another.")
  end
  -- In many fonts a capital I is an l, so AIice would pass for Alice.
  local alike, exists = mud.account(name:sub(1, 1) .. name:sub(2):gsub("I", "l"))
  return exists and T("That name looks too much like $name. Please choose another.", alike) or nil
end

signal.on("bad_name", name_refusal)

---Asks for a new password twice. Returns nil if the player gives up.
---@param who Player|Session
---@param prompt string
---@return string?
local function choose_password(who, prompt)
  for _ = 1, TRIES do
    local password = who:ask(prompt, SECRET)
    if password == "" then return nil end
    local refusal = password_refusal(password)
    if refusal then
      who:send(refusal)
    elseif who:ask(T("Confirm password: "), SECRET) == password then
      return password
    else
      who:send(T("The passwords do not match."))
    end
  end
  return nil
end

---@param session Session
---@param name string
local function sign_up(session, name)
  if not vocabulary.answer(text.trim(session:ask(T("Create $name? (y/n) ", name)))) then return end
  local password = choose_password(session, T("Password: "))
  if not password then return session:send(T("No account was made.")) end
  local player, reason = session:sign_up(name, password)
  if not player then session:send(REFUSALS[reason] or reason) end
end

---@param session Session
---@param name string
local function log_in(session, name)
  for _ = 1, TRIES do
    local password = session:ask(T("Password: "), SECRET)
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
  local name, exists = mud.account(typed)
  -- An account may be older than the game's language.
  if word == "guest" or GUESTS[word] and not exists then
    if mud.game().guests == false then return session:send(NO_GUESTS) end
    session:enter_as_guest(GUEST)
    return
  end
  if word == "quit" or vocabulary.english(word) == "quit" and not exists then return session:close() end
  if exists then return log_in(session, name) end
  local refusal = signal.ask("bad_name", name)
  if refusal then return session:send(refusal) end
  sign_up(session, name)
end)

-- GMCP's Char.Login is the same dialogue in one message. It is in this file so that a
-- game which replaces the dialogue is rid of both.

supports.on_listed("char.login", function(session, may_log_in)
  if not may_log_in or session.login_offered then return end
  session.login_offered = true
  session:gmcp("Char.Login.Default", {
    type = { "password-credentials" },
    guests = mud.game().guests ~= false,
    sign_up = true,
    min_password_length = mud.game().min_password_length,
  })
end)

---Returns the sentence for a player who is about to be turned away, or nil.
---@param player Player
---@return string?
local function ban_refusal(player)
  local name = mud.lower(mud.characters(player)[1].name) -- a ban is on the account
  for _, ban in ipairs(mud.bans()) do
    if ban.target == name then return text.trim((mud.game().ban_message or "") .. " " .. ban.reason) end
  end
  return nil
end

---Logs a session in, or returns why not.
---@param session Session
---@param typed string the account's name
---@param password string
---@param create boolean
---@return string? refusal
local function use_credentials(session, typed, password, create)
  if signal.ask("before_login", session, typed:lower()) then return T("That did not log you in.") end
  if typed:lower() == "guest" and not create then
    if mud.game().guests == false then return NO_GUESTS end
    session:enter_as_guest(GUEST)
    return nil
  end
  local name, exists = mud.account(typed)
  if create and exists then return T("That name is taken. Please choose another.") end
  if not create and not exists then return T("There is no account with that name.") end
  if password == "" then return T("A password is needed.") end
  local refusal = create and (signal.ask("bad_name", name) or password_refusal(password))
  if refusal then return refusal end
  local player, reason = (create and session.sign_up or session.log_in)(session, name, password)
  if reason == "wrong" then session.wrong_passwords = (session.wrong_passwords or 0) + 1 end
  if not player then return REFUSALS[reason] or reason end
  return ban_refusal(player)
end

mud.on("gmcp", function(session, name, data, may_log_in)
  if name:lower() ~= "char.login.credentials" or not session.login_offered or type(data) ~= "table" then return end
  local typed = data.guest == true and "guest" or type(data.account) == "string" and text.trim(data.account) or ""
  local password, create = type(data.password) == "string" and data.password or "", data.create == true
  -- A client with nothing stored sends these, and its player types instead.
  if typed == "" and password == "" and not create then return end
  local refusal
  if may_log_in then
    refusal = use_credentials(session, typed, password, create)
  else
    refusal = session.player and T("You are logged in already.") or T("Another login is under way. Finish that first.")
  end
  session:gmcp("Char.Login.Result", { success = not refusal, message = refusal or T("You are logged in.") })
  if may_log_in and refusal and session.wrong_passwords == TRIES then session:close() end
end)

mud.command("password", function(player)
  if player.guest then return player:send(T("Guests have no password. Reconnect with a name to make an account.")) end
  local old = player:ask(T("Current password: "), SECRET)
  local new = choose_password(player, T("New password: "))
  if not new then return player:send(T("Your password is unchanged.")) end
  local changed, reason = player:change_password(old, new)
  player:send(changed and T("Your password is changed.")
    or (REFUSALS[reason] or reason) .. " " .. T("Your password is unchanged."))
end)

mud.command("quit", function(player)
  local detained = signal.ask("detained", player)
  if detained then return player:send(detained) end
  player:send(T("Goodbye."))
  player.session:close()
end)

pages.add("Account", "password", T("password: change your password."))
pages.add("Account", "quit",
  T("quit: leave the game. Everything is saved as it happens, so you return where you were."))
