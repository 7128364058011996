-- How the library tells of what players do and say.
local act = require("lib.util.act")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local narrate = {}

local watched = rules.watched

---Tells a player what they do to a thing, and the room. The others' sentence has the player as its first value.
---@param player Entity
---@param own string such as "You take $thing."
---@param others string such as "$name(player) takes $a(thing)."
---@param thing Named
---@param ... any
function narrate.deed(player, own, others, thing, ...)
  -- A game may have changed text.act, by which all of these were once worded.
  if text.act ~= text.usual_act and language.english and not mud.translate(own) then
    local verb, tail = own:match("^You (%a+) %$%l+(.*)%.$")
    if verb then return text.act(player, verb, thing, tail ~= "" and language.text(tail, ...) or nil) end
  end
  player:send(language.text(own, thing, ...))
  if player.location then act.others(player.location, others, player, thing, ...) end
end

---Does what act.others does, but leaves out those who ignore the speaker, who is the first value.
---@param speaker Entity
---@param sentence string
---@param ... any
function narrate.speech(speaker, sentence, ...)
  local room, other = speaker.location, ...
  if not room then return end
  if watched.see or watched.notice then
    return act.each(speech.hearers(speaker, room:players()), sentence, speaker, ...)
  end
  speech.echo(speaker, act.plain(sentence, speaker, ...), type(other) == "userdata" and other ~= speaker and other
    or nil)
end

return narrate
