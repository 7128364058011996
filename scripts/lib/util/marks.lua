-- Words in brackets after a name in a room, such as "Alice (sleeping)".
local marks = {}

---@alias Marker fun(one: Entity, viewer: Entity): string|false|nil

---@type Marker[]
local markers = {}

---Whether there is any marker. It lets a hot path skip asking.
marks.used = false

---Adds a function that returns a word or two for a player or thing, or nothing.
---@param marker Marker
function marks.add(marker)
  if type(marker) ~= "function" then error("marks.add takes a function(one, viewer)", 2) end
  markers[#markers + 1], marks.used = marker, true
end

---Returns what follows someone's name, which may be "".
---@param one Entity
---@param viewer Entity
---@return string
function marks.of(one, viewer)
  local words
  for i = 1, #markers do
    local mark = markers[i](one, viewer)
    if mark then words = words and words .. ", " .. mark or mark end
  end
  return words and " (" .. words .. ")" or ""
end

return marks
