-- A clock whose hour is ten seconds, with night and weather.
local clock = require("lib.rpg.clock")
local stats = require("lib.util.stats")
local weather = require("lib.rpg.weather")
require("lib.rpg.bank")
require("lib.rpg.daylight")

mud.game({
  start = "hall", day_seconds = 240, clock_start = 1893499200, weekdays = { "Oneday", "Twoday" },
  months = { { name = "Warm", days = 2, season = "summer" }, { name = "Cold", days = 1, season = "winter" } },
})

weather.define("gale", { desc = "A gale is blowing.", starts = "The wind gets up.", modifiers = { max_hp = -5 } })
weather.climate("still", { weather = { "clear" }, seasons = { winter = { "snow" } } })
weather.climate("moor", { weather = { "clear", "cloudy", "rain", "storm" } })

mud.thing("country", { outdoors = true, climate = "still" })
mud.room("hall", {
  name = "Hall", desc = "It is stuffy.", desc_when = { winter = "It is draughty." }, area = "country", outdoors = false,
  exits = { out = "field", east = "office" },
})
mud.room("field", {
  name = "Field", desc = "Larks sing.", desc_when = { night = "Owls call.", gale = "The corn lies flat." },
  area = "country", exits = { ["in"] = "hall", north = "street", south = "moor" },
})
mud.room("street", { name = "Street", area = "country", lamplit = true, exits = { south = "field" } })
mud.room("moor", { name = "Moor", outdoors = true, climate = "moor", exits = { north = "field" } })
mud.room("office", { name = "The Office", bank = true, hours = { 9, 17.5 }, exits = { west = "hall" } })

mud.thing("lamp", { name = "a lamp", light = true, value = 0 })
mud.thing("porter", { name = "the porter", creature = true, hours = { 18, 2 }, shop = { sells = { "lamp" } } })
mud.spawn("porter", "hall")

mud.command("timers", function(player)
  local count = 0
  for _, timer in ipairs(mud.timers()) do
    if timer.method ~= "room_pulse" then count = count + 1 end -- an area's own
  end
  player:send("Timers: " .. count .. ".")
end)
mud.command("until <hour>", function(player, args)
  player:send("Seconds: " .. math.floor(clock.seconds_until(tonumber(args.hour))) .. ".")
end)
mud.command("force <where> <kind>", function(_, args)
  weather.force(args.where, args.kind ~= "none" and args.kind or nil, 25)
end)
mud.command("most", function(player) player:send("Most: " .. stats.get(player, "max_hp") .. ".") end)

-- Every kind comes up, none is skipped on the way to another, and a change is the exception.
mud.command("survey", function(player)
  local course = require("lib.rpg.weather.course")
  local seed, seen, changes, last = course.seed("moor"), { 0, 0, 0, 0 }, 0, nil
  for step = -1000, 3000 do
    local level = course.at({ 1, 2, 3, 4 }, seed, step)
    if last and math.abs(level - last) > 1 then error("it jumped at " .. step) end
    seen[level], changes, last = seen[level] + 1, changes + (level ~= last and 1 or 0), level
  end
  player:send(math.min(unpack(seen)) > 500 and changes > 200 and changes < 800 and "Plausible." or "Odd.")
end)
