-- The world as triggers see it, in any language: by number, by zone and by name.
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local directions = require("lib.util.directions")
local room_of = require("lib.util.room_of")

local world = {}

-- Of a heap or a herd, triggers see only the newest.
local MOST_SEEN = 600
local MOST_IN_ALL = 50
local RELIST_SECONDS = 30
local NONE = {}

---@alias OwnerKind "mob"|"obj"|"room"

---@param entity Entity
---@return OwnerKind
function world.kind(entity)
  return entity.is_room and "room" or (entity.creature or entity.is_player) and "mob" or "obj"
end

---Returns the number that ends an id such as "mob/3060", or -1.
---@param entity Entity
---@return integer
function world.number(entity)
  return tonumber((entity.trigger_form or entity.definition):match("/(%d+)$")) or -1
end

---@param number number|string
---@return Entity?
function world.room(number)
  return mud.get("room/" .. number)
end

---Returns the other rooms that a room's exits lead to, each once.
---@param room Entity
---@return Entity[]
function world.neighbours(room)
  local rooms, seen = {}, { [room] = true }
  for _, way in ipairs(directions.of(room)) do
    local beyond = directions.destination(room, way)
    if beyond and not seen[beyond] then rooms[#rooms + 1], seen[beyond] = beyond, true end
  end
  return rooms
end

---Returns what names a room's zone: its area, or else the room itself.
---@param room Entity
---@return string
function world.zone(room)
  return room.area or room.id
end

-- By zone, the players who have been there lately, as a list and a set. It spares each zone from reading everyone who
-- is online. A rollback does not undo it, so it is only a list of those to ask, and is made afresh now and then.
---@type table<string, table>
local visitors, listed_at = {}, nil

---@param player Entity
local function note_visitor(player)
  local zone = player.is_player and player.location and world.zone(player.location)
  if not zone then return end
  local list = visitors[zone] or {}
  if not list[player] then list[#list + 1], list[player] = player, true end
  visitors[zone] = list
end

mud.on("move", note_visitor)
mud.on("resume", note_visitor)
mud.on("join", note_visitor)

---@param zone string
---@param most integer?
---@return Player[]
function world.players_in(zone, most)
  if not listed_at or math.abs(mud.now() - listed_at) > RELIST_SECONDS then
    visitors, listed_at = {}, nil
    for _, player in ipairs(mud.players()) do
      note_visitor(player)
    end
    listed_at = mud.now()
  end
  local found = {}
  for _, player in ipairs(visitors[zone] or NONE) do
    local room = mud.get(player) and player.session and player.location
    if room and world.zone(room) == zone then found[#found + 1] = player end
    if #found == most then break end
  end
  return found
end

---Reports whether a player is in the zone where something is.
---@param entity Entity
---@return boolean
function world.watched(entity)
  local room = room_of(entity)
  return room ~= nil and (room:player_count() > 0 or world.players_in(world.zone(room), 1)[1] ~= nil)
end

---@type table<string, string[]>
local zone_rooms = {}

---Returns the ids of a zone's rooms. It looks through the hundreds around this one's number, until one has none.
---@param room Entity
---@return string[]
function world.rooms_with(room)
  local zone, number = world.zone(room), world.number(room)
  if number < 0 or not room.area then return { room.id } end
  if zone_rooms[zone] then return zone_rooms[zone] end
  local ids = {}
  for step = -100, 100, 200 do
    local first = number - number % 100 + math.max(step, 0)
    repeat
      local before = #ids
      for n = first, first + 99 do
        local other = world.room(n)
        if other and other.area == zone then ids[#ids + 1] = other.id end
      end
      first = first + step
    until #ids == before
  end
  zone_rooms[zone] = ids
  return ids
end

---Returns the creatures and players in a room: the players first, and the newest first.
---@param room Entity
---@return Entity[]
function world.people(room)
  local people = {}
  for _, list in ipairs({ room:players(), room:things_with("creature", MOST_SEEN) }) do
    for i = #list, math.max(1, #list - MOST_SEEN), -1 do
      people[#people + 1] = list[i]
    end
  end
  return people
end

---Returns those in a room whom "all" means.
---@param room Entity?
---@return Entity[]
function world.everyone(room)
  local people = room and world.people(room) or NONE
  return { unpack(people, 1, math.min(#people, MOST_IN_ALL)) }
end

---Returns the objects in a place that are not worn, the newest first.
---@param place Entity
---@return Entity[]
function world.objects(place)
  local objects, all = {}, place:things()
  for i = #all, math.max(1, #all - MOST_SEEN), -1 do
    if not (all[i].creature or carry.worn(all[i])) then objects[#objects + 1] = all[i] end
  end
  return objects
end

---@param place Entity
---@return Entity[]
function world.with_triggers(place)
  return place:things_with("triggers", MOST_SEEN) or NONE
end

---A name that the script itself has means a creature if it can, so that no player can take its place by choosing
---that name. One that came from a player means a player first.
---@param place Entity?
---@param name string
---@param kind OwnerKind
---@param typed boolean? whether the name came from a player
---@return Entity?
function world.named_in(place, name, kind, typed)
  if not place then return nil end
  local found, fits = mud.named(place, name)
  local best, best_fit = nil, 0
  for i, one in ipairs(found or NONE) do
    local fit = fits[i] + (one.is_player and (typed and 0.5 or -2.5) or 0)
    if world.kind(one) == kind and fit >= best_fit then best, best_fit = one, fit end
  end
  return best
end

---@type table<string, string[]>
local zone_mobs = {}

---Returns the kinds of creature that a zone resets, or that share the hundred of a room.
---@param room Entity
---@return string[]
local function mobs_of(room)
  local zone, number = world.zone(room), world.number(room)
  if zone_mobs[zone] then return zone_mobs[zone] end
  local kinds, seen = {}, {}
  local function add(id)
    local fields = id and not seen[id] and definitions.fields(id)
    if fields and fields.creature then kinds[#kinds + 1], seen[id] = id, true end
  end
  for _, entry in ipairs((definitions.fields(zone) or NONE).resets or NONE) do
    add(entry.spawn)
  end
  for n = number - number % 100, number - number % 100 + 99 do
    add("mob/" .. n)
  end
  zone_mobs[zone] = kinds
  return kinds
end

---Finds someone by name: in a room, among the creatures of its zone, or among the players who are online.
---@param room Entity?
---@param name string
---@param typed boolean? as for named_in
---@return Entity?
function world.someone(room, name, typed)
  local near, player = world.named_in(room, name, "mob", typed), mud.player(name)
  player = player and player.session and player or nil
  if near and near.creature or typed and (near or player) then return near or player end
  for _, id in ipairs(room and mobs_of(room) or NONE) do
    local found = mud.fit(name, definitions.fields(id)) > 1 and mud.instances(id, { limit = 1 })[1]
    if found then return found end
  end
  return near or player
end

return world
