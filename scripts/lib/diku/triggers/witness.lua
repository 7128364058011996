-- The event "act": creatures notice what happens near them, in the words that their triggers expect.
--
-- Nobody reads these sentences. They are only matched against a trigger's words, so they stay in English.
local directions = require("lib.util.directions")
local machine = require(".machine")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local systems = require(".systems")

local witness = {}

local LATER = { later = true }
-- What a line of a player's own words starts with.
local TYPED = mud.indent("")

---@class Sighting
---@field actor Entity?
---@field victim Entity?
---@field object Entity?
---@field also string? the line as other servers word it
---@field worded boolean? whether the actor chose its words

---Reports whether a phrase stands in a line as whole words.
---@param line string
---@param phrase string
---@return boolean
function witness.has_phrase(line, phrase)
  local first, last = line:find(phrase, 1, true)
  while first and phrase ~= "" do
    if not (line:sub(first - 1, first - 1) .. line:sub(last + 1, last + 1)):find("%w") then return true end
    first, last = line:find(phrase, first + 1, true)
  end
  return false
end

---Reports whether anything in a room waits for the event.
---@param room Entity?
---@return boolean
function witness.attended(room)
  return room ~= nil and (machine.has(room, "act") or machine.listeners(room, "act")[1] ~= nil)
end
local attended = witness.attended

---Tells a room, and what is in it, of a line.
---@param room Entity
---@param line string
---@param facts Sighting
---@param to_victim string? what the victim is told instead
---@param how Firing?
function witness.tell(room, line, facts, to_victim, how)
  for i, one in ipairs({ room, unpack(machine.listeners(room, "act", facts.actor)) }) do
    if i > machine.MOST_ANSWERING + 1 then break end
    facts.arg = mud.plain(one == facts.victim and to_victim or line)
    machine.fire(one, "act", facts, how)
  end
end

---Tells of something that the library has not finished with, so that triggers answer it afterwards.
---@param room Entity?
---@param who Entity
---@param deed string what follows their name
---@param object Entity?
local function saw(room, who, deed, object)
  if attended(room) then witness.tell(room, who.name .. deed, { actor = who, object = object }, nil, LATER) end
end

---@param step Deed
function witness.walk(step)
  local who, way = step.actor, step.direction
  if step.quiet or not (attended(step.from) or attended(step.to)) then return end
  local flying = systems.affected(who, "fly")
  local arrival = directions.arrival(way):gsub("th([ew]%a+t%.)$", "th-%1")
  witness.tell(step.from, who.name .. " leaves " .. way .. ".",
    { actor = who, also = flying and who.name .. " flys " .. way .. "." or nil })
  if not mud.get(who) then return end
  witness.tell(step.to, who.name .. " has arrived.", -- not translated
    { actor = who, also = who.name .. (flying and arrival:gsub("arrives", "flys in") or arrival) })
end

---@param who Entity
---@param room Entity
---@param words string
function witness.speech(who, room, words)
  if not (mud.get(who) and attended(room)) then return end
  witness.tell(room, who.name .. " says, '" .. words .. "'", { actor = who, worded = true })
end

---@param blow Deed
function witness.miss(blow)
  local line = ("%s's %s misses you."):format(blow.actor.name, blow.verb)
  machine.fire(blow.target, "act", { actor = blow.actor, victim = blow.target, arg = mud.plain(line) }, LATER)
end

signal.on("gestured", function(who, line, target, to_target)
  if mud.get(who) and attended(who.location) then
    witness.tell(who.location, line, { actor = who, victim = target, worded = line:sub(1, #TYPED) == TYPED }, to_target)
  end
end)

signal.on("did", function(who, action, target)
  if action ~= "look" or not (mud.get(target) and target.creature and attended(who.location)) then return end
  local start = who.name .. " looks at "
  witness.tell(who.location, start .. target.name .. ".", { actor = who, victim = target }, start .. "you.")
end)

-- Looking through a heap for witnesses is slow, so there only the first few things of an armful are noticed.
local HEAP, MOST_NOTICED, ARMFUL_SECONDS = 50, 10, 1
local armful = {}

---@param who Entity
---@return boolean
local function noticed(who)
  if not who.location or who.location:thing_count() <= HEAP then return true end
  if armful.who ~= who or mud.now() - armful.at > ARMFUL_SECONDS then
    armful = { who = who, at = mud.now(), size = 0 }
  end
  armful.size = armful.size + 1
  return armful.size <= MOST_NOTICED
end

rules.after("get drop put give wear eat drink", function(action)
  local who, thing = mud.get(action.actor), mud.get(action.thing)
  if not (who and thing and noticed(who) and attended(who.location)) then return end
  local verb = action.slot == "weapon" and "wield" or action.name
  local from = mud.get(action.from) and not action.from.is_room and " from " .. action.from.name or ""
  saw(who.location, who, (" %ss %s%s."):format(verb, thing.name, from), thing)
end)

local DONE = { open = "opened", close = "closed" }

rules.after("open close lock unlock", function(action)
  local who, way = action.actor, action.direction
  if not (mud.get(who) and mud.get(action.target)) then return end
  local name = (way and action.target.doors[way] or action.target).name or "the door"
  saw(who.location, who, (" %ss %s."):format(action.name, name))
  local beyond = way and DONE[action.name] and directions.destination(action.target, way)
  if beyond and attended(beyond) then
    witness.tell(beyond, ("%s is %s from the other side."):format(mud.capital(name), DONE[action.name]), {})
  end
end)

local POSTURES = {
  standing = " stands up.", sitting = " sits down.", resting = " sits down and rests.", -- not translated
  sleeping = " collapses into a deep sleep.", -- not translated
}

rules.action("position")
rules.after("position", function(change)
  local who = mud.get(change.target)
  if who and POSTURES[change.position] then saw(who.location, who, POSTURES[change.position]) end
end)

rules.before("flee", function(flight) flight.trigger_room = flight.actor.location end)
rules.after("flee", function(flight)
  saw(flight.trigger_room, flight.actor, " flees head over heels!") -- not translated
end)
rules.after("die", function(death) saw(death.room, death.actor, " is DEAD!!") end)

signal.on("joined", function(player)
  local room = player.location
  if not attended(room) then return end
  witness.tell(room, player.name .. " has entered the game.", { actor = player }) -- not translated
end)

local POSSESSIVES = { male = "his", female = "her", neutral = "its" }

mud.on("part", function(player, reason)
  local room = (reason == "quit" or reason == "lost") and player.location or nil
  if not attended(room) then return end
  local deed = reason == "quit" and "left the game."
    or "lost " .. POSSESSIVES[systems.sex(player)] .. " link." -- not translated
  witness.tell(room, player.name .. " has " .. deed, { actor = player })
end)

return witness
