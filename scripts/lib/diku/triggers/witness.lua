-- The event "act": creatures notice what happens near them, in the words that their triggers expect.
--
-- Nobody reads these sentences. They are only matched against a trigger's words, so they stay in English.
local directions = require("lib.util.directions")
local machine = require(".machine")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local witness = {}

---@param room Entity?
---@return boolean
local function attended(room)
  return room ~= nil and machine.listeners(room, "act")[1] ~= nil
end

---Tells the creatures in a room of a line.
---@param room Entity
---@param line string
---@param facts { actor: Entity?, victim: Entity?, object: Entity? }
---@param to_victim string? what the victim is told instead
function witness.tell(room, line, facts, to_victim)
  for i, creature in ipairs(machine.listeners(room, "act", facts.actor)) do
    if i > machine.MOST_ANSWERING then break end
    facts.arg = mud.plain(creature == facts.victim and to_victim or line)
    machine.fire(creature, "act", facts)
  end
end

---@param step Deed
function witness.walk(step)
  local who = step.actor
  if step.quiet then return end
  if attended(step.from) then
    witness.tell(step.from, who.name .. " leaves " .. step.direction .. ".", { actor = who })
  end
  if mud.get(who) and attended(step.to) then witness.tell(step.to, who.name .. " has arrived.", { actor = who }) end
end

---@param who Entity
---@param room Entity
---@param words string
function witness.speech(who, room, words)
  if not (mud.get(who) and attended(room)) then return end
  witness.tell(room, who.name .. " says, '" .. words .. "'", { actor = who })
end

signal.on("gestured", function(who, line, target, to_target)
  if mud.get(who) and attended(who.location) then
    witness.tell(who.location, line, { actor = who, victim = target }, to_target)
  end
end)

rules.after("get drop put give wear eat drink", function(action)
  local who, thing = mud.get(action.actor), mud.get(action.thing)
  if not (who and thing and attended(who.location)) then return end
  local line = ("%s %ss %s."):format(who.name, action.name, thing.name)
  -- Later, since the library has not finished with the thing.
  for i, creature in ipairs(machine.listeners(who.location, "act", who)) do
    if i > machine.MOST_ANSWERING then break end
    machine.fire(creature, "act", { actor = who, object = thing, arg = mud.plain(line) }, { later = true })
  end
end)

local DONE = { open = "opened", close = "closed" }

rules.after("open close", function(action)
  local beyond = action.direction and directions.destination(action.target, action.direction)
  if not attended(beyond) then return end
  local door = action.target.doors[action.direction] or {}
  local line = ("%s is %s from the other side."):format(mud.capital(door.name or "the door"), DONE[action.name])
  witness.tell(beyond, line, {})
end)

signal.on("joined", function(player)
  local room = player.location
  if attended(room) then witness.tell(room, player.name .. " has entered the game.", { actor = player }) end
end)

mud.on("part", function(player, reason)
  local room = reason == "quit" and player.location or nil
  if attended(room) then witness.tell(room, player.name .. " has left the game.", { actor = player }) end
end)

return witness
