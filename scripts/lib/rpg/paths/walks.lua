-- A creature's walk to a room. It is stored in the field paths_walk.
local agenda = require("lib.rpg.paths.agenda")
local directions = require("lib.util.directions")
local search = require("lib.rpg.paths.search")
local signal = require("lib.util.signal")
local timetable = require("lib.rpg.paths.timetable")

local walks = {}

local MOST_STEPS, MOST_TRIES = 300, 10
-- A walk that has to find its way again does so in someone else's task, and so looks less far.
local ROOMS_AGAIN = 3000
local NONE = {}

---@class WalkOptions: PathOptions
---@field pace? number seconds for each step
---@field shuts? boolean false leaves doors open

---Returns a copy of some options, with defaults for what they lack.
---@param options table?
---@param defaults table
---@return table
function walks.with(options, defaults)
  local merged = {}
  for _, source in ipairs({ defaults, options }) do
    for key, value in pairs(source) do
      merged[key] = value
    end
  end
  return merged
end

---@param creature Entity
---@return Plan?
local function plan_of(creature)
  local walk = mud.get(creature) and creature.paths_walk
  if not (walk and creature.location and creature.location.is_room) then return nil end
  return { beats = walk.beats, place = walk, options = walk.options }
end

---@param creature Entity
local function forget(creature)
  local walk = creature.paths_walk
  for _, beat in ipairs(walk and walk.beats or NONE) do
    agenda.expect(mud.get(beat.to), creature, false)
  end
  creature:reset("paths_walk")
end

---Ends a creature's walk, and reports whether it had one.
---@param creature Entity
---@param outcome string
---@return boolean
function walks.finish(creature, outcome)
  local walk = creature.paths_walk
  if not walk then return false end
  local goal, time = walk.goal, math.min(walk.due, mud.now())
  forget(creature)
  signal.emit("walk_ended", creature, outcome, goal, time)
  return true
end

---Sets a creature walking, in place of any walk that it is on. If there is no way, it changes nothing.
---@param creature Entity
---@param goal Entity
---@param options WalkOptions
---@param since number when it set out, which may be past
---@return boolean
---@return string? reason
function walks.begin(creature, goal, options, since)
  local from = creature.location
  local steps = math.min(options.steps or MOST_STEPS, MOST_STEPS)
  local way, rooms = search(from, goal, walks.with({ who = creature, steps = steps }, options))
  if not way then return false, rooms end
  local beats = {}
  for i, direction in ipairs(way) do
    beats[i] = { from = (rooms[i - 1] or from).id, to = rooms[i].id, direction = direction, wait = options.pace }
  end
  forget(creature)
  local due = way[1] and since + options.pace or since
  creature.paths_walk = { goal = goal, beats = beats, options = walks.with(options, NONE), at = 1, due = due }
  for _, room in ipairs(rooms) do
    agenda.expect(room, creature, true)
    agenda.arm(room)
  end
  agenda.arm(from)
  return true
end

---Deals with a step that could not be taken: it looks for another way, waits, or gives up.
---@param creature Entity
---@param astray boolean whether it is not where the step starts
local function mend(creature, astray)
  local walk, here = creature.paths_walk, creature.location
  local beat = walk.beats[walk.at]
  local tries = (walk.stuck_in == here and walk.tries or 0) + 1
  if tries > MOST_TRIES or not walk.goal then return walks.finish(creature, "blocked") end
  local shut = directions.closed_door(here, beat.direction) or not directions.destination(here, beat.direction)
  local options = walks.with({ rooms = math.min(walk.options.rooms or ROOMS_AGAIN, ROOMS_AGAIN) }, walk.options)
  if not ((astray or shut) and walks.begin(creature, walk.goal, options, mud.now())) then
    walk.due = mud.now() + options.pace
  end
  creature.paths_walk.stuck_in, creature.paths_walk.tries = here, tries
end

---@param creature Entity
---@param live boolean
function walks.advance(creature, live)
  for _ = 1, 2 * MOST_STEPS do
    local plan = plan_of(creature)
    local outcome = plan and timetable.follow(creature, plan, live)
    if outcome == "done" and creature.location == plan.place.goal then return walks.finish(creature, "arrived") end
    if outcome == "done" then return walks.finish(creature, "blocked") end -- a hook has sent it on
    if outcome ~= "again" then return outcome and plan_of(creature) and mend(creature, outcome == "astray") end
  end
end

---Returns when a walk will next matter to a room, or with no room, when it will end.
---@param creature Entity
---@param room Entity?
---@return number?
function walks.due(creature, room)
  local plan = plan_of(creature)
  if not plan then return nil end
  return creature.location == room and plan.place.due or timetable.due(plan, room)
end

agenda.add({
  name = "walk",
  near = function(room) return agenda.concerning(room, "paths_walk") end,
  due = walks.due,
  advance = walks.advance,
})

return walks
