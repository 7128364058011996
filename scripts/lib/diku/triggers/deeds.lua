-- What triggers do to the world, in any language. Each returns why it could not, or nothing.
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local fight = require("lib.util.fight")
local machine = require(".machine")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")
local world = require(".world")

local deeds = {}

-- A trigger that loads something again and again stops at these.
local MOST_ALIKE_IN_A_PLACE, MOST_HELD, MOST_CREATURES_OF_A_KIND = 50, 200, 100
local MOST_TRIGGERS, MOST_MEMORIES, MOST_PURGED = 20, 50, 600
-- In the machine's steps.
local LOAD_WORK, MOVE_WORK = 10, 20
local NONE = {}

---Makes a creature or an object.
---@param id string
---@param place Entity
---@return Entity?
---@return string? problem
function deeds.load(id, place)
  local fields = definitions.fields(id)
  if not fields then return nil, id .. " is not defined" end
  machine.spend(LOAD_WORK)
  if carry.cluttered(place) or not place.is_room and place:thing_count() >= MOST_HELD then
    return nil, place.id .. " is too full to take " .. id
  end
  local many = fields.creature and mud.instances(id, { limit = MOST_CREATURES_OF_A_KIND })[MOST_CREATURES_OF_A_KIND]
  if many or place:thing_count() >= MOST_ALIKE_IN_A_PLACE and carry.of_kind(place, id)[MOST_ALIKE_IN_A_PLACE] then
    return nil, "there are too many of " .. id .. " already"
  end
  return mud.spawn(id, place)
end

---Destroys a creature or an object, but never a player or the corpse that keeps their things.
---@param thing Entity
---@return string? problem
function deeds.purge(thing)
  if thing.is_player or thing.is_room then return "a player or a room cannot be purged" end
  if thing.rots_at and thing.owner or thing.combat_dying then return nil end
  local wearer = carry.worn(thing) and thing.location
  if thing.creature then fight.stop(thing) end
  thing:destroy()
  if wearer then stats.changed(wearer) end
end

---Puts an object in a room, unless that is full.
---@param thing Entity
---@param room Entity
function deeds.move(thing, room)
  if not (carry.cluttered(room) or thing.rots_at and thing.owner) then carry.move(thing, room) end
end

-- Or a creature that loads things could go on putting them away for ever.
rules.before("put", function(action)
  if not action.actor.is_player and action.target:thing_count() >= MOST_HELD then return false end
end)

---Purges all that is in a room.
---@param room Entity
---@param spared Entity
function deeds.clear(room, spared)
  for i, thing in ipairs(room:things()) do
    if i <= MOST_PURGED and mud.get(thing) and thing ~= spared then deeds.purge(thing) end
  end
end

---Purges what someone has that a name stands for, which may be "all" or "all.word".
---@param holder Entity
---@param name string in lower case
function deeds.junk(holder, name)
  local kind = name == "all" and "" or name:match("^all%.(.+)")
  for _, thing in ipairs(kind and holder:things() or { world.named_in(holder, name, "obj") }) do
    if not kind or kind == "" or mud.fit(kind, thing) > 0 then deeds.purge(thing) end
  end
end

---@type Entity?
local slipping

signal.on("skips_look", function(player)
  local skips = player == slipping
  slipping = nil
  return skips
end)

---Moves someone, and does not show them where they are.
---@param who Entity
---@param room Entity
function deeds.slip(who, room)
  slipping = who
  who:move(room)
  slipping = nil
end

---Takes someone to a room, out of any fight, and fires its event "enter".
---@param run Run
---@param who Entity
---@param room Entity
---@param unshown boolean? whether it is left to the script to show the room
function deeds.teleport(run, who, room, unshown)
  if not mud.get(who) or who.location == room then return end
  run.shown[who] = not unshown
  machine.spend(MOVE_WORK)
  if who.combat_foe then fight.stop(who) end
  if unshown then deeds.slip(who, room) else who:move(room) end
  if mud.get(who) and who.location == room then machine.fire(room, "enter", { actor = who, direction = "none" }) end
end

---Reports whether a line is only the "look" with which scripts follow a teleport. The library has shown the room.
---@param run Run
---@param who Entity
---@param line string
---@return boolean
function deeds.needless_look(run, who, line)
  if not (run.shown[who] and line:lower():find("^lo?o?k?%s*$")) then return false end
  run.shown[who] = nil
  return true
end

---Hurts someone with no fight, or heals them by a negative amount.
---@param who Entity
---@param amount number
---@param kind string? for the rules of "hurt"
function deeds.damage(who, amount, kind)
  if who.is_player and not who.session then return end
  if amount < 0 then vitals.heal(who, -amount) else fight.hurt(who, amount, nil, { kind = kind or "trigger" }) end
end

-- A thing that changes its form keeps these.
local KEPT = { triggers = true, trigger_variables = true, trigger_hours = true, is = true, was = true, gold = true,
  carries = true, equipment = true }

---Gives a thing the fields of another definition. It stays the same entity, with its triggers and contents.
---@param thing Entity
---@param id string
---@param keep_health boolean
---@return string? problem
function deeds.transform(thing, id, keep_health)
  local old, new = definitions.fields(thing.trigger_form or thing.definition) or NONE, definitions.fields(id)
  if not new then return id .. " is not defined" end
  local hp, max_hp = thing.creature and vitals.hp(thing), thing.max_hp
  for _, fields in ipairs({ old, new }) do
    for name, value in pairs(fields) do
      if not KEPT[name] and type(value) ~= "function" then thing[name] = new[name] end
    end
  end
  thing.trigger_form = id
  if thing.creature then
    thing.hp, thing.max_hp = keep_health and hp or nil, keep_health and max_hp or new.max_hp
  elseif carry.worn(thing) then
    stats.changed(thing.location)
  end
end

---@param owner Entity
---@param id string
---@return string? problem
function deeds.attach(owner, id)
  if owner.is_player then return "a player cannot have triggers" end
  if not definitions.fields(id) then return id .. " is not defined" end
  if machine.attached(owner, id) then return nil end
  local ids = { unpack(owner.triggers or NONE) }
  if #ids >= MOST_TRIGGERS then return owner.id .. " has too many triggers" end
  ids[#ids + 1] = id
  owner.triggers = ids
end

---Has a creature remember someone until they next meet, when it does a command or fires its event "memory".
---@param creature Entity
---@param who Entity
---@param command string or ""
function deeds.remember(creature, who, command)
  creature.trigger_memories = creature.trigger_memories or {}
  local count = 0
  for id in pairs(creature.trigger_memories) do
    count = count + 1
    if count >= MOST_MEMORIES then creature.trigger_memories[id] = nil end
  end
  creature.trigger_memories[who.id] = command
end

---Sets an entry in one of a room's tables by direction: "exits", "doors" or "exit_descs".
---@param room Entity
---@param field string
---@param direction string
---@param value any
function deeds.set_way(room, field, direction, value)
  if room[field] then
    room[field][direction] = value
  elseif value then
    room[field] = { [direction] = value }
  end
end

return deeds
