-- Who is on, as strangers may know it.
local signal = require("lib.util.signal")

local roster = {}

local MOST_NAMED, MOST_TRIED = 100, 2000

---Returns how many players are on, and the names of up to 100, in order. Hidden players are in neither.
---@return integer
---@return string[]
function roster.public()
  local players, names = mud.players(), {}
  local count = #players
  for i = 1, math.min(#players, MOST_TRIED) do
    local player = players[i]
    if player.unlisted or signal.ask("unlisted", player) then
      count = count - 1
    elseif #names < MOST_NAMED then
      names[#names + 1] = mud.plain(player.name)
    end
  end
  table.sort(names)
  return count, names
end

return roster
