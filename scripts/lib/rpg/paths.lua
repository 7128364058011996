-- Finds the way between rooms, and has creatures walk to a place or hunt someone.
local agenda = require("lib.rpg.paths.agenda")
local audience = require("lib.rpg.story.audience")
local hunts = require("lib.rpg.paths.hunts")
local names = require("lib.rpg.story.names")
local nouns = require("lib.util.nouns")
local room_of = require("lib.util.room_of")
local rules = require("lib.util.rules")
local search = require("lib.rpg.paths.search")
local shape = require("lib.util.shape")
local sight = require("lib.util.sight")
local walks = require("lib.rpg.paths.walks")

local paths = {}

local LONGEST_NAME, MOST_NAMESAKES = 100, 10
local NONE = {}

local COMMON = {
  doors = '"open"|"closed"|"locked"|"any"', hidden = "boolean", wanderer = "boolean", same_area = "boolean",
  avoid = "string", steps = "number", rooms = "number",
}
local FINDING = walks.with({ who = "userdata", through = "function" }, COMMON)
local WALKING = walks.with({ pace = "number", shuts = "boolean" }, COMMON)
local HUNTING = walks.with({ attack = "boolean", seconds = "number" }, WALKING)

---Returns a call's options with their defaults, or raises.
---@param name string
---@param options table?
---@param fields table<string, string>
---@param defaults table
---@return table
local function checked(name, options, fields, defaults)
  local what = "the last argument of " .. name
  shape(what, options or NONE, fields)
  options = walks.with(options, defaults)
  names.check_range(what, options, "pace", 0.1)
  for _, field in ipairs({ "steps", "rooms", "seconds" }) do
    names.check_range(what, options, field, 1)
  end
  return options
end

---Returns the room that an argument stands for, or nil for something that is nowhere.
---@param name string
---@param place any
---@return Entity?
local function room_for(name, place)
  local entity = (type(place) == "string" or type(place) == "userdata") and mud.get(place)
  if not entity then error(("%s needs a room, its id or something in one, not %s"):format(name, tostring(place)), 0) end
  return room_of(entity)
end

---@param name string
---@param creature any
local function check_creature(name, creature)
  if type(creature) ~= "userdata" or not creature.creature or creature.is_player then
    error(("%s needs a creature, not %s"):format(name, tostring(creature)), 0)
  end
end

---Returns the room where something is. A creature that walks unwatched is first brought up to date.
---@param entity Entity
---@return Entity?
function paths.locate(entity)
  if entity.creature then agenda.catch_up(entity) end
  return room_of(mud.get(entity))
end

---Returns the shortest way, as directions and as the rooms that they lead to; or nil, and "none" or "far".
---@param from Entity|string
---@param to Entity|string|fun(room: Entity): any a place, or a test for the nearest room that will do
---@param options PathOptions?
---@return string[]?
---@return Entity[]|string
function paths.find(from, to, options)
  options = checked("paths.find", options, FINDING, NONE)
  local start, goal = room_for("paths.find", from), type(to) == "function" and to or room_for("paths.find", to)
  if not (start and goal) then return nil, "none" end
  if type(to) == "string" then goal = audience.own_room(start, goal) end
  if not (options.who or mud.get(from).is_room) then options.who = mud.get(from) end
  local way, rooms = search(start, goal, options)
  return way, rooms
end

---Returns the first direction of the shortest way, and its length; or nil, and "here", "none" or "far".
---@param from Entity|string
---@param to Entity|string|fun(room: Entity): any
---@param options PathOptions?
---@return string?
---@return integer|string
function paths.step(from, to, options)
  local way, reason = paths.find(from, to, options)
  if not way then return nil, reason end
  return way[1], way[1] and #way or "here"
end

---Returns the nearest creature or player whom some words name, other than the one who asks.
---@param who Entity
---@param words string
---@param options PathOptions
---@return Entity?
local function nearest_named(who, words, options)
  local found
  local function holds_one(room)
    if room:thing_count() == 0 and room:player_count() == 0 then return false end
    local named, fits = mud.named(room, words, MOST_NAMESAKES)
    for i, one in ipairs(named) do
      local alive = one ~= who and (one.creature or one.is_player) and not one.hidden
      if alive and fits[i] >= nouns.PART and not sight.hidden_from(who, one) then found = found or one end
    end
    return found
  end
  local start = room_of(who)
  if start and #words <= LONGEST_NAME and words:find("%S") then search(start, holds_one, options) end
  return found
end

---Returns the trail from someone to a quarry, or nil if there is none. In the same room it has no direction.
---@param who Entity
---@param quarry Entity|string someone, or a name as a player typed it
---@param options PathOptions?
---@return { quarry: Entity, direction: string?, steps: integer }?
function paths.track(who, quarry, options)
  options = checked("paths.track", options, FINDING, { who = who, doors = "any", steps = 50, rooms = 3000 })
  if type(quarry) == "string" then quarry = nearest_named(who, quarry, options) end
  local present = mud.get(quarry) and (quarry.session or not quarry.is_player)
  local room = present and not sight.hidden_from(who, quarry) and paths.locate(quarry)
  local way = room and paths.find(who, room, options)
  return way and { quarry = quarry, direction = way[1], steps = #way } or nil
end

---Ends a creature's walk or hunt where it has got to, and reports whether it had one.
---@param creature Entity
---@return boolean
function paths.stop(creature)
  check_creature("paths.stop", creature)
  agenda.catch_up(creature)
  if not mud.get(creature) then return false end
  return walks.finish(creature, "stopped") or hunts.finish(creature, "stopped")
end

rules.action("tame")
rules.after("tame", function(action)
  if mud.get(action.target) then paths.stop(action.target) end
end)

---Sets a creature walking to a room, in place of any walk or hunt. Returns true; or false, and "none" or "far".
---@param creature Entity
---@param to Entity|string
---@param options WalkOptions?
---@return boolean
---@return string? reason
function paths.walk(creature, to, options)
  check_creature("paths.walk", creature)
  options = checked("paths.walk", options, WALKING, { pace = 3 })
  local goal = room_for("paths.walk", to)
  paths.stop(creature)
  if not (goal and mud.get(creature) and creature.location and creature.location.is_room) then return false, "none" end
  return walks.begin(creature, audience.own_room(creature, goal), options, mud.now())
end

---Sets a creature hunting someone, in place of any walk or hunt. Returns true; or false, and "crowded".
---@param creature Entity
---@param quarry Entity
---@param options HuntOptions?
---@return boolean
---@return string? reason
function paths.hunt(creature, quarry, options)
  check_creature("paths.hunt", creature)
  if type(quarry) ~= "userdata" or quarry == creature or not (quarry.is_player or quarry.creature) then
    error("paths.hunt needs a player or another creature to hunt, not " .. tostring(quarry), 0)
  end
  local defaults = { pace = 3, seconds = 300, wanderer = true, steps = 30, rooms = 2000 }
  options = checked("paths.hunt", options, HUNTING, defaults)
  if hunts.renew(creature, quarry, options) then return true end
  paths.stop(creature)
  if not hunts.has_room(quarry) then return false, "crowded" end
  walks.finish(creature, "stopped") -- a listener may have started one
  hunts.finish(creature, "stopped")
  hunts.begin(creature, quarry, options)
  return true
end

---Returns the room that a creature is walking to, or whom it is hunting, or nil.
---@param creature Entity
---@return Entity?
function paths.goal(creature)
  if not paths.locate(creature) then return nil end
  local walk, hunt = creature.paths_walk, creature.paths_hunt
  return walk and walk.goal or hunt and hunt.quarry or nil
end

rules.action("tame")
rules.after("tame", function(action)
  if mud.get(action.target) then paths.stop(action.target) end
end)

return paths
