-- The events that fire triggers, in any language, from the library's rules and signals.
local carry = require("lib.util.carry")
local commands = require(".commands")
local deeds = require(".deeds")
local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local machine = require(".machine")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local systems = require(".systems")
local witness = require(".witness")
local world = require(".world")

local MOST_ANSWERING = machine.MOST_ANSWERING
local LATER = { later = true }
local NONE = {}
local fire = machine.fire

---Fires an event on the things in a room, and reports whether none of them answered 0.
---@param room Entity
---@param event string
---@param facts table
---@param every boolean? whether each runs all its triggers, and not just the first
---@return boolean
local function all_allow(room, event, facts, every)
  local allowed, answered = true, 0
  local function each(result)
    allowed, answered = allowed and result ~= 0, answered + 1
    return every
  end
  for _, one in ipairs(machine.listeners(room, event, facts.actor)) do
    if answered >= MOST_ANSWERING or not (allowed or every) then break end
    if mud.get(one) and one.location == room then fire(one, event, facts, { each = each }) end
  end
  return allowed
end

---@param entity Entity
---@param place Entity?
---@return boolean
local function still_in(entity, place)
  return mud.get(entity) ~= nil and entity.location == place
end

-- A trigger that refuses has said why.
local function refuse() return false, "" end

---@param direction string?
---@return string
local function whence(direction)
  return (directions.named[direction or ""] or NONE).opposite or "none"
end

-- A room's event "enter" comes with the walker in it, but before they are shown it.
-- A later rule may refuse the walk, so it is remembered only for a moment.
local WALK_SECONDS = 0.5
local walk, walk_at = nil, 0

signal.on("skips_look", function(player)
  if not (walk and walk.actor == player) then return false end
  local step = walk
  walk = nil
  step.trigger_unshown = mud.get(step.to) == player.location and mud.now() - walk_at < WALK_SECONDS
  return step.trigger_unshown
end)

---Fires the event "enter" for a walk, and reports whether the walker is still in the room.
---@param step Deed
---@return boolean
local function admitted(step)
  local who, room = step.actor, step.to
  local refused = still_in(who, room) and fire(room, "enter", { actor = who, direction = whence(step.direction) }) == 0
  if refused and still_in(who, room) then
    fight.stop(who)
    deeds.slip(who, step.from)
  elseif step.trigger_unshown and mud.get(who) then
    who:perform("look")
  end
  return still_in(who, room)
end

rules.before("move", function(step)
  local who, from, to = step.actor, step.from, mud.get(step.to)
  if from.triggers or from:things_with("triggers", 1) then
    local facts = { actor = who, direction = step.direction }
    if not all_allow(from, "leave", facts) or fire(from, "leave", facts) == 0 then return refuse() end
  end
  if not still_in(who, from) then return refuse() end
  if not (to and (to.triggers or to:things_with("triggers", 1))) then return end
  -- Or a follower would get there first, and take the welcome that is meant for the leader.
  step.alone = true
  if who.is_player and machine.has(to, "enter") then walk, walk_at = step, mud.now() end
end)

---Has a creature act on its memory of someone, and forget them.
---@param creature Entity
---@param who Entity
local function recognise(creature, who)
  local memory = mud.get(creature) and mud.get(who) and creature.trigger_memories and creature.trigger_memories[who.id]
  if not memory then return end
  creature.trigger_memories[who.id] = nil
  if memory == "" then fire(creature, "memory", { actor = who }) else commands.perform(creature, memory) end
end

rules.after("move", function(step)
  local who, room = step.actor, step.to
  if room.triggers and not admitted(step) or not still_in(who, room) then return end
  witness.walk(step)
  if not (who.triggers or room.triggers or room:things_with("triggers", 1)) then return end
  local facts = { actor = who, direction = whence(step.direction) }
  local welcome = fire(who, "entry", NONE) ~= 0
  if welcome and still_in(who, room) then fire(room, "arrived", facts) end
  welcome = welcome and still_in(who, room) and all_allow(room, "greet", facts, true)
  welcome = welcome and still_in(who, room) and all_allow(room, "greet_all", facts, true)
  if not still_in(who, room) then return end
  if not welcome then
    fight.stop(who)
    return who:move(step.from)
  end
  for _, creature in ipairs(room:things_with("trigger_memories", MOST_ANSWERING) or NONE) do
    recognise(creature, who)
  end
  for _, other in ipairs(mud.get(who) and who.trigger_memories and world.people(room) or NONE) do
    recognise(who, other)
  end
end)

rules.after("say", function(action)
  local who, room = action.actor, action.actor.location
  if not (room and (room.triggers or room:things_with("triggers", 1))) then return end
  local facts = { actor = who, speech = action.words }
  all_allow(room, "speech", facts)
  fire(room, "speech", facts)
  witness.speech(who, room, action.words)
end)

-- The event of the thing in each action.
local HANDLING = { get = "get", drop = "drop", put = "drop", give = "give", wear = "wear", remove = "remove",
  eat = "consume", drink = "consume" }

rules.before("get drop put give wear remove eat drink", function(action)
  local who, thing, name = action.actor, action.thing, action.name
  local taker = name == "give" and action.target or name == "drop" and who.location
  if not (thing.triggers or taker and taker.triggers) then return end
  local place, room = thing.location, who.location
  local facts = { actor = who, victim = name == "give" and taker or nil, command = name }
  if fire(thing, HANDLING[name], facts) == 0 or not still_in(thing, place) then return refuse() end
  local refused = taker and fire(taker, taker.is_room and "drop" or "receive", { actor = who, object = thing }) == 0
  if refused or not (still_in(thing, place) and still_in(who, room)) then return refuse() end
  if action.target and not mud.get(action.target) then return refuse() end
end)

signal.on("wants", function(creature, _, giver)
  return creature.creature and (creature.triggers ~= nil or not giver.is_player) and not carry.full(creature)
end)
signal.on("wants_gold", function(creature) return machine.has(creature, "bribe") end)

rules.after("pay", function(action)
  fire(action.target, "bribe", { actor = action.actor, amount = action.amount })
end)

rules.before("open close lock unlock", function(action)
  local who, room = action.actor, action.actor.location
  if not room then return end
  local facts = { actor = who, cmd = action.name, direction = action.direction or "none" }
  local allowed = all_allow(room, "door", facts) and fire(room, "door", facts) ~= 0
  if not (allowed and still_in(who, room) and mud.get(action.target)) then return refuse() end
end)

rules.action("cast")
rules.before("cast", function(action)
  local who, target = action.actor, type(action.target) == "userdata" and action.target or nil
  local room = who.location
  if not (room and (room.triggers or target and target.triggers)) then return end
  local facts = { actor = who }
  facts.spellname, facts.spell = systems.spell_of(action)
  if target then facts[world.kind(target) == "mob" and "victim" or "object"] = target end
  if fire(room, "cast", facts) == 0 or target and fire(target, "cast", facts) == 0 then return refuse() end
  if not still_in(who, room) or target and not mud.get(target) then return refuse() end
end)

-- Blows by one fighter that come closer together than this are of one round.
local ROUND_SECONDS = 0.5
local last_fighter, last_blow_at = nil, 0

-- These come just after the round, so that they cannot take a fighter from under a blow.
rules.after("strike", function(blow)
  local who, foe, room = blow.actor, blow.target, blow.actor.location
  if foe.triggers and not blow.damage then witness.miss(blow) end
  if not (who.triggers or foe.triggers or room and room.triggers) then return end
  if who.id == last_fighter and mud.now() - last_blow_at < ROUND_SECONDS then return end
  last_fighter, last_blow_at = who.id, mud.now()
  fire(who, "fight", { actor = foe }, LATER)
  fire(foe, "hit_percent", { actor = who }, LATER)
  fire(room, "fight", { actor = who }, LATER)
end)

rules.before("hurt", function(action)
  local victim = action.actor
  if not (victim.triggers and action.by) then return end
  local facts = { actor = action.by, victim = victim, damage = action.amount, attacktype = action.kind }
  facts.usual = action.amount
  action.amount = fire(victim, "damage", facts) or action.amount
  if action.amount < 0 or not mud.get(victim) then return false end
end)

-- Before the corpse is made, so that what the trigger loads is in it.
rules.before("die", function(death)
  local victim = death.actor
  if not victim.triggers then return end
  fire(victim, "death", { actor = death.killer ~= victim and death.killer or nil })
  if not mud.get(victim) then return false end
  death.killer = mud.get(death.killer) or victim
end)

signal.on("joined", function(player)
  local room = player.location
  if not room then return end
  fire(room, "login", { actor = player })
  if still_in(player, room) then all_allow(room, "login", { actor = player }, true) end
end)

signal.on("spawned", function(thing)
  if not thing.triggers then return end
  if thing.trigger_hours then thing.trigger_expires = mud.now() + thing.trigger_hours * systems.hour_seconds end
  if not machine.has(thing, "load") then return end
  -- Not at once: a reset has yet to equip it, and a whole zone's triggers might not fit in its budget.
  thing.trigger_fresh = true
  thing:after(0, "trigger_load")
end)

signal.on("restocked", function(room)
  for _, id in ipairs(world.rooms_with(room)) do
    fire(mud.get(id), "reset", NONE, LATER)
  end
end)
