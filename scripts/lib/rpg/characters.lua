-- Several characters for one account: commands to list, make, play and delete them.
local act = require("lib.util.act")
local choices = require("lib.rpg.creation.choices")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")
local wording = require("lib.rpg.shared.wording")

local T, N, later = language.text, language.plural, language.later

local USUAL_MOST, USUAL_WAIT = 5, 3600
local REFUSALS = {
  guest = later("Guests have no account. Reconnect with a name to make one."),
  invalid = later("That cannot be a name."),
  taken = later("That name is taken. Please choose another."),
  full = later("Your account has no room for another character."),
  unknown = later("You have no such character."),
  playing = later("You are playing that character now."),
  first = later("That character has your account's name, so it cannot be deleted."),
  wrong = later("Wrong password."),
  throttled = later("There have been too many wrong passwords. Please try again in a minute."),
  busy = later("The server is busy with other logins. Please try again in a moment."),
}

---@param character Player
---@return string
local function about(character)
  local parts = { T("level $level", vitals.level(character)) }
  parts[#parts + 1] = type(character.race) == "string" and wording.title("race", character.race) or nil
  parts[#parts + 1] = type(character.class) == "string" and wording.title("class", character.class) or nil
  if character.creation_progress then parts = { T("unfinished") } end
  if character.session then parts[#parts + 1] = T("playing now") end
  return table.concat(parts, ", ")
end

---@param player Player
---@return Choice[]
local function listed(player)
  local list = {}
  for i, character in ipairs(mud.characters(player)) do
    list[i] = { name = character.name, value = character, desc = about(character) }
  end
  return list
end

---Returns another of a player's characters, or tells them why not.
---@param player Player
---@param typed string
---@return Player?
local function other_called(player, typed)
  if player.guest then return player:send(T(REFUSALS.guest)) end
  local choice, reason = choices.pick(listed(player), typed)
  if not choice then return player:send(reason .. "\n" .. choices.show(listed(player), player)) end
  if choice.value == player then return player:send(T(REFUSALS.playing)) end
  return choice.value
end

---@param player Player
---@param other Player
local function switch(player, other)
  local switched, reason = mud.switch_character(player, other)
  if not switched then return player:send(T(REFUSALS[reason])) end
  -- It is the same screen.
  other.terminal_choices = player.terminal_choices
  -- An answer to what another character was told would show whose that is.
  player.session.told_by, player.session.reply_command = nil, nil
  player:send(T("You are now $name.", other.name))
end

---@param player Player
local function list(player)
  if player.guest then return player:send(T(REFUSALS.guest)) end
  player:send(T("Your characters:") .. "\n" .. choices.show(listed(player), player, "character play") .. "\n"
    .. T('Type "character play", "character new" or "character delete", and a name.'))
end

mud.command("characters", list)
mud.command("character", list)

mud.command("character play <name>", function(player, args)
  local other = other_called(player, args.name)
  if not other then return end
  local detained = signal.ask("detained", player)
  if detained then return player:send(detained) end
  switch(player, other)
end)

---Returns why a player may not make a character of some name, or nil.
---@param player Player
---@param typed string
---@return string?
local function refusal_to_make(player, typed)
  if player.guest then return T(REFUSALS.guest) end
  local most = mud.game().max_characters or USUAL_MOST
  if #mud.characters(player) >= most then
    return N("An account may have only $n character.", "An account may have only $n characters.", most)
  end
  local name, taken = mud.account(typed)
  if taken then return T(REFUSALS.taken) end
  return signal.ask("bad_name", name) or not name and T(REFUSALS.invalid) or signal.ask("detained", player)
end

mud.command("character new <name>", function(player, args)
  local refusal = refusal_to_make(player, args.name)
  if refusal then return player:send(refusal) end
  local answer = text.trim(player:ask(T("Create $name? (y/n) ", (mud.account(args.name)))))
  if not vocabulary.answer(answer) then return player:send(T("No character was made.")) end
  refusal = refusal_to_make(player, args.name) -- others have played meanwhile
  if refusal then return player:send(refusal) end
  local other, reason = mud.add_character(player, args.name)
  if not other then return player:send(T(REFUSALS[reason])) end
  switch(player, other)
end)

---Returns why a character may not be deleted yet, or nil. The wait keeps a character from being made, misused and
---gone before an admin can ask whose it is.
---@param character Player
---@return string?
local function refusal_to_delete(character)
  if character == mud.characters(character)[1] then return T(REFUSALS.first) end
  local played = character.characters_played_at
  local left = played and played + (mud.game().character_delete_wait or USUAL_WAIT) - mud.now() or 0
  if left <= 0 then return nil end
  return N("$name was played too lately to be deleted. Try again in $n minute.",
    "$name was played too lately to be deleted. Try again in $n minutes.", math.ceil(left / 60), character.name)
end

mud.command("character delete <name>", function(player, args)
  local other = other_called(player, args.name)
  if not other then return end
  local refusal = refusal_to_delete(other)
  if refusal then return player:send(refusal) end
  local name, played = other.name, other.characters_played_at
  player:send(T("This destroys $name for good, with all that they carry. To keep them, just press Enter.", name))
  if other.bank_balance then player:send(T("Their $balance gold in the bank goes too.", other.bank_balance)) end
  local password = player:ask(T("Password: "), { secret = true })
  if password == "" then return player:send(T("Nothing was deleted.")) end
  if not mud.get(other) then return player:send(T(REFUSALS.unknown)) end
  local deleted, reason = mud.delete_character(player, other, password)
  if not deleted then return player:send(T(REFUSALS[reason]) .. "\n" .. T("Nothing was deleted.")) end
  if played then signal.emit("audit", player, T("deleted their character $name.", name)) end
  player:send(T("$name is deleted.", name))
end)

mud.command("@characters <name>", function(admin, args)
  local player = mud.player(args.name)
  if not player then return admin:send(T("There is no player of that name.")) end
  local all = listed(player)
  admin:send(T("The characters of the account $name:", all[1].name) .. "\n" .. choices.show(all, admin, "@examine"))
end, { role = "admin" })

-- A mute is the account's, so a character that was made after it has it too.
signal.on("joining", function(player)
  for _, other in ipairs(mud.characters(player)) do
    if other.mute_ends and other.mute_ends > (player.mute_ends or 0) then player.mute_ends = other.mute_ends end
  end
end)

signal.on("joined", function(player)
  local all = mud.characters(player)
  if player ~= all[1] then player.characters_played_at = mud.now() end -- a crash raises no "part"
  if all[2] then
    player:send(N('You have $n other character. Type "characters".', 'You have $n other characters. Type "characters".',
      #all - 1))
  end
end)

mud.on("part", function(player, reason)
  if player.characters_played_at then player.characters_played_at = mud.now() end
  local room = player.location
  if reason == "switch" and room and room:player_count() <= (mud.game().crowd or 0) then
    act.others(room, later("$player leaves the game."), player)
  end
end)

pages.add("Account", "characters", T([[
characters: list your account's characters. They share its password, and one plays at a time.
character new <name>: make another, and play it.
character play <name>: change to one. You can also log in with its name.
character delete <name>: destroy one for good.]]), { "character" })
pages.add("Moderating", "@characters", T([[
@characters <name>: list the characters of the account that has that one.
@mute, @kick, @ban and @grant reach the whole account, by any of its names.]]), nil, "admin")
