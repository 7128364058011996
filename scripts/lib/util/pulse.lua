-- A room's heartbeat, which runs only while a player is there. It is what moves
-- creatures, resets areas and rots corpses, so an empty place costs nothing.
local signal = require("lib.util.signal")

local pulse = {}

local SECONDS = 5

local room_kind = mud.extend("mud/room")

function room_kind:room_pulse()
  if self:player_count() == 0 then return self:cancel("room_pulse") end
  signal.emit("pulse", self)
end

---@param entity Entity
---@param method string
---@return boolean
function pulse.has_timer(entity, method)
  for _, timer in ipairs(entity:timers()) do
    if timer.method == method then return true end
  end
  return false
end

---Has the signal "pulse" sent for a room until it is empty.
---@param room Entity
function pulse.start(room)
  if room.is_room and not pulse.has_timer(room, "room_pulse") then room:every(SECONDS, "room_pulse") end
end

return pulse
