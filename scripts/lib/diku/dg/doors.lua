-- What %door% does to a way out of a room. Each is a function of the room, the direction and the new value.
--
-- In DG Scripts a way may have a name and a key but no door. Those wait in the room's trigger_doors until it has one.
local deeds = require("..triggers.deeds")
local text = require(".text")

local doors = {}

local NONE = {}
local FLAGS = { a = 1, b = 2, c = 4, d = 8 }

---Returns the table that holds a way's name and key.
---@param room Entity
---@param way string
---@return table
local function fittings(room, way)
  local field = (room.doors or NONE)[way] and "doors" or "trigger_doors"
  if not (room[field] or NONE)[way] then deeds.set_way(room, field, way, {}) end
  return room[field][way]
end

---Moves a way's name and key between two of a room's tables.
---@param room Entity
---@param way string
---@param from string
---@param to string
local function refit(room, way, from, to)
  local old = (room[from] or NONE)[way] or NONE
  deeds.set_way(room, to, way, { name = old.name, aliases = old.aliases, key = old.key })
  deeds.set_way(room, from, way, nil)
end

function doors.purge(room, way)
  for _, field in ipairs({ "exits", "doors", "exit_descs", "trigger_doors" }) do
    deeds.set_way(room, field, way, nil)
  end
end

function doors.description(room, way, value)
  deeds.set_way(room, "exit_descs", way, text.shown(value))
end

function doors.key(room, way, value)
  fittings(room, way).key = text.number(value) >= 0 and "obj/" .. text.number(value) or nil
end

function doors.name(room, way, value)
  local door = fittings(room, way)
  door.name, door.aliases = "the " .. text.word(text.plain(value)), text.plain(value)
end

function doors.flags(room, way, value)
  local function has(letter)
    return text.key(value):find(letter) ~= nil or text.number(value) % (2 * FLAGS[letter]) >= FLAGS[letter]
  end
  local was_door = (room.doors or NONE)[way] ~= nil
  if not (has("a") or has("b")) then
    if was_door then refit(room, way, "doors", "trigger_doors") end
    return
  end
  if not was_door then refit(room, way, "trigger_doors", "doors") end
  local door = room.doors[way]
  door.closed, door.locked, door.pickproof = has("b"), has("b") and has("c"), has("d") or nil
end

return doors
