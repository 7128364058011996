-- Who can see what. The rules for "see" decide, and so does darkness.
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local sight = {}

local watched = rules.watched

---What else darkens a room, besides its field. Add a function to it at the top of a file.
---@type (fun(room: Entity): any)[]
sight.darkeners = {}

---Reports whether a room needs a light just now.
---@param room Entity
---@return any
function sight.is_dark(room)
  local dark = room.dark
  for i = 1, #sight.darkeners do
    dark = dark or sight.darkeners[i](room)
  end
  return dark
end

---Reports whether a viewer cannot see a room, and any reason that is not darkness.
---@param viewer Entity
---@param room Entity
---@return boolean blind
---@return string? reason
function sight.blind_to(viewer, room)
  if watched.see then
    local allowed, reason = rules.allows("see", { actor = viewer, target = room })
    if not allowed then return true, reason end
  end
  return sight.is_dark(room) and signal.ask("too_dark", viewer, room) and true or false
end

---Reports whether a rule hides a thing or a person from a viewer, wherever they are.
---@param viewer Entity
---@param target Entity
---@return boolean
function sight.hidden_from(viewer, target)
  return watched.see == true and viewer ~= target and not rules.allows("see", { actor = viewer, target = target })
end

---Reports whether a viewer can make out a thing or a person. What one carries is known by touch.
---@param viewer Entity
---@param target Entity
---@return boolean
function sight.can_see(viewer, target)
  if viewer == target then return true end
  local room = viewer.location
  if room and target.location ~= viewer and sight.blind_to(viewer, room) then return false end
  return not sight.hidden_from(viewer, target)
end

---Returns those of a list that no rule hides from a viewer.
---@param viewer Entity
---@param list Entity[]
---@return Entity[]
function sight.visible(viewer, list)
  if not watched.see then return list end
  local seen = {}
  for i, one in ipairs(list) do
    -- Of a heap, only so many are shown anyway.
    if i > 1000 or not sight.hidden_from(viewer, one) then seen[#seen + 1] = one end
  end
  return seen
end

return sight
