-- Saying, emoting and shouting.
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local LONG, LONGEST_SHOUT = speech.LONG, 1000
-- Starting a line with this does what mud.indent does, without making another string.
local INDENT = mud.indent("")
local watched = rules.watched

local thing = mud.extend("mud/thing")

---Speaks to the room. It works for creatures as for players.
---@param words string
function thing:say(words)
  if self.mute_ends and speech.silenced(self) or #words > LONG and speech.winded(self, words) then return end
  local action = watched.say and { actor = self, words = words }
  if action then
    if not rules.permits("say", action) then return end
    words = action.words
  end
  self:send(INDENT .. 'You say, "' .. words .. '"')
  local room, is_player = self.location, self.is_player
  if not room then return end
  local line = INDENT .. (is_player and self.name or text.capital(self.name)) .. ' says, "' .. words .. '"'
  if self.ignored_by then speech.echo(self, line) else room:echo(line, self) end
  local listeners = room:gmcp_players()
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

---Reports whether an emote could pass for something that has really happened.
---@param words string
---@return boolean
local function is_deceptive(words)
  local start = words:sub(1, 900)
  local function has(word, phrase) return mud.fit(word, phrase) > 1 end
  return has((text.first_word(start)), REPORTED) or has("you", start) or has("your", start)
end

mud.command("emote <text>", function(player, args)
  if not rules.permits("emote", { actor = player }) then return end
  if speech.silenced(player) or speech.winded(player, args.text) then return end
  local mark = player.is_player and is_deceptive(args.text) and "* " or ""
  local doer = player.is_player and player.name or text.capital(player.name)
  local line = INDENT .. mark .. doer .. (args.text:find("^'s ") and "" or " ") .. args.text
  player:send(line)
  speech.echo(player, line)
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
    return player:send("That is too long to shout. The limit is " .. LONGEST_SHOUT .. " bytes.")
  end
  if speech.silenced(player) or speech.winded(player, args.text) then return end
  local doer = player.is_player and player.name or text.capital(player.name)
  local line = doer .. ' shouts, "' .. args.text .. '"'
  local shown = INDENT .. line
  if speech.deaf_to(player) then mud.send(speech.hearers(player, mud.players()), shown) else mud.broadcast(shown) end
  local listeners = mud.gmcp_players()
  if listeners then signal.emit("spoken", "shout", player, line, speech.hearers(player, listeners)) end
end)

pages.add("Talking", "say", "say <text> (or 'text): speak to everyone in the room.")
pages.add("Talking", "emote", 'emote <text> (or :text): act something out. "emote waves." shows "Alice waves."')
pages.add("Talking", "shout", "shout <text>: speak to everyone in the game.")
