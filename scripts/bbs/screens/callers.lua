-- Who is on, and who called last.
local authors = require("lib.util.authors")
local recent = require("util.recent")
local screen = require("util.screen")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local callers = {}

local MOST_ON, LAST, IDLE = 200, 15, 120

-- Guests are left out, so that they cannot flush the list.
signal.on("joined", function(player)
  if not player.guest then recent.add("callers", { id = player.id, name = player.name, time = os.time() }) end
end)

---@param player Player
function callers.who(player)
  screen.open(player, "Who is on")
  local players, rows = mud.players(), {}
  for i = 1, math.min(#players, MOST_ON) do
    local other = players[i]
    local doing, idle = other.session.doing or "Arriving", other.session.idle
    rows[i] = {
      mud.fmt("{cyan}%s{/}%s", other.name, other.role == "admin" and " (sysop)" or ""),
      -- The name of a board may be private.
      doing:gsub("^Board: .*", "Boards") .. (idle >= IDLE and " (idle " .. text.duration(idle) .. ")" or ""),
    }
  end
  local more = #players > MOST_ON and "\nand " .. #players - MOST_ON .. " more" or ""
  screen.show(player, screen.columns(player, rows) .. more)
end

---@param player Player
function callers.last(player)
  screen.open(player, "Last callers")
  local rows = {}
  for _, item in ipairs(recent.last("callers", LAST)) do
    local ago = os.time() - item.value.time
    local when = ago < 60 and "just now" or text.duration(ago) .. " ago"
    local name = authors.name(item.value.id, item.value.name)
    table.insert(rows, 1, { "Call " .. item.key, mud.fmt("{cyan}%s{/}", name), when })
  end
  screen.show(player, rows[1] and screen.columns(player, rows) or "Nobody with an account has called yet.")
end

return callers
