-- The list of players who are online.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local recall = require("lib.util.recall")
local roster = require("lib.util.roster")
local text = require("lib.util.text")

local T, N = language.text, language.plural

local SHOWN = 100
local IDLE = 5 * 60

language.mark("role", "player writer builder admin")

mud.command("who", function(player)
  local players, names = mud.players(), {}
  for i = 1, math.min(#players, SHOWN) do
    local other = players[i]
    local idle = other.session.idle
    local name, role = other.name, mud.role(other)
    if role ~= "player" then name = name .. " (" .. language.word("role", role) .. ")" end
    if recall.expected(other, "away") then name = T("$name (away)", name) end
    names[i] = idle < IDLE and name or T("$name (idle $time)", name, text.duration(idle))
  end
  table.sort(names)
  local listed = table.concat(names, ", ")
  if #players > SHOWN then listed = T("$names and $count more", listed, #players - SHOWN) end
  player:send(N("$n player online: $names", "$n players online: $names", #players, listed))
end)

-- This is here so that a game which has done away with who, or has its own, publishes no names unawares.
mud.on("status", function(status)
  local count, names = roster.public()
  status.online, status.players = count, mud.json.array(names)
end)

pages.add("Talking", "who", T("who: list the players who are online."))
