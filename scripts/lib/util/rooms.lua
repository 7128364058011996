-- Where players start, and rooms as clients' mappers want them: numbered, and in areas.
local definitions = require("lib.util.definitions")
local directions = require("lib.util.directions")

local rooms = {}

local numbers = mud.store("lib/room numbers")

---Returns the room for a player who is nowhere, or nil in a game without rooms.
---@param player Player
---@return Entity|string|nil
function rooms.start(player)
  local start = mud.game().start
  if type(start) == "function" then return start(player) end
  return start
end

---Returns the room's number, which is given on first use and never changes.
---@param room Entity
---@return integer
function rooms.number(room)
  room = mud.get(room.stands_for) or room
  local number = numbers:get(room.id)
  if not number then
    number = numbers:count() + 1
    numbers:set(room.id, number)
  end
  return number
end

mud.on("rename", function(old, new)
  local number = numbers:get(old)
  if not number then return end
  -- The ids trade numbers, so that none is ever given twice.
  numbers:set(old, numbers:get(new) or numbers:count() + 1)
  numbers:set(new, number)
end)

---@param room Entity
---@return string
function rooms.area(room)
  local area = type(room.area) == "string" and room.area
  local definition = area and definitions.fields(area)
  if definition then area = definition.name end
  return area or room.id:match("^(.*)/") or mud.game().name
end

---Returns the number of the room that each exit leads to, by its short name.
---@param room Entity
---@return table<string, integer>
function rooms.exit_numbers(room)
  local exits = {}
  for name in pairs(room.exits or {}) do
    local to, compass = directions.destination(room, name), directions.named[name]
    local door = directions.closed_door(room, name)
    if to and not (door and door.hidden) then exits[compass and compass.short or name] = rooms.number(to) end
  end
  return exits
end

return rooms
