-- The events that time brings. A zone has one timer for them, while a player is in it.
local machine = require(".machine")
local pulse = require("lib.util.pulse")
local signal = require("lib.util.signal")
local systems = require(".systems")
local world = require(".world")

local clock = {}

-- Of a zone's things, one tick asks only so many.
local MOST_ASKED = 2000
local LATER = { later = true }
local NONE = {}

---By zone: the room that has its timer, and when it last ticked.
local ticking = mud.store("lib/trigger clocks")

---@type { event: string, seconds: number }[]
local beats = {}
local shortest = math.huge

---Has an event fired again and again on all that is in a zone with a player.
---@param seconds number
---@param event string
function clock.beat(seconds, event)
  beats[#beats + 1] = { event = event, seconds = seconds }
  shortest = math.min(shortest, seconds)
end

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

---@param owner Entity
local function expire(owner)
  if not (owner.trigger_expires and owner.trigger_expires <= mud.now() + 0.01) then return end
  owner.trigger_expires = nil
  machine.fire(owner, "timer", NONE, LATER)
end

---Has the event "timer" fired in a while, or never. Set where no player is, it waits for one to come.
---@param owner Entity
---@param seconds number?
function clock.set_timer(owner, seconds)
  owner.trigger_expires = seconds and mud.now() + seconds
  owner:cancel("trigger_expire")
  if seconds and world.watched(owner) then owner:after(seconds, "trigger_expire") end
end

---Returns the events that have fallen due since a zone's last tick, each with its facts. The facts of "time" say
---whether the hour has just struck, and how many were missed with nobody there.
---@param state table
---@return { [1]: string, [2]: table }[]
local function events_due(state)
  local due, now, hour = {}, mud.now(), math.floor(systems.time().hour)
  if state.missed or hour ~= state.hour then
    due[1] = { "time", { time = hour, struck = hour ~= state.hour, missed = state.missed } }
  end
  for _, beat in ipairs(beats) do
    if beat.seconds == shortest or math.floor(now / beat.seconds) ~= math.floor((state.at or now) / beat.seconds) then
      due[#due + 1] = { beat.event, NONE }
    end
  end
  state.hour, state.at, state.missed = hour, now, nil
  return due
end

mud.extend("mud/thing", { trigger_expire = expire })
local room_kind = mud.extend("mud/room", { trigger_expire = expire })

---@param zone string
function room_kind:trigger_tick(zone)
  local players, state = world.players_in(zone), ticking:get(zone)
  if not (players[1] and state and state.room == self) then return self:cancel("trigger_tick") end
  local due = events_due(state)
  for _, owner in ipairs(owners_near(self, players)) do
    expire(owner)
    for _, event in ipairs(due) do
      machine.fire(owner, event[1], event[2], LATER)
    end
  end
end

---@param room Entity
local function start(room)
  local zone = world.zone(room)
  local state = ticking:get(zone) or NONE
  if state.room and pulse.has_timer(state.room, "trigger_tick") then return end
  local hour, away = math.floor(systems.time().hour), (mud.now() - (state.at or 0)) / systems.hour_seconds
  local missed = away >= 23 and 24 or (hour - state.hour) % 24
  ticking:set(zone, { room = room, hour = hour, at = mud.now(), missed = state.missed or missed > 0 and missed or nil })
  room:every(shortest, "trigger_tick", zone)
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

return clock
