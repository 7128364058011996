-- Night and day: rooms that are outdoors need a light between dusk and dawn.
local circumstances = require("lib.rpg.clock.circumstances")
local clock = require("lib.rpg.clock")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local sky = require("lib.rpg.clock.sky")

local T = language.text

local daylight = {}

mud.game({ dawn = 6, dusk = 20 })

mud.on("load", function()
  local dawn, dusk = mud.game().dawn, mud.game().dusk
  if not (type(dawn) == "number" and type(dusk) == "number" and dawn >= 0 and dawn < dusk and dusk <= 24) then
    mud.warn("the settings dawn and dusk are hours from 0 to 24, and dawn comes first")
  end
end)

---@return boolean
function daylight.is_night()
  local game = mud.game()
  return not clock.between(game.dawn, game.dusk)
end

---@type fun(room: Entity?): boolean
daylight.is_outdoors = sky.is_outdoors

table.insert(sight.darkeners, function(room)
  return sky.is_outdoors(room) and daylight.is_night() and not sky.field(room, "lamplit")
end)

circumstances.night = true

-- Night changes how a place looks more than the weather or the season does, so it comes first.
signal.on("circumstances", function(_, names)
  if daylight.is_night() then table.insert(names, 1, "night") end
end)

sky.watch("daylight", {
  state = function() return daylight.is_night() and "night" or "day" end,
  wait = function() return clock.seconds_until(daylight.is_night() and mud.game().dawn or mud.game().dusk) end,
  news = function(now) return now == "day" and T("The sun rises.") or T("The sun sets, and night falls.") end,
})

pages.add("Looking", "night", T([[
Out of doors it is dark from dusk until dawn, except where there are lamps, so carry a light.
"time" tells the hour.]]), { "daylight", "dawn", "dusk" })

return daylight
