-- Channels: talk that reaches everyone who is tuned in, and is kept for a while.
local authors = require("lib.util.authors")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

mud.game({
  channels = {
    chat = { title = T("Anything at all") },
    newbie = { title = T("Questions, and answers") },
    staff = { title = T("Builders and admins"), role = "builder" },
  },
  channel_history = 100,
  guests_use_channels = false,
})

local RANKS = { player = 1, writer = 2, builder = 3, admin = 4 }
local SHOWN, KEPT_BYTES = 20, 1000
local SWITCHES = vocabulary.set("on off")
local NO_GUESTS = T("Guests can't use channels. Reconnect with a name to make an account.")

---Returns the channel of that name, if the player's role lets them know of it.
---@param player Player
---@param name string
---@return { title: string?, role: string? }?
local function channel_for(player, name)
  local channel = mud.game().channels[name]
  return channel and RANKS[mud.role(player)] >= RANKS[channel.role or "player"] and channel or nil
end

---@param player Player
---@return boolean
local function barred(player)
  return player.guest and not mud.game().guests_use_channels
end

---@param player Player
---@param name string
---@return boolean
local function tuned_in(player, name)
  local left = player.channels_left
  return not (left and left[name])
end

---Shows a line to those of some players who are tuned in, and keeps it.
---@param name string
---@param players Player[]
---@param said { speaker: Player?, name: string, text: string, time: number }
---@return string line without colour
---@return Player[] hearers
local function broadcast(name, players, said)
  local game, hearers = mud.game(), {}
  local guests = game.guests_use_channels
  for _, other in ipairs(players) do
    if (guests or not other.guest) and tuned_in(other, name) then hearers[#hearers + 1] = other end
  end
  local line = mud.fmt("{cyan}[%s]{/} %s: %s", name, said.name, said.text)
  mud.send(hearers, mud.indent(line))

  local history = mud.store("lib/channel/" .. name)
  history:add(said)
  local extra = math.min(history:count() - game.channel_history, 10)
  for _, old in ipairs(extra > 0 and history:page({ limit = extra }) or {}) do
    history:set(old.key, nil)
  end
  return mud.plain(line), hearers
end

---@param player Player
---@param name string
---@param words string
local function speak(player, name, words)
  if speech.silenced(player) then return end
  if #words > KEPT_BYTES then
    return player:send(T("That is too long for a channel. The limit is $most bytes.", KEPT_BYTES))
  end
  if not tuned_in(player, name) then return player:send(T('You have left that channel. Type "$channel on".', name)) end
  if speech.winded(player, words) then return end
  local players = speech.hearers(player, mud.players(mud.game().channels[name].role))
  local said = { time = mud.now(), speaker = player, name = player.name, text = words }
  local line, hearers = broadcast(name, players, said)
  signal.emit("spoken", name, player, line, hearers)
  signal.emit("chatted", name, player, words)
end

-- The speaker is outside the game. Listeners for "spoken" expect an entity, so that is not sent.
signal.on("relay", function(channel, name, words)
  local settings = mud.game().channels[channel]
  if not settings then return nil end
  local line, hearers = broadcast(channel, mud.players(settings.role), { time = mud.now(), name = name, text = words })
  mud.gmcp(hearers, "Comm.Channel.Text", { channel = channel, talker = name, text = line })
  return true
end)

---@param player Player
---@param name string
---@param count integer
local function recall(player, name, count)
  local lines = {}
  for _, item in ipairs(mud.store("lib/channel/" .. name):page({ reverse = true, limit = count })) do
    local said = item.value
    if not (said.speaker and signal.ask("ignores", player, said.speaker)) then
      local when = os.date("%H:%M", said.time)
      table.insert(lines, 1, mud.indent(mud.fmt("{cyan}[%s]{/} %s %s: %s", name, when, said.name, said.text)))
    end
  end
  player:send(lines[1] and table.concat(lines, "\n") or T("Nothing has been said on $channel.", name))
end

---Changes the name on what a player has said.
---@param player Player
---@param shown string
local function relabel(player, shown)
  for name in pairs(mud.game().channels) do
    -- No more than these are ever recalled.
    for _, item in ipairs(mud.store("lib/channel/" .. name):page({ reverse = true, limit = 100 })) do
      if item.value.speaker == player then item.value.name = shown end
    end
  end
end

mud.on("player_renamed", function(player) relabel(player, player.name) end)
mud.on("player_deleted", function(player) relabel(player, authors.deleted(player.name)) end)

-- Channels come from the settings, which are not known while files load.
mud.command("<line>", function(player, args)
  local name, words = text.first_word(args.line)
  if not channel_for(player, name) then return false end
  if barred(player) then return player:send(NO_GUESTS) end
  local switch = SWITCHES[mud.lower(words)]
  if words == "" then return recall(player, name, SHOWN) end
  if not switch then return speak(player, name, words) end
  player.channels_left = player.channels_left or {}
  player.channels_left[name] = switch == "off" or nil
  player:send(T(switch == "on" and "You join $channel." or "You leave $channel.", name))
end)

mud.command("history <channel>", function(player, args)
  local name = mud.lower(args.channel)
  if not channel_for(player, name) then return player:send(T('There is no such channel. Type "channels".')) end
  if barred(player) then return player:send(NO_GUESTS) end
  recall(player, name, 100)
end)

mud.command("channels", function(player)
  if barred(player) then return player:send(NO_GUESTS) end
  local lines = {}
  for _, name in ipairs(text.sorted_keys(mud.game().channels)) do
    local channel = channel_for(player, name)
    if channel then
      local mirror = signal.ask("mirrored", name)
      lines[#lines + 1] = T(tuned_in(player, name) and "$channel (on)" or "$channel (off)", name)
        .. (mirror and " " .. T("(also on $service)", mirror) or "")
        .. (channel.title and ": " .. channel.title or "")
    end
  end
  player:send(lines[1] and table.concat(lines, "\n") or T("This game has no channels."))
end)

signal.on("words", function(player, words, nearby)
  for name in pairs(nearby and mud.game().channels or {}) do
    if channel_for(player, name) then words[#words + 1] = name end
  end
end)

pages.add("Talking", "channels", T([[
channels: list them. Each is a command; for one called chat:
chat <text>: speak to everyone who has it on.
chat off, chat on: leave it, or come back.
chat: show what was said lately. "history chat" goes further back.]]), { "chat", "newbie", "history" })
