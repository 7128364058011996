-- The events that programs have and other triggers do not. Each comes once the thing is done.
local machine = require("..triggers.machine")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local LATER = { later = true }
local fire = machine.fire

-- The events of the thing in each action.
local HANDLING = {
  get = { "got" }, drop = { "dropped" }, wear = { "used", "worn" }, remove = { "removed" }, eat = { "used" },
  drink = { "used" },
}

rules.after("get drop wear remove eat drink", function(action)
  local who, thing = action.actor, action.thing
  if not mud.get(who) then return end
  local room = action.name == "drop" and who.location
  for _, event in ipairs(mud.get(thing) and thing.triggers and HANDLING[action.name] or {}) do
    fire(thing, event, { actor = who })
  end
  if room and room.triggers then fire(room, "dropped", { actor = who, object = thing }) end
end)

rules.after("give sell", function(action)
  local thing, event = mud.get(action.thing), action.name == "give" and "received" or "bought"
  if thing and action.target.triggers then fire(action.target, event, { actor = action.actor, object = thing }) end
end)

rules.action("cast")
rules.after("cast", function(use)
  local item = mud.get(use.thing)
  -- A potion is drunk and a pill is eaten.
  if not (item and item.triggers) or item.potion or item.pill then return end
  fire(item, "used", { actor = use.actor, victim = type(use.target) == "userdata" and use.target or nil })
end)

signal.on("did", function(who, action, target)
  if (action == "look" or action == "read") and mud.get(target) then fire(target, "examined", { actor = who }) end
end)

rules.after("attack", function(attack)
  if attack.target.triggers then fire(attack.target, "attacked", { actor = attack.actor }, LATER) end
end)

-- This one comes first, while a player is still in the room.
rules.before("die", function(death)
  local victim = death.actor
  if not fire(death.room, "died", { actor = victim }) then return end
  if not mud.get(victim) then return false end
  death.killer = mud.get(death.killer) or victim
end)

rules.action("position")
rules.after("position", function(change)
  if mud.get(change.target) then fire(change.target.location, change.position, { actor = change.target }) end
end)
