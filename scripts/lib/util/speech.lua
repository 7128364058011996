-- Who may speak, and who hears it.
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T = language.text

local speech = {}

---Words of more bytes than this draw on the speaker's allowance.
speech.LONG = 500
local BURST_BYTES, BYTES_PER_SECOND = 64 * 1024, 1024

---Reports whether a player is muted, and if so tells them.
---@param player Entity
---@return boolean
function speech.silenced(player)
  local reason = player.is_player and signal.ask("silenced", player)
  if reason then player:send(reason) end
  return reason and true or false
end

---Reports whether a player has used up their allowance for long messages, and if
---so tells them. Otherwise it counts these words. It keeps one speaker from
---filling the unread output of everyone who listens.
---@param player Entity
---@param words string
---@return boolean
function speech.winded(player, words)
  local session = #words > speech.LONG and player.is_player and player.session
  if not session then return false end
  local now = mud.now()
  local rested = math.max(session.speech_rested_at or now, now)
  local wait = rested - now - BURST_BYTES / BYTES_PER_SECOND
  if wait >= 0 then
    player:send(T("You are out of breath. Say less, or wait $time.", text.duration(math.floor(wait) + 1)))
    return true
  end
  session.speech_rested_at = rested + #words / BYTES_PER_SECOND
  return false
end

---Returns the players who ignore a speaker, by id, or nil if there are none.
---@param speaker Entity
---@return table<string, Player>?
function speech.deaf_to(speaker)
  return speaker.ignored_by and signal.ask("ignorers", speaker) or nil
end

---Returns those of players who do not ignore a speaker.
---@param speaker Entity
---@param players Player[]
---@return Player[]
function speech.hearers(speaker, players)
  local deaf, hearers = speech.deaf_to(speaker), {}
  if not deaf then return players end
  for _, player in ipairs(players) do
    if not deaf[player.id] then hearers[#hearers + 1] = player end
  end
  return hearers
end

---Sends a line to the speaker's room, but not to the speaker, other, or whoever ignores the speaker.
---@param speaker Entity
---@param line string
---@param other Entity?
function speech.echo(speaker, line, other)
  if not speaker.location then return end
  local hearers = {}
  if not speech.deaf_to(speaker) then return speaker.location:echo(line, { speaker, other }) end
  for _, player in ipairs(speech.hearers(speaker, speaker.location:players())) do
    if player ~= speaker and player ~= other then hearers[#hearers + 1] = player end
  end
  mud.send(hearers, line)
end

return speech
