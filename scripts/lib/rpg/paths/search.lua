-- The search for the shortest way between rooms, breadth first and bounded.
local directions = require("lib.util.directions")
local ways = require("lib.rpg.story.ways")

---@class PathOptions
---@field doors? "open"|"closed"|"locked"|"any" the worst door that can be passed; "locked" needs the key
---@field who? Entity whose keys count
---@field hidden? boolean whether hidden doors are known
---@field wanderer? boolean keeps out of rooms with no_wanderers
---@field same_area? boolean keeps to the area where it starts
---@field avoid? string keeps out of rooms that have this field
---@field through? fun(room: Entity, from: Entity, direction: string): any keeps to the steps that pass
---@field steps? integer the longest way
---@field rooms? integer the most rooms to look at

-- These keep one search to about half of a task's default budget.
local MOST_ROOMS, MOST_EXITS = 15000, 60000
local NONE = {}

---Returns a test of whether a step may be taken.
---@param start Entity
---@param options PathOptions
---@return fun(to: Entity, from: Entity, direction: string): any
local function step_test(start, options)
  local area, same_area = start.area, options.same_area
  local wanderer, avoid, through = options.wanderer, options.avoid, options.through
  return function(to, from, direction)
    if wanderer and to.no_wanderers or same_area and to.area ~= area or avoid and to[avoid] then return false end
    local door = from.doors and directions.closed_door(from, direction)
    if door and not ways.may_open(door, options, options.who) then return false end
    return not through or through(to, from, direction)
  end
end

---Finds the shortest way to a room, or to the nearest that passes a test.
---@param start Entity
---@param goal Entity|fun(room: Entity): any
---@param options PathOptions
---@return string[]? directions
---@return Entity[]|"none"|"far" rooms where each direction leads, or why there is no way
---@return integer looked at how many rooms
return function(start, goal, options)
  local test = type(goal) == "function" and goal
  if start == goal or test and test(start) then return {}, {}, 1 end
  local passable, get = step_test(start, options), mud.get
  local most_rooms, most_steps = math.min(options.rooms or MOST_ROOMS, MOST_ROOMS), options.steps or MOST_ROOMS
  -- By a room's place in the queue: the room, the place of the one before it, and the exit between them.
  local queue, before, taken, count = { start }, { 0 }, { "" }, 1
  -- Exits hold ids or rooms. Both are noted, so that most exits need no room fetched.
  local reached = { [start] = true }
  local steps, level_ends, exits_left = 0, 0, MOST_EXITS

  local function way_to(place)
    local way, rooms = {}, {}
    for i = steps, 1, -1 do
      way[i], rooms[i], place = taken[place], queue[place], before[place]
    end
    return way, rooms, count
  end

  for place = 1, most_rooms do
    local room = queue[place]
    if not room then return nil, "none", count end
    if place > level_ends then steps, level_ends = steps + 1, count end
    if steps > most_steps or exits_left <= 0 then break end
    for direction, id in pairs(room.exits or NONE) do
      exits_left = exits_left - 1
      local to = id and not reached[id] and get(id)
      if to and not reached[to] and passable(to, room, direction) then
        if count >= most_rooms then return nil, "far", count end
        count = count + 1
        queue[count], before[count], taken[count] = to, place, direction
        reached[to], reached[id] = true, true
        if to == goal or test and test(to) then return way_to(count) end
      end
    end
  end
  return nil, "far", count
end
