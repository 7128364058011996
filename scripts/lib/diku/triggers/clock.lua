-- The events "random", "time" and "timer". A zone has one timer for them, while a player is in it.
local machine = require(".machine")
local pulse = require("lib.util.pulse")
local signal = require("lib.util.signal")
local systems = require(".systems")
local world = require(".world")

local SECONDS = 13
-- Of a zone's things, one tick asks only so many.
local MOST_ASKED = 2000
local LATER = { later = true }
local NONE = {}

---By zone: the room that has its timer, and the hour of its last tick.
local ticking = mud.store("lib/trigger clocks")

---Returns what has triggers in a zone: rooms, what is in them, and what is carried there.
---@param room Entity
---@param players Player[]
---@return Entity[]
local function owners_near(room, players)
  local owners, seen = {}, {}
  local function add_from(place)
    for _, one in ipairs(#owners < MOST_ASKED and world.with_triggers(place) or NONE) do
      owners[#owners + 1] = one
    end
  end
  local function add_room(place)
    if not place or seen[place] then return end
    seen[place] = true
    if place.triggers then owners[#owners + 1] = place end
    add_from(place)
    for _, creature in ipairs(place:things_with("creature", 20) or NONE) do
      add_from(creature)
    end
  end
  for _, player in ipairs(players) do
    add_room(player.location)
    add_from(player)
  end
  for _, id in ipairs(world.rooms_with(room)) do
    add_room(mud.get(id))
  end
  return owners
end

local room_kind = mud.extend("mud/room")

---@param zone string
function room_kind:trigger_tick(zone)
  local players, clock = world.players_in(zone), ticking:get(zone)
  if not (players[1] and clock) then
    ticking:set(zone, nil)
    return self:cancel("trigger_tick")
  end
  local hour, now = math.floor(systems.time().hour), mud.now()
  local struck = hour ~= clock.hour and { time = hour }
  if struck then clock.hour = hour end
  for _, owner in ipairs(owners_near(self, players)) do
    if owner.trigger_expires and owner.trigger_expires <= now then
      owner.trigger_expires = nil
      machine.fire(owner, "timer", NONE, LATER)
    end
    if struck then machine.fire(owner, "time", struck, LATER) end
    machine.fire(owner, "random", NONE, LATER)
  end
end

---@param room Entity
local function start(room)
  local zone = world.zone(room)
  local clock = ticking:get(zone)
  if clock and clock.room and pulse.has_timer(clock.room, "trigger_tick") then return end
  ticking:set(zone, { room = room, hour = math.floor(systems.time().hour) })
  room:every(SECONDS, "trigger_tick", zone)
end

mud.on("move", function(who, from, to)
  if who.is_player and to and to.is_room and not (from and world.zone(from) == world.zone(to)) then start(to) end
end)

signal.on("joined", function(player)
  if player.location and player.location.is_room then start(player.location) end
end)

-- A reload may have turned triggers on, or changed a room's area.
mud.on("load", function()
  for _, player in ipairs(mud.players()) do
    if player.location and player.location.is_room then start(player.location) end
  end
end)
