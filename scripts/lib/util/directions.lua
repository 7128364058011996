-- The compass, and where exits lead.
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local directions = {}

---@type { name: string, short: string, opposite: string }[]
directions.all = {
  { name = "north", short = "n", opposite = "south" },
  { name = "northeast", short = "ne", opposite = "southwest" },
  { name = "east", short = "e", opposite = "west" },
  { name = "southeast", short = "se", opposite = "northwest" },
  { name = "south", short = "s", opposite = "north" },
  { name = "southwest", short = "sw", opposite = "northeast" },
  { name = "west", short = "w", opposite = "east" },
  { name = "northwest", short = "nw", opposite = "southeast" },
  { name = "up", short = "u", opposite = "down" },
  { name = "down", short = "d", opposite = "up" },
}

directions.named = {}
local long, rank, arrivals = {}, {}, {}
for i, direction in ipairs(directions.all) do
  directions.named[direction.name], long[direction.short], rank[direction.name] = direction, direction.name, i
  arrivals[direction.name] = " arrives from the " .. direction.opposite .. "." -- not translated
end
arrivals.up, arrivals.down = " arrives from below.", " arrives from above." -- not translated

---@param word string
---@return string
function directions.expand(word)
  local english = vocabulary.english(word)
  return long[english] or directions.named[english] and english or word
end

---Returns the end of the English sentence that announces someone who went this way.
---@param direction string
---@return string
function directions.arrival(direction)
  return arrivals[direction] or " arrives." -- not translated
end

---@param room Entity?
---@param direction string
---@return Entity?
function directions.destination(room, direction)
  local exits = room and room.exits
  return exits and mud.get(exits[direction]) or nil
end

---Returns the door that bars an exit, if there is one.
---@param room Entity
---@param direction string
---@return Door?
function directions.closed_door(room, direction)
  return room.doors and signal.ask("closed_door", room, direction) or nil
end

---Returns the names of a room's exits, the compass first.
---@param room Entity
---@return string[]
function directions.of(room)
  local names, count, exits = {}, 0, room.exits
  if not exits then return names end
  for name, to in pairs(exits) do
    if to then
      local at, place = count, rank[name] or 99
      while at > 0 and (rank[names[at]] or 99) > place do
        names[at + 1], at = names[at], at - 1
      end
      names[at + 1], count = name, count + 1
    end
  end
  return names
end

return directions
