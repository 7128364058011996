-- Turns the stops of patrols into timetables, and knows which patrols pass each room.
--
-- All of it follows from the files and the exits, so it is kept in locals and worked out again at each load.
local audience = require("lib.rpg.story.audience")
local definitions = require("lib.util.definitions")
local search = require("lib.rpg.paths.search")
local timetable = require("lib.rpg.paths.timetable")
local walks = require("lib.rpg.paths.walks")

local routes = {}

local MOST_BEATS, MOST_REMEMBERED = 400, 100
-- How many rooms are looked at for one patrol, and in one task before the other patrols are left to the next.
local ROOMS_EACH, ROOMS_AT_ONCE = 8000, 5000
local NONE = {}

---@class Route: Plan
---@field id string of the creature
---@field outline string differs whenever a creature's place in it would mean something else

---@type table<string, Route> by the creature's id
routes.of = {}
---@type table<string, Route[]> by the id of a room that they pass, or pass beside
routes.near = {}

local waiting, prepared = {}, 0

---@param id string
---@param patrol table
function routes.add(id, patrol)
  waiting[#waiting + 1] = { id = id, patrol = patrol }
end

---Returns the beats of one round, or nil and what is wrong.
---@param patrol table
---@param allowance { rooms: integer } counted down as rooms are looked at
---@return Beat[]?
---@return string? problem
local function beats_of(patrol, allowance)
  -- The state of a door must not change the route, or a restart could.
  local function known(_, from, direction)
    local door = from.doors and from.doors[direction]
    return patrol.hidden or not (type(door) == "table" and door.hidden)
  end
  local beats, wait = {}, 0
  for i, stop in ipairs(patrol.stops) do
    local ahead = patrol.stops[i % #patrol.stops + 1]
    local room, goal = mud.get(stop.room), mud.get(ahead.room)
    if not (room and goal) then return nil, "one of its rooms is missing" end
    if stop.door and not (room.doors and room.doors[stop.door]) then
      return nil, ("%s has no door %s"):format(room.id, stop.door)
    end
    beats[#beats + 1] = { from = room.id, to = room.id, wait = wait, stop = stop, hour = stop.hour }
    wait = stop.pause or patrol.pace
    local options = { doors = "any", hidden = true, avoid = patrol.avoid, through = known, rooms = allowance.rooms }
    local way, rooms, looked = search(room, goal, options)
    allowance.rooms = allowance.rooms - looked
    if not way then
      local problem = rooms == "far" and "it is too far from %s to %s" or "no way leads from %s to %s"
      return nil, problem:format(room.id, goal.id)
    end
    for n, direction in ipairs(way) do
      beats[#beats + 1] = { from = (rooms[n - 1] or room).id, to = rooms[n].id, wait = wait, direction = direction }
      wait = way[n + 1] and patrol.pace or 0
    end
    if #beats > MOST_BEATS then return nil, "a round has more than " .. MOST_BEATS .. " steps and stops" end
  end
  beats[1].wait = wait
  return beats
end

---Returns the seconds that a round takes. With hours, that is a whole number of days.
---@param route Route
---@return number
local function lap_of(route)
  local at, start = 1, 0
  for i, beat in ipairs(route.beats) do
    if beat.hour then at, start = i, timetable.next_hour(route, beat.hour, 0) end
  end
  local due = start
  for _ = 1, #route.beats do
    at, due = timetable.following(route, at, due, 0)
  end
  return due - start
end

---@param route Route
local function index(route)
  local rooms = {}
  for _, beat in ipairs(route.beats) do
    rooms[beat.from] = true
    for _, to in pairs(mud.get(beat.from).exits or NONE) do
      if to then rooms[tostring(to)] = true end
    end
  end
  for id in pairs(rooms) do
    routes.near[id] = routes.near[id] or {}
    table.insert(routes.near[id], route)
  end
  routes.of[route.id] = route
end

---Returns the seconds in a day, and a time at which one began: by the settings of lib.rpg.clock, or else in UTC.
---@return number
---@return number
local function day_and_midnight()
  local game = mud.game()
  if not game.clock_start then return 86400, 0 end
  return game.day_seconds, game.clock_start - game.day_seconds / 2
end

---@param id string
---@param patrol table
---@return integer looked at how many rooms
local function prepare(id, patrol)
  local definition, allowance = mud.definition(id), { rooms = ROOMS_EACH }
  if not definition then return 0 end -- lib.rpg.story.names says so
  local beats, problem = beats_of(patrol, allowance)
  if not definition.fields.creature then problem = "it needs creature = true" end
  if problem then
    mud.warn(("the patrol of %q does not run: %s"):format(id, problem))
    return ROOMS_EACH - allowance.rooms
  end
  local options = {
    pace = patrol.pace, doors = patrol.doors, hidden = patrol.hidden, shuts = patrol.shuts, avoid = patrol.avoid,
  }
  local route, outline = { id = definition.id, beats = beats, options = options, lap = 1 }, {}
  for i, beat in ipairs(beats) do
    outline[i] = (beat.direction or beat.from) .. (beat.hour and "@" .. beat.hour or "")
    if beat.hour then route.day, route.midnight = day_and_midnight() end
  end
  route.lap, route.outline = lap_of(route), table.concat(outline, " ") .. " " .. (route.day or "")
  index(route)
  return ROOMS_EACH - allowance.rooms + 3 * #beats
end

local function prepare_some()
  local looked = 0
  while prepared < #waiting and looked < ROOMS_AT_ONCE do
    prepared = prepared + 1
    looked = looked + prepare(waiting[prepared].id, waiting[prepared].patrol)
  end
end

---The routes through instances that were lately needed, by the kind and the first room.
local copied, copied_count = {}, 0

---Returns a route as it is for a creature, which in an instance goes through that copy's rooms. One that stands in
---the original has none, or later copies would be made without it.
---@param route Route
---@param creature Entity
---@return Route?
function routes.for_creature(route, creature)
  local room = creature.location
  if not room.stands_for then
    local area = type(room.area) == "string" and definitions.fields(room.area)
    return not (area and area.instanced) and route or nil
  end
  local function own(id) return (audience.own_room(room, id) or { id = id }).id end
  local key = route.id .. " " .. own(route.beats[1].from)
  if copied[key] then return copied[key] end
  if copied_count == MOST_REMEMBERED then copied, copied_count = {}, 0 end
  local beats = {}
  for i, beat in ipairs(route.beats) do
    beats[i] = walks.with({ from = own(beat.from), to = own(beat.to) }, beat)
  end
  copied[key], copied_count = walks.with({ beats = beats }, route), copied_count + 1
  return copied[key]
end

mud.on("load", prepare_some)
audience.on_arrival(prepare_some)

return routes
