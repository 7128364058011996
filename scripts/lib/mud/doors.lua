-- Doors, which bar an exit and may be locked.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local language = require("lib.util.language")
local openable = require("lib.util.openable")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

-- TRANSLATORS: words that any door answers to, with spaces between.
local DOOR = language.word("aliases", "door")

---@param room Entity?
---@param direction string
---@return Door?
local function door_at(room, direction)
  local doors = room and room.doors
  local door = type(doors) == "table" and doors[direction]
  return type(door) == "table" and door or nil
end

---@param door Door
---@return { name: string }
local function named(door)
  return { name = door.name or T("a door"), gender = door.gender }
end

---Returns the other side of a door and its room, if it has one.
---@param room Entity
---@param direction string
---@return Door?
---@return Entity?
local function other_side(room, direction)
  local beyond, compass = directions.destination(room, direction), directions.named[direction]
  if not beyond then return nil end
  local ways = compass and directions.destination(beyond, compass.opposite) == room and { compass.opposite }
  for _, back in ipairs(ways or directions.of(beyond)) do
    if door_at(beyond, back) and directions.destination(beyond, back) == room then
      return door_at(beyond, back), beyond
    end
  end
  return nil
end

---Returns the direction of the door that a player means: "north", "oak door" or "door north".
---@param room Entity?
---@param name string
---@return string?
local function direction_of(room, name)
  if not (room and type(room.doors) == "table") then return nil end
  name = mud.lower(name)
  local doors = {}
  for direction in pairs(room.doors) do
    local door = door_at(room, direction)
    local secret = door and door.hidden and openable.state(door) ~= "open"
    if door and not secret and direction == directions.expand(name) then return direction end
    if door then
      local aliases = type(door.aliases) == "table" and table.concat(door.aliases, " ") or door.aliases or ""
      -- A hidden door answers only to its own name.
      local also = secret and "" or " " .. DOOR .. " " .. direction .. " " .. vocabulary.shown(direction)
      doors[#doors + 1] = { name = named(door).name, aliases = aliases .. also, direction = direction }
    end
  end
  if directions.named[directions.expand(name)] then return nil end
  local found = find.among(doors, (name:gsub(" (%a%a?)$", function(short) return " " .. directions.expand(short) end)))
  return found and found.direction
end

local HEARD = {
  open = later("$door opens."), close = later("$door closes."),
  lock = later("$door clicks."), unlock = later("$door clicks."),
}

openable.define_commands()

signal.on("openable", function(player, name)
  local room = player.location
  local direction = direction_of(room, name)
  if not direction then return nil end
  local door = door_at(room, direction)
  return {
    name = named(door).name, fields = door, target = room, direction = direction,
    set = function(state, verb)
      openable.set(door, state)
      local back, beyond = other_side(room, direction)
      if not back then return end
      openable.set(back, state)
      if beyond ~= room then act.others(beyond, HEARD[verb], named(back)) end
    end,
  }
end)

signal.on("describe", function(player, name)
  local direction = direction_of(player.location, name)
  local door = direction and door_at(player.location, direction)
  if not door then return nil end
  local state = openable.state(door) == "open" and later("$thing is open.") or later("$thing is closed.")
  return (door.desc and door.desc .. "\n" or "") .. T(state, named(door))
end)

---@param room Entity
---@param direction string
---@return Door?
local function closed_door(room, direction)
  local door = door_at(room, direction)
  return door and openable.state(door) ~= "open" and door or nil
end

signal.on("closed_door", closed_door)

signal.on("barred", function(who, room, direction)
  local door = closed_door(room, direction)
  if door and signal.ask("passes_door", who, door) then return nil end
  return door and (door.hidden and T("You can't go that way.") or T("$thing is closed.", named(door)))
end)

signal.on("reset_door", function(room, direction, state, even_if_watched)
  local door, back, beyond = door_at(room, direction), other_side(room, direction)
  local watched = room:player_count() > 0 or beyond and beyond:player_count() > 0
  if not door or watched and not even_if_watched then return end
  openable.set(door, state)
  if back then openable.set(back, state) end
end)
