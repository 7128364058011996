-- Areas, which reset while a player is in them and otherwise sleep.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local building = require("lib.util.building")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local pulse = require("lib.util.pulse")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local stock = require("lib.util.stock")

local T, later = language.text, language.later

local DEFAULT_SECONDS = 600
local MOST_ANNOUNCED, MOST_TOLD = 5, 100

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

---Returns the players in a room who can see a thing.
---@param room Entity
---@param thing Entity
---@return Player[]
local function seeing(room, thing)
  local players = {}
  for i, player in ipairs(room:players()) do
    if i <= MOST_TOLD and sight.can_see(player, thing) then players[#players + 1] = player end
  end
  return players
end

signal.on("pulse", function(room)
  local before = room:thing_count()
  if not catch_up(room) or room:thing_count() <= before then return end
  local things = room:things()
  for i = before + 1, math.min(#things, before + MOST_ANNOUNCED) do
    local thing = things[i]
    local line = thing.creature and later("$a(who) arrives.") or later("You notice $name(thing).")
    if not thing.hidden and (thing.creature or not rules.watched.see) then
      act.others(room, line, thing)
    elseif not thing.hidden then
      act.each(seeing(room, thing), line, thing)
    end
  end
end)

-- A builder who has changed a reset sees the result at once.
mud.on("studio", function(_, topic, request, reply)
  local room = topic == "restock" and mud.get(request.id)
  if room and room.is_room then reply.done = catch_up(room, true) end
end)

building.command("@repop", function(player)
  local done = player.location and catch_up(player.location, true)
  player:send(done and T("Reset the area $area.", player.location.area)
    or T("This room is in no area that a file defines."))
end)

building.help("@repop", T("@repop: run the resets of this room's area now."))
