-- Follows a list of timed steps: in full where a player is, and by reckoning where none is or was.
local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local signal = require("lib.util.signal")
local ways = require("lib.rpg.story.ways")

local timetable = {}

-- A timer may fire this much early, as it counts whole milliseconds.
timetable.EARLY = 0.002
-- Catching up leaves the last moment to the timers. Even they do not show what is long overdue.
local LAST_MOMENT, LONG_OVERDUE = 1, 30
local NONE = {}

---A step through an exit, or a stop in one room.
---@class Beat
---@field from string the id of the room where it starts
---@field to string
---@field wait number seconds after the beat before
---@field direction string? of a step
---@field stop table? of a stop
---@field hour number? before which it does not happen

---@class Plan
---@field beats Beat[]
---@field place { at: integer, due: number, late: number? } stored: the next beat, its time, and how far that is behind
---@field options WalkOptions
---@field lap number? the seconds that a round takes, if it goes round
---@field day number? the seconds in a day, if a beat has an hour
---@field midnight number?
---@field perform fun(creature: Entity, stop: table, room: Entity, seen: boolean)?

---Returns the first time, from some time on, that it is a certain hour.
---@param plan Plan|table
---@param hour number
---@param time number
---@return number
function timetable.next_hour(plan, hour, time)
  return time + (plan.midnight + hour * plan.day / 24 - time + 0.01) % plan.day - 0.01
end

---Returns the beat after one, its time, and how late that is. One who is late for an hour does not wait for the next.
---@param plan Plan|table
---@param at integer
---@param due number
---@param late number
---@return integer at
---@return number due
---@return number late
function timetable.following(plan, at, due, late)
  at = plan.lap and at % #plan.beats + 1 or at + 1
  local beat = plan.beats[at]
  if not beat then return at, due, late end
  due = due + beat.wait
  if not beat.hour then return at, due, late end
  local hour = timetable.next_hour(plan, beat.hour, due - late)
  return at, math.max(due, hour), math.max(0, due - hour)
end

---Puts the next beat off until some time, unless it is later already.
---@param plan Plan
---@param time number
function timetable.delay(plan, time)
  local place = plan.place
  if time <= place.due then return end
  if plan.day then place.late = ((place.late or 0) + time - place.due) % plan.lap end
  place.due = time
end

---Returns when a plan next does anything in a room or next door. With no room, it is when the plan ends.
---@param plan Plan
---@param room Entity?
---@return number?
function timetable.due(plan, room)
  local near = {}
  if room then near[room.id] = true end
  for _, to in pairs(room and room.exits or NONE) do
    near[tostring(to)] = true
  end
  local beats, at, due, late = plan.beats, plan.place.at, plan.place.due, plan.place.late or 0
  for _ = 1, #beats do
    local beat = beats[at]
    if not beat then break end
    if near[beat.from] or near[beat.to] then return due end
    at, due, late = timetable.following(plan, at, due, late)
  end
  return not room and due or nil
end

---@param beat Beat
---@param due number
---@param live boolean
---@return boolean
local function is_seen(beat, due, live)
  if not live or mud.now() - due > LONG_OVERDUE then return false end
  local from, to = mud.get(beat.from), mud.get(beat.to)
  return from ~= nil and from:player_count() > 0 or to ~= nil and to:player_count() > 0
end

---Passes the beats that nobody saw and no script needs the creature for. Returns the room that they end in.
---@param creature Entity
---@param plan Plan
---@param horizon number
---@param live boolean
---@return Entity
local function reckon(creature, plan, horizon, live)
  local place, options, here = plan.place, plan.options, creature.location
  local at, due, late = place.at, place.due, place.late or 0
  -- The last whole round is kept, so that it leaves its doors as they would be.
  if plan.lap then due = due + math.max(0, math.floor((horizon - due) / plan.lap) - 1) * plan.lap end
  while due <= horizon do
    local beat = plan.beats[at]
    if not beat or beat.from ~= here.id or is_seen(beat, due, live) or beat.stop and beat.stop.run then break end
    if beat.stop then
      plan.perform(creature, beat.stop, here, false)
    else
      local to = ways.leads(creature, here, beat.direction, options)
      if not to or to.id ~= beat.to then break end
      if options.shuts == false and directions.closed_door(here, beat.direction) then
        ways.set_door(creature, here, beat.direction, "open", true)
      end
      here = to
    end
    at, due, late = timetable.following(plan, at, due, late)
  end
  place.at, place.due, place.late = at, due, late
  return here
end

---Plays the next beat with the creature in place.
---@param creature Entity
---@param plan Plan
---@param seen boolean
---@return "again"|"barred"
local function play(creature, plan, seen)
  local place, beat = plan.place, plan.beats[plan.place.at]
  -- After a stall it goes on from now, and does not hurry to make up the time.
  if seen and mud.now() - place.due > LAST_MOMENT / 2 then timetable.delay(plan, mud.now()) end
  -- The place moves on first, as hooks may look at it.
  local at, due, late = place.at, place.due, place.late or 0
  place.at, place.due, place.late = timetable.following(plan, at, due, late)
  if beat.stop then
    plan.perform(creature, beat.stop, creature.location, seen)
  elseif not ways.take(creature, beat.direction, plan.options) and mud.get(creature) then
    place.at, place.due, place.late = at, due, late
    timetable.delay(plan, mud.now() + plan.options.pace)
    return "barred"
  end
  return "again"
end

---Does what is due of a plan, up to the first thing that runs a game's scripts. Those may change anything, so then
---it returns "again", and the caller must look at the creature afresh.
---@param creature Entity
---@param plan Plan
---@param live boolean
---@return "again"|"done"|"astray"|"barred"|nil
function timetable.follow(creature, plan, live)
  local place, horizon = plan.place, mud.now() + (live and timetable.EARLY or -LAST_MOMENT)
  if not plan.beats[place.at] then return "done" end
  if place.due > horizon then return nil end
  if fight.foe(creature) or signal.ask("occupied", creature) then
    return timetable.delay(plan, mud.now() + plan.options.pace)
  end
  local here = reckon(creature, plan, horizon, live)
  if here ~= creature.location then
    creature:move(here)
    return "again"
  end
  local beat = plan.beats[place.at]
  if not beat then return "done" end
  if place.due > horizon then return nil end
  if beat.from ~= here.id then return "astray" end
  return play(creature, plan, is_seen(beat, place.due, live))
end

return timetable
