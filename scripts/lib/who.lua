-- The list of players who are online.
local pages = require("lib.util.pages")
local recall = require("lib.util.recall")
local text = require("lib.util.text")

local SHOWN = 100
local IDLE = 5 * 60

mud.command("who", function(player)
  local players, names = mud.players(), {}
  for i = 1, math.min(#players, SHOWN) do
    local other = players[i]
    local idle = other.session.idle
    names[i] = other.name
      .. (other.role == "player" and "" or " (" .. other.role .. ")")
      .. (recall.expected(other, "away") and " (away)" or "")
      .. (idle < IDLE and "" or " (idle " .. text.duration(idle) .. ")")
  end
  table.sort(names)
  local more = #players > SHOWN and " and " .. #players - SHOWN .. " more" or ""
  player:send(text.count(#players, "player") .. " online: " .. table.concat(names, ", ") .. more)
end)

pages.add("Talking", "who", "who: list the players who are online.")
