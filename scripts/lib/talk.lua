-- Saying, emoting and shouting.
local act = require("lib.util.act")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local T, later = language.text, language.later

local LONG, LONGEST_SHOUT = speech.LONG, 1000
-- Starting a line with this does what mud.indent does, without making another string.
local INDENT = mud.indent("")
local watched = rules.watched
local WORDED, SAYS = language.active, later('$a(speaker) says, "$words"')

local thing = mud.extend("mud/thing")

---Returns those who notice a speaker, and know who it is.
---@param speaker Entity
---@param players Player[]
---@return Player[]
local function aware_of(speaker, players)
  local aware = {}
  for _, player in ipairs(players) do
    local notices = not watched.notice or rules.allows("notice", { actor = player })
    if player == speaker or notices and sight.can_see(player, speaker) then aware[#aware + 1] = player end
  end
  return aware
end

---Speaks to the room. It works for creatures as for players.
---@param words string
function thing:say(words)
  if self.mute_ends and speech.silenced(self) or #words > LONG and speech.winded(self, words) then return end
  local action = watched.say and { actor = self, words = words }
  if action then
    if not rules.permits("say", action) then return end
    words = action.words
  end
  self:send(WORDED and INDENT .. T('You say, "$words"', words)
    or INDENT .. 'You say, "' .. words .. '"') -- not translated
  local room, is_player = self.location, self.is_player
  if not room then return end
  local line = WORDED and INDENT .. act.plain(SAYS, self, words)
    or INDENT .. (is_player and self.name or text.capital(self.name)) .. ' says, "' .. words .. '"' -- not translated
  local listeners = room:gmcp_players()
  if watched.see or watched.notice then
    narrate.speech(self, SAYS, mud.indent(words))
    listeners = listeners and aware_of(self, listeners)
  elseif self.ignored_by then
    speech.echo(self, line)
  else
    room:echo(line, self)
  end
  if listeners then signal.emit("spoken", "say", self, line:sub(#INDENT + 1), speech.hearers(self, listeners)) end
  if action then rules.done("say", action) end
  -- Only players are answered, so that two creatures cannot talk to each other for ever.
  if not is_player then return end
  room:notify("on_say", self, words)
  if room:thing_count() > 0 then signal.emit("said", self, room, words) end
end

mud.command("say <text>", function(player, args) player:say(args.text) end)

-- The library's messages about a player go on with these.
local REPORTED = "arrives attacks buys drops fades gives has leaves locks puts says sells shouts takes tells unlocks "
  .. "wakes whispers"
local YOU = "you your"
-- TRANSLATORS: list the verbs that follow a player's name in the library's sentences, to mark emotes that start so.
local reported = mud.translate(REPORTED, "emote")
-- TRANSLATORS: list every form of these. An emote that has one is marked.
local you = mud.translate(YOU, "emote")
local ADDRESSING = {}
for word in (YOU .. " " .. (you or "")):gmatch("[^ ,]+") do
  ADDRESSING[#ADDRESSING + 1] = word
end

---Reports whether an emote could pass for something that has really happened.
---@param words string
---@return boolean
local function is_deceptive(words)
  local start = words:sub(1, 900)
  local function has(word, phrase) return mud.fit(word, phrase) > 1 end
  for _, word in ipairs(ADDRESSING) do
    if has(word, start) then return true end
  end
  local verb = text.first_word(start)
  return has(verb, REPORTED) or reported ~= nil and has(verb, reported)
end

local EMOTES = "$name(player)$deed"

mud.command("emote <text>", function(player, args)
  if not rules.permits("emote", { actor = player }) then return end
  if speech.silenced(player) or speech.winded(player, args.text) then return end
  local mark = player.is_player and is_deceptive(args.text) and "* " or ""
  local deed = (args.text:find("^'s ") and "" or " ") .. args.text
  local line = INDENT .. mark .. (player.is_player and player.name or text.capital(player.name)) .. deed
  player:send(line)
  if watched.see or watched.notice then
    narrate.speech(player, mark == "" and EMOTES or "* " .. EMOTES, mud.indent(deed))
  else
    speech.echo(player, line)
  end
  signal.emit("gestured", player, line)
end)

local PREFIXES = { ["'"] = "say ", ['"'] = "say ", [":"] = "emote " }

mud.command("<line>", function(player, args)
  local command = PREFIXES[args.line:sub(1, 1)]
  return command ~= nil and player:perform(command .. args.line:sub(2))
end)

mud.command("shout <text>", function(player, args)
  if not rules.permits("shout", { actor = player }) then return end
  if #args.text > LONGEST_SHOUT then
    return player:send(T("That is too long to shout. The limit is $most bytes.", LONGEST_SHOUT))
  end
  if speech.silenced(player) or speech.winded(player, args.text) then return end
  local line = T('$name(player) shouts, "$words"', player, args.text)
  local shown = INDENT .. line
  if speech.deaf_to(player) then mud.send(speech.hearers(player, mud.players()), shown) else mud.broadcast(shown) end
  local listeners = mud.gmcp_players()
  if listeners then signal.emit("spoken", "shout", player, line, speech.hearers(player, listeners)) end
end)

pages.add("Talking", "say", T("say <text> (or 'text): speak to everyone in the room."))
pages.add("Talking", "emote", T('emote <text> (or :text): act something out. "emote waves." shows "Alice waves."'))
pages.add("Talking", "shout", T("shout <text>: speak to everyone in the game."))
