-- The benchmark's world: galleries in a ring, which guests fill ten to a room.
-- Looking, saying, walking and shouting are the standard library's own.
local ROOMS, PER_ROOM = 1900, 10

for n = 0, ROOMS - 1 do
  mud.room("ring/" .. n, {
    name = "Gallery " .. n,
    desc = "Grey flagstones run on to the east and west between two rows of pillars. High "
      .. "windows let in a little light, and every footstep comes back twice.",
    exits = { east = "ring/" .. (n + 1) % ROOMS, west = "ring/" .. (n - 1) % ROOMS },
  })
end

mud.game({
  name = "Ring",
  start = function()
    local counter = mud.get("ring/0")
    counter.arrivals = (counter.arrivals or -1) + 1
    return "ring/" .. math.floor(counter.arrivals / PER_ROOM) % ROOMS
  end,
})
