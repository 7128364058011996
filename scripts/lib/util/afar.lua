-- What can be made out in a room where the viewer is not.
local directions = require("lib.util.directions")
local sight = require("lib.util.sight")

local afar = {}

-- Of a crowd or a herd, only so many are looked at.
local MOST_EXAMINED = 30
local NONE = {}

---Returns the room beyond an exit. If a door is closed there, it returns nil, and the door unless that is hidden.
---@param room Entity
---@param direction string
---@return Entity? beyond
---@return Door? door
function afar.beyond(room, direction)
  local door = directions.closed_door(room, direction)
  if door then return nil, not door.hidden and door or nil end
  return directions.destination(room, direction)
end

---Returns the players and creatures in a list that a viewer would see, given light.
---@param viewer Entity
---@param list Entity[]?
---@param seen Entity[] gains them
---@return Entity[] seen
function afar.living(viewer, list, seen)
  list = list or NONE
  for i = 1, math.min(#list, MOST_EXAMINED) do
    local one = list[i]
    local shows = one ~= viewer and (one.is_player or one.creature) and not one.hidden
    if shows and not sight.hidden_from(viewer, one) then seen[#seen + 1] = one end
  end
  return seen
end

return afar
