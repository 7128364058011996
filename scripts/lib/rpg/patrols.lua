-- Creatures that walk a round of stops by a timetable, and cost nothing where no player is.
--
-- A creature's place in its round is stored in the field patrols_place.
local agenda = require("lib.rpg.paths.agenda")
local audience = require("lib.rpg.story.audience")
local hunts = require("lib.rpg.paths.hunts")
local lines = require("lib.rpg.story.lines")
local names = require("lib.rpg.story.names")
local paths = require("lib.rpg.paths")
local pulse = require("lib.util.pulse")
local routes = require("lib.rpg.patrols.routes")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local timetable = require("lib.rpg.paths.timetable")
local walks = require("lib.rpg.paths.walks")
local ways = require("lib.rpg.story.ways")

local patrols = {}

local MOST_STOPS, MOST_WALKERS, MOST_IN_COPIES, MOST_TURNS = 200, 20, 1000, 1000
-- For one that is off its route: how far it looks for the way back, and how long it waits if there is none.
local ROOMS_BACK, RETRY_SECONDS = 2000, 60
local NONE = {}

local PATROL = {
  stops = "table!", pace = "number", doors = '"open"|"closed"|"locked"|"any"', hidden = "boolean", shuts = "boolean",
  avoid = "string",
}
local STOP = {
  room = "string!", pause = "number", hour = "number", say = "string", act = "string", command = "string",
  door = "string", state = '"open"|"closed"|"locked"', scene = "string", run = "function",
}

local defined = {}

---@param what string
---@param stop table
local function check_stop(what, stop)
  shape(what, stop, STOP)
  names.check_range(what, stop, "pause", 0.1)
  names.check_range(what, stop, "hour", 0, 24)
  if (stop.door == nil) ~= (stop.state == nil) then error(what .. " needs both door and state, or neither", 0) end
  lines.check(what, stop.say, { creature = true })
  lines.check(what, stop.act, { creature = true }, true)
  names.want(what, "room", stop.room)
  names.want(what, "scene", stop.scene)
end

---Gives a round to every creature of a kind.
---@param id string
---@param patrol table
function patrols.define(id, patrol)
  if type(id) ~= "string" then error("patrols.define takes the id of a creature, and a table", 2) end
  local what = ("the patrol of %q"):format(id)
  if defined[id] then error(what .. " is defined twice", 2) end
  shape(what, patrol, PATROL)
  names.check_range(what, patrol, "pace", 0.1)
  names.check_list("the stops of " .. what, patrol.stops, MOST_STOPS)
  local stops = {}
  for i, stop in ipairs(patrol.stops) do
    stops[i] = type(stop) == "string" and { room = stop } or stop
    check_stop(("stop %d of %s"):format(i, what), stops[i])
  end
  names.want("a patrol", "thing", id)
  defined[id] = true
  routes.add(id, walks.with({ stops = stops }, walks.with(patrol, { pace = 5 })))
end

---Does what a stop calls for. Of one that nobody saw, only what lasts is done.
---@param creature Entity
---@param stop table
---@param room Entity
---@param seen boolean
local function perform(creature, stop, room, seen)
  if stop.door then ways.set_door(creature, room, stop.door, stop.state, not seen) end
  if seen then
    local cast, awake = { creature = creature }, audience.heeds(creature)
    if stop.act and awake then lines.act(room, stop.act, cast) end
    if stop.say and awake then creature:say(lines.words(stop.say, cast)) end
    if stop.command and not creature:perform(stop.command) then
      mud.warn(("the patrol of %q has the command %q, which nothing takes"):format(creature.definition, stop.command))
    end
    if names.scenes[stop.scene] and awake and mud.get(creature) then names.scenes[stop.scene](cast, room) end
  end
  if stop.run and mud.get(creature) then stop.run(creature, seen) end
end

---Returns the route of a creature's kind, or of the nearest kind that it inherits from.
---@param creature Entity
---@return Route?
local function route_of(creature)
  local id = creature.definition
  while id and not routes.of[id] do
    id = (mud.definition(id) or NONE).is
  end
  return routes.of[id]
end

---Returns the place at which a creature takes up a route: the next stop with an hour, or else where it stands.
---@param creature Entity
---@param route Route
---@return table
local function first_place(creature, route)
  local now, at, due = mud.now(), nil, nil
  for i, beat in ipairs(route.beats) do
    local time = beat.hour and timetable.next_hour(route, beat.hour, now)
      or not route.day and beat.from == creature.location.id and now + (beat.stop and 0 or route.options.pace)
    if time and (not due or time < due) then at, due = i, time end
  end
  return { outline = route.outline, at = at or 1, due = due or now, moved = now }
end

---Returns a creature's plan, unless it is not patrolling. One that is new, or whose route is, gets a place.
---@param creature Entity
---@return Plan?
local function plan_of(creature)
  local able = mud.get(creature) and not creature.patrols_off and creature.location and creature.location.is_room
  local route = able and not creature.pet_owner and route_of(creature)
  route = route and routes.for_creature(route, creature)
  if not route then return nil end
  if (creature.patrols_place or NONE).outline ~= route.outline then
    creature.patrols_place = first_place(creature, route)
  end
  return walks.with({ place = creature.patrols_place, perform = perform }, route)
end

---Returns the room that a creature must get back to, if it has left its route.
---@param creature Entity
---@param plan Plan
---@return string?
local function way_back(creature, plan)
  local id = plan.beats[plan.place.at].from
  return creature.location.id ~= id and id or nil
end

---@param creature Entity
---@param plan Plan
---@param room Entity?
local function walk_back(creature, plan, room)
  local options = walks.with({ rooms = ROOMS_BACK }, plan.options)
  if not (room and walks.begin(creature, room, options, plan.place.moved)) then
    plan.place.moved = mud.now() + RETRY_SECONDS
  end
end

---@param creature Entity
---@param live boolean
local function advance(creature, live)
  if creature.paths_hunt then hunts.advance(creature, false) end
  for _ = 1, MOST_TURNS do
    walks.advance(creature, live)
    local plan = plan_of(creature)
    if not plan or creature.paths_walk or creature.paths_hunt then return end
    local back = way_back(creature, plan)
    if back and plan.place.moved + plan.options.pace > mud.now() + timetable.EARLY then return end
    if back then
      walk_back(creature, plan, mud.get(back))
    elseif timetable.follow(creature, plan, live) ~= "again" then
      return
    end
  end
end

---@param creature Entity
---@param room Entity
---@return number?
local function due(creature, room)
  local plan = plan_of(creature)
  if not plan then return nil end
  if creature.paths_hunt then return creature.paths_hunt.ends end
  if creature.paths_walk then return walks.due(creature) end
  if way_back(creature, plan) then return plan.place.moved + plan.options.pace end
  return timetable.due(plan, room)
end

local crowded = {}

---Returns the creatures that walk a route in the same instance as a room, or like it in none.
---@param route Route
---@param room Entity
---@return Entity[]
local function walkers_of(route, room)
  local walkers, limit = {}, room.instance_of and MOST_IN_COPIES or MOST_WALKERS + 1
  for _, creature in ipairs(mud.instances(route.id, { limit = limit })) do
    if (creature.location or NONE).instance_of == room.instance_of then walkers[#walkers + 1] = creature end
    if walkers[MOST_WALKERS + 1] then break end
  end
  return walkers
end

---@param room Entity
---@return Entity[]
local function near(room)
  local found, listed = room:things_with("patrols_place", MOST_WALKERS) or {}, {}
  local passing = routes.near[(room.stands_for or room).id]
  if not passing then return found end
  if room:player_count() > 0 then pulse.start(room) end -- to notice those that a reset or a script makes later
  for _, creature in ipairs(found) do
    listed[creature] = true
  end
  for _, route in ipairs(passing) do
    local walkers = walkers_of(route, room)
    if table.remove(walkers, MOST_WALKERS + 1) and not crowded[route] then
      crowded[route] = true
      mud.warn(("only %d of the kind %q can patrol at once"):format(MOST_WALKERS, route.id))
    end
    for _, creature in ipairs(walkers) do
      if not listed[creature] then found[#found + 1], listed[creature] = creature, true end
    end
  end
  return found
end

agenda.add({ name = "patrol", near = near, due = due, advance = advance })

mud.on("move", function(who, _, to)
  if not who.patrols_place then return end
  who.patrols_place.moved = mud.now()
  if to and to:player_count() > 0 then pulse.start(to) end
end)

---Has a round go on from the time at which a walk or a hunt ended.
---@param creature Entity
---@param outcome string
---@param _ Entity?
---@param time number
local function resume(creature, outcome, _, time)
  local plan = creature.patrols_place and plan_of(creature)
  if not plan then return end
  plan.place.moved = outcome == "blocked" and mud.now() + RETRY_SECONDS or time
  timetable.delay(plan, time + plan.options.pace)
end

signal.on("walk_ended", resume)
signal.on("hunt_ended", resume)
signal.on("pet_released", function(creature) resume(creature, "stopped", nil, mud.now()) end)

---Takes a creature off its round, where it has got to.
---@param creature Entity
function patrols.stop(creature)
  paths.stop(creature)
  creature.patrols_off = true
  creature:reset("patrols_place")
end

---Puts a creature back on its round.
---@param creature Entity
function patrols.start(creature)
  if not route_of(creature) then error(("%s has no patrol that runs"):format(creature.definition), 2) end
  creature:reset("patrols_off")
  plan_of(creature)
  agenda.arm(creature.location)
end

return patrols
