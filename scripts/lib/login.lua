-- The greeting, signing up, logging in and out, and passwords.
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local passwords = require("lib.util.passwords")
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
-- The engine has told the session of these.
local TOLD = { closed = true, invite = true }
local NO_GUESTS = T("This game has no guests. Type a name to make an account.")

mud.on("connect", function(session)
  local game = mud.game()
  if not signal.ask("greeting", session) then
    session:send(game.greeting or T("Welcome to {bold}$game{/}.", game.name))
    session:send(T('Type your name, or "guest" to look around. For a screen reader, type "screenreader".'))
  end
  local notice = mud.access().staff_only
  if notice then session:send(notice) end
end)

---Returns why an account cannot have a new password, or nil.
---@param password string
---@param name string
---@return string?
local function password_refusal(password, name)
  local game = mud.game()
  if mud.width(password) < game.min_password_length then
    return T("A password needs at least $least characters.", game.min_password_length)
  end
  if game.refuse_obvious_passwords and passwords.obvious(password, handles.word(name)) then
    return T("That password is too easy to guess. A few unrelated words make a good one.")
  end
  return nil
end

---Returns why nobody can sign up, or nil.
---@return string?
local function closed_refusal()
  local access = mud.access()
  if access.staff_only or access.registration ~= "closed" then return access.staff_only end
  return mud.game().closed_message or T("This game is not taking new accounts.")
end

---@param name string
---@return boolean
local function is_staffs(name)
  for _, reserved in ipairs(mud.game().reserved_names or {}) do
    if handles.key(reserved) == handles.key(name) then return true end
  end
  return mud.reserved(name)
end

---Reports whether a name of several words would be misread in a command, or in what others are shown.
---@param name string
---@return boolean
local function is_misread(name)
  local first, last = mud.lower(name):match("^(%S+) .-(%S+)$")
  if not first then return false end
  return RESERVED_COMMANDS[vocabulary.english(first)] or RESERVED[first] and first ~= "the"
    or handles.key(name) == "screenreader"
    or last == "yes" or last:find("^%d+[smhdw]$") ~= nil -- as in "@delete-account Bob yes" and "@ban Bob 7d"
end

---Returns the name in use that a new one could pass for, or nil.
---@param name string
---@return string?
local function lookalike(name)
  local spellings = { name }
  if mud.game().spaces_in_names then
    for _, gap in ipairs({ "", "_", "-" }) do
      spellings[#spellings + 1] = name:gsub("[ _-]+", gap)
    end
  end
  for _, spelling in ipairs(spellings) do
    -- In many fonts a capital I is an l, so AIice would pass for Alice.
    for _, each in ipairs({ spelling:sub(1, 1) .. spelling:sub(2):gsub("I", "l"), spelling }) do
      local alike, exists = mud.account(each)
      if exists then return alike end
    end
  end
  return nil
end

---Returns why a new account cannot have a name, or nil.
---@param name string? as mud.account gives it
---@return string?
local function name_refusal(name)
  local _, spaces = (name or ""):gsub(" ", "")
  if not name or mud.width(name) < 2 or mud.width(name) > 20 or spaces >= handles.MOST_WORDS then
    if mud.game().spaces_in_names then
      return T("A name is 2 to 20 letters from one alphabet, in up to four words. Digits may follow the first letter.")
    end
    return T("A name is one word of 2 to 20 letters, from one alphabet. Digits may follow the first.")
  end
  local word = handles.key(name)
  local stem = word:match("^(%D*)%d*$")
  local is_guests = GUESTS[stem] or stem == mud.lower(GUEST)
  if RESERVED[word] or RESERVED_COMMANDS[vocabulary.english(word)] or is_guests or is_staffs(name)
    or is_misread(name) then
    return T("That name is reserved. Please choose another.")
  end
  local alike = lookalike(name)
  return alike and T("That name looks too much like $name. Please choose another.", alike) or nil
end

signal.on("bad_name", name_refusal)

---Asks for a new password twice. Returns nil if the player gives up.
---@param who Player|Session
---@param prompt string
---@param name string the account's
---@return string?
local function choose_password(who, prompt, name)
  for _ = 1, TRIES do
    local password = who:ask(prompt, SECRET)
    if password == "" then return nil end
    local refusal = password_refusal(password, name)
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

---Returns "" if the player gives up.
---@param session Session
---@return string
local function ask_for_invitation(session)
  return text.trim(session:ask(mud.game().invite_prompt or T("Invitation code: ")))
end

---@param session Session
---@param name string
local function sign_up(session, name)
  if not vocabulary.answer(text.trim(session:ask(T("Create $name? (y/n) ", name)))) then return end
  local code
  if mud.access().registration == "invite" then
    session:send(T("New accounts need an invitation. If you have none, just press Enter."))
    code = ask_for_invitation(session)
  end
  local password = code ~= "" and choose_password(session, T("Password: "), name)
  for try = 1, password and TRIES or 0 do
    local player, reason = session:sign_up(name, password, code)
    if player then return end
    if not TOLD[reason] then return session:send(REFUSALS[reason] or reason) end
    code = reason == "invite" and try < TRIES and ask_for_invitation(session) or ""
    if code == "" then break end
  end
  session:send(T("No account was made."))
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
  local closed = closed_refusal()
  if closed then return session:send(T("There is no account with that name.") .. " " .. closed) end
  local refusal = signal.ask("bad_name", name)
  if refusal then return session:send(refusal) end
  sign_up(session, name)
end)

-- GMCP's Char.Login is the same dialogue in one message. It is in this file so that a
-- game which replaces the dialogue is rid of both.

supports.on_listed("char.login", function(session, may_log_in)
  if not may_log_in or session.login_offered then return end
  session.login_offered = true
  local access = mud.access()
  session:gmcp("Char.Login.Default", {
    type = { "password-credentials" },
    guests = mud.game().guests ~= false and not access.staff_only,
    sign_up = not closed_refusal(),
    invite = access.registration == "invite" or nil,
    min_password_length = mud.game().min_password_length,
  })
end)

---Returns the sentence for a player who is about to be turned away, or nil.
---@param player Player
---@return string?
local function entry_refusal(player)
  local name = handles.key(mud.characters(player)[1].name) -- a ban is on the account
  for _, ban in ipairs(mud.bans()) do
    if ban.target == name then return text.trim((mud.game().ban_message or "") .. " " .. ban.reason) end
  end
  return player.role == "player" and mud.access().staff_only or nil
end

---Logs a session in, or returns why not.
---@param session Session
---@param typed string the account's name
---@param password string
---@param create boolean
---@param code string an invitation's
---@return string? refusal
local function use_credentials(session, typed, password, create, code)
  if signal.ask("before_login", session, typed:lower()) then return T("That did not log you in.") end
  if typed:lower() == "guest" and not create then
    if mud.game().guests == false then return NO_GUESTS end
    session:enter_as_guest(GUEST)
    return mud.access().staff_only
  end
  local name, exists = mud.account(typed)
  if create and closed_refusal() then return closed_refusal() end
  if create and exists then return T("That name is taken. Please choose another.") end
  if not create and not exists then
    session:log_in(typed, password) -- which fails, and is logged as a guess
    return T("There is no account with that name.")
  end
  if password == "" then return T("A password is needed.") end
  local refusal = create and (signal.ask("bad_name", name) or password_refusal(password, name))
  if refusal then return refusal end
  local player, reason = (create and session.sign_up or session.log_in)(session, name, password, code)
  if reason == "wrong" then session.wrong_passwords = (session.wrong_passwords or 0) + 1 end
  if TOLD[reason] then return closed_refusal() or mud.game().bad_invite_message or reason end
  if not player then return REFUSALS[reason] or reason end
  return entry_refusal(player)
end

mud.on("gmcp", function(session, name, data, may_log_in)
  if name:lower() ~= "char.login.credentials" or not session.login_offered or type(data) ~= "table" then return end
  local typed = data.guest == true and "guest" or type(data.account) == "string" and text.trim(data.account) or ""
  local password, create = type(data.password) == "string" and data.password or "", data.create == true
  -- A client with nothing stored sends these, and its player types instead.
  if typed == "" and password == "" and not create then return end
  local refusal
  if may_log_in then
    refusal = use_credentials(session, typed, password, create, type(data.invite) == "string" and data.invite or "")
  else
    refusal = session.player and T("You are logged in already.") or T("Another login is under way. Finish that first.")
  end
  session:gmcp("Char.Login.Result", { success = not refusal, message = refusal or T("You are logged in.") })
  if may_log_in and refusal and session.wrong_passwords == TRIES then session:close() end
end)

mud.command("password", function(player)
  if player.guest then return player:send(T("Guests have no password. Reconnect with a name to make an account.")) end
  local old = player:ask(T("Current password: "), SECRET)
  local new = choose_password(player, T("New password: "), mud.characters(player)[1].name)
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

pages.add("Account", "password", T("password: change your password.") .. "\n"
  .. T('To delete your account, see "help delete-account".'))
pages.add("Account", "quit",
  T("quit: leave the game. Everything is saved as it happens, so you return where you were."))
