-- Mirrors channels and reports to Discord, and lets a bridge speak on those channels.
-- It does nothing until the game's settings ask.
local discord = require("lib.util.discord")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T, N = language.text, language.plural

-- With this many messages waiting, lines are left out, so that Discord never falls far behind.
local MOST_WAITING = 20
-- What one speaker may have mirrored. A line costs its bytes, and LINE_BYTES more.
local BURST_BYTES, BYTES_PER_SECOND, LINE_BYTES = 4000, 40, 40
local NAME_BYTES, BRIDGED_BYTES = 80, 1000
local NONE = {}

local notes = mud.store("lib/discord")

---@param setting any
---@return table
local function table_or_none(setting)
  return type(setting) == "table" and setting or NONE
end

---@param channel { role: string? }?
---@return boolean
local function is_public(channel)
  return channel ~= nil and (channel.role or "player") == "player"
end

---Returns a channel that all players hear and that is mirrored to a webhook, if there is one.
---@param webhook string
---@return string?
local function public_user(webhook)
  local game = mud.game()
  for name, other in pairs(table_or_none(game.discord_channels)) do
    if other == webhook and is_public(table_or_none(game.channels)[name]) then return name end
  end
  return nil
end

---Returns the webhook that a channel is mirrored to. Staff are never mirrored where players are.
---@param name string
---@return string?
local function webhook_of(name)
  local game = mud.game()
  local webhook, channel = table_or_none(game.discord_channels)[name], table_or_none(game.channels)[name]
  if type(webhook) ~= "string" or not channel or not is_public(channel) and public_user(webhook) then return nil end
  return webhook
end

---Counts a line against its speaker's allowance, or returns false if that is used up.
---@param player Player
---@param line string
---@return boolean
local function afford(player, line)
  local now = mud.now()
  -- Guests are free to make, so they share one allowance.
  local rested = math.max((player.guest and notes:get("guests") or player.lib_discord_rested_at) or now, now)
  if rested - now >= BURST_BYTES / BYTES_PER_SECOND then return false end
  rested = rested + (#line + LINE_BYTES) / BYTES_PER_SECOND
  if player.guest then notes:set("guests", rested) else player.lib_discord_rested_at = rested end
  return true
end

---@param webhook string
---@param line string
local function mirror(webhook, line)
  local key = "missed " .. webhook
  local missed = notes:get(key)
  if mud.webhook_backlog(webhook) >= MOST_WAITING then return notes:set(key, (missed or 0) + 1) end
  if missed then
    notes:set(key, nil)
    discord.post(webhook, discord.escape(N("($n line was left out.)", "($n lines were left out.)", missed)))
  end
  discord.post(webhook, line)
end

---Returns a webhook's name, if the operator has set it up. If not, builders heard as the game loaded.
---@param webhook any
---@return string?
local function usable(webhook)
  return type(webhook) == "string" and mud.webhook_backlog(webhook) and webhook or nil
end

-- The speaker is in the text and not in the message's username, which Discord limits, and which could
-- pass for a member's. So several speakers can also share a message.
signal.on("chatted", function(channel, player, words)
  local webhook = usable(webhook_of(channel))
  local escaped = webhook and discord.escape(words) or ""
  if escaped == "" then return end
  local line = ("\\[%s\\] **%s**: %s"):format(discord.escape(channel), discord.escape(player.name), escaped)
  if not afford(player, line) then return player:send(T("That was not passed on to Discord. Slow down a little.")) end
  mirror(webhook, line)
end)

signal.on("mirrored", function(channel)
  return usable(webhook_of(channel)) and "Discord"
end)

signal.on("reported", function(player, words, number)
  local webhook = usable(mud.game().discord_reports)
  if not webhook or public_user(webhook) then return end
  local heading = discord.escape(T("Report $number from $player", number, player))
  local line = ("**%s**: %s"):format(heading, discord.escape(words))
  if not player.guest or afford(player, line) then mirror(webhook, line) end
end)

mud.on("request", function(name, data, caller)
  if name ~= "discord/say" or caller ~= mud.game().discord_bridge then return nil end
  if type(data.channel) ~= "string" or type(data.name) ~= "string" or type(data.text) ~= "string" then
    return nil, "give channel, name and text, each as a string"
  end
  -- Nothing proves that a speaker on Discord is staff.
  if not (webhook_of(data.channel) and is_public(mud.game().channels[data.channel])) then
    return nil, "that is not a mirrored channel that all players hear"
  end
  -- The game's own lines come back through a bridge as a webhook's.
  if type(data.webhook_id) == "string" and data.webhook_id ~= "" then return { spoken = false } end
  local speaker = discord.clean(discord.cut(data.name, NAME_BYTES))
  local words = discord.clean(discord.cut(data.text, BRIDGED_BYTES))
  if speaker == "" or words == "" then return { spoken = false } end
  local namesake = mud.player(speaker)
  if namesake and signal.ask("silenced", namesake) then return { spoken = false } end
  -- No player's name can start so.
  return { spoken = signal.ask("relay", data.channel, "(Discord) " .. speaker, words) == true }
end)

---Warns of a setting that would mirror nothing. It never shows the value, which may be a URL by mistake.
---@param setting string
---@param webhook any
---@param private boolean
local function check(setting, webhook, private)
  if type(webhook) ~= "string" or not webhook:find("^[%l%d_-]+$") or #webhook > 40 then
    mud.warn(setting .. ' takes the name of a webhook, such as "lobby"; its URL belongs in mudd.toml')
  elseif not usable(webhook) then
    mud.warn(("%s does nothing, as mudd.toml has no [webhooks.%s]"):format(setting, webhook))
  elseif private and public_user(webhook) then
    mud.warn(("%s does nothing, as it is for staff and the channel %q has the same webhook; give it another"):format(
      setting, public_user(webhook)))
  end
end

mud.on("load", function()
  local game = mud.game()
  if game.discord_reports then check("discord_reports", game.discord_reports, true) end
  if not (game.discord_channels or game.discord_bridge) then return end
  if type(game.discord_channels) ~= "table" or game.discord_channels[1] then
    return mud.warn('discord_channels needs a webhook for each channel, such as { chat = "lobby" }')
  end
  if not mud.file("lib/channels.lua"):find('"chatted"', 1, true) then
    return mud.warn("discord_channels does nothing, as the game's own lib/channels.lua does not send \"chatted\"")
  end
  for _, name in ipairs(text.sorted_keys(game.discord_channels)) do
    local channel = table_or_none(game.channels)[name]
    if channel then
      check("discord_channels." .. name, game.discord_channels[name], not is_public(channel))
    else
      mud.warn(("discord_channels names %q, which is not a channel"):format(name))
    end
  end
end)
