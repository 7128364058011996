-- Who is on, as strangers may know it.
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")

local roster = {}

local MOST_NAMED, MOST_TRIED = 100, 500

---@param player Player
---@return boolean
local function hidden(player)
  if player.unlisted or signal.ask("unlisted", player) then return true end
  -- The definition stands in for a new player, who is nowhere. A rule that fails on it gives no leave to tell.
  local judged, unseen = pcall(sight.hidden_from, mud.get("mud/player"), player)
  return unseen or not judged
end

---Returns how many players are on, and the names of up to 100, in order. Hidden players are in neither.
---@return integer
---@return string[]
function roster.public()
  local players, names = mud.players(), {}
  local count = #players
  for i = 1, math.min(#players, MOST_TRIED) do
    if hidden(players[i]) then
      count = count - 1
    elseif #names < MOST_NAMED then
      names[#names + 1] = mud.plain(players[i].name)
    end
  end
  table.sort(names)
  return count, names
end

return roster
