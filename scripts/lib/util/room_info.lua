-- What GMCP and MSDP say of the room that a player is in.
local language = require("lib.util.language")
local rooms = require("lib.util.rooms")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")

local T = language.text

local room_info = {}

-- The number that mappers take for a room that cannot be mapped.
local UNKNOWN = -1

---@class RoomInfo
---@field num integer
---@field id string
---@field name string
---@field area string
---@field environment string
---@field exits table<string, integer>

---@param player Player
---@param room Entity
---@return boolean
function room_info.too_dark(player, room)
  return sight.is_dark(room) and signal.ask("too_dark", player, room) and true or false
end

---@param room Entity
---@param dark boolean
---@return string
function room_info.name(room, dark)
  return dark and T("Darkness") or mud.plain(room.name)
end

---@param room Entity
---@param dark boolean
---@return integer
function room_info.number(room, dark)
  local number = rooms.number(room)
  return dark and UNKNOWN or number
end

---@param room Entity
---@param dark boolean
---@return table<string, integer>
function room_info.exits(room, dark)
  local exits = rooms.exit_numbers(room)
  if not dark then return exits end
  for name in pairs(exits) do
    exits[name] = UNKNOWN
  end
  return exits
end

---Returns all that can be told of a room. In the dark, that is only its exits' names.
---@param room Entity
---@param dark boolean
---@return RoomInfo
function room_info.all(room, dark)
  return {
    num = room_info.number(room, dark),
    id = dark and "" or room.id,
    name = room_info.name(room, dark),
    area = dark and "" or rooms.area(room),
    environment = not dark and room.terrain or "default",
    exits = room_info.exits(room, dark),
  }
end

return room_info
