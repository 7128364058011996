-- Areas, which reset while a player is in them and otherwise sleep.
if require("lib.mud") ~= "on" then return end

local building = require("lib.util.building")
local definitions = require("lib.util.definitions")
local pulse = require("lib.util.pulse")
local signal = require("lib.util.signal")
local stock = require("lib.util.stock")
local text = require("lib.util.text")

local DEFAULT_SECONDS = 600
local MOST_ANNOUNCED = 5

---By area: when it last reset.
local last_reset = mud.store("lib/areas")

mud.on("rename", function(old, new)
  last_reset:set(new, last_reset:get(old) or last_reset:get(new))
  last_reset:set(old, nil)
end)

---Resets a room's area if that is due, and reports whether it has one.
---@param room Entity
---@param force boolean?
---@return boolean
local function catch_up(room, force)
  local id = room.area
  local area = type(id) == "string" and definitions.fields(id)
  if not area then return false end
  if signal.ask("own_resets", room, force) then return true end
  if not last_reset:get(id) then id = mud.definition(id).id end -- the room may still use an old id
  local last, period = last_reset:get(id), area.reset_every
  if force or not last or period ~= false and mud.now() - last >= (period or DEFAULT_SECONDS) then
    last_reset:set(id, mud.now())
    stock.reset(area.resets or {}, not last)
    signal.emit("restocked", room)
  end
  return true
end

signal.on("entering", function(_, room)
  if catch_up(room) then pulse.start(room) end
end)

signal.on("pulse", function(room)
  local before = room:thing_count()
  if not catch_up(room) or room:thing_count() <= before then return end
  local things = room:things()
  for i = before + 1, math.min(#things, before + MOST_ANNOUNCED) do
    local thing = things[i]
    local line = thing.creature and text.capital(thing.name) .. " arrives." or "You notice " .. thing.name .. "."
    if not thing.hidden then room:echo(line) end
  end
end)

building.command("@repop", function(player)
  local done = player.location and catch_up(player.location, true)
  player:send(done and "Reset the area " .. player.location.area .. "."
    or "This room is in no area that a file defines.")
end)

building.help("@repop", "@repop: run the resets of this room's area now.")
