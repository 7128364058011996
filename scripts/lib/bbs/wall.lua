-- Takes a deleted player's lines off the wall of a game made by "mudd init --bbs". It is here, and not in that
-- starter, because games that were made before accounts could be deleted fail on a line that has no author.
local KEPT = 100

mud.on("player_deleted", function(player)
  local wall = mud.store("oneliners")
  for _, item in ipairs(wall:page({ reverse = true, limit = KEPT })) do
    if type(item.value) == "table" and item.value.by == player and item.value.line then wall:set(item.key, nil) end
  end
end)
