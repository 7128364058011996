-- Weather for rooms that are outdoors, by climate. It is worked out from the time, so it needs no tick.
local circumstances = require("lib.rpg.clock.circumstances")
local clock = require("lib.rpg.clock")
local course = require("lib.rpg.weather.course")
local find = require("lib.util.find")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local sky = require("lib.rpg.clock.sky")
local stats = require("lib.util.stats")
local usual = require("lib.rpg.weather.usual")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local weather = {}

local SPELL_HOURS = 12
local NONE = {}

---@type table<string, { desc: string, starts: string, after: table<string, string>?, modifiers: table? }>
local kinds = {}
---@type table<string, { weather: string[], seasons: table<string, string[]>, hours: number, seed: integer }>
local climates = {}
---The stats that any weather modifies, and the climates that builders have been told are unknown.
local modified, reported = {}, {}

---Under "forced": { kind, ends } by the id of a room or an area, or the name of a climate.
local orders = mud.store("lib/weather")

mud.game({ climate = "temperate" })

---Defines a kind of weather, or replaces one.
---@param name string
---@param definition table
function weather.define(name, definition)
  if type(name) ~= "string" then error('weather needs a name: weather.define("hail", { ... })', 2) end
  shape(("the weather %q"):format(name), definition,
    { desc = "string!", starts = "string!", after = "table", modifiers = "table" })
  kinds[name], circumstances[name] = definition, true
  wording.note(definition, "desc starts")
  for _, sentence in pairs(definition.after or NONE) do
    wording.own(sentence)
  end
  for stat in pairs(definition.modifiers or NONE) do
    modified[stat] = true
  end
end

---Defines a climate, or replaces one.
---@param name string
---@param definition table
function weather.climate(name, definition)
  if type(name) ~= "string" then error('a climate needs a name: weather.climate("desert", { ... })', 2) end
  local what = ("the climate %q"):format(name)
  shape(what, definition, { weather = "table!", seasons = "table", hours = "number" })
  local lists, hours = { definition.weather }, definition.hours or SPELL_HOURS
  for _, list in pairs(definition.seasons or NONE) do
    lists[#lists + 1] = list
  end
  for _, list in ipairs(lists) do
    if type(list) ~= "table" or #list < 1 or #list > course.STEPS then
      error(("%s needs lists of 1 to %d kinds of weather"):format(what, course.STEPS), 2)
    end
  end
  if hours < 1 then error(what .. " needs hours to be at least 1", 2) end
  climates[name] = {
    weather = definition.weather, seasons = definition.seasons or NONE, lists = lists, hours = hours,
    seed = course.seed(name),
  }
end

for name, definition in pairs(usual.kinds) do
  weather.define(name, definition)
end
weather.climate("temperate", usual.temperate)

mud.on("load", function()
  local seasons = {}
  for _, month in ipairs(mud.game().months) do
    if type(month) == "table" and month.season then seasons[month.season] = true end
  end
  local function check(owner, what, name, known)
    if not known[name] then mud.warn(owner .. ": " .. hint.unknown(what, name, known)) end
  end
  check("the setting climate", "climate", mud.game().climate, climates)
  for name, climate in pairs(climates) do
    for _, list in ipairs(climate.lists) do
      for _, kind in ipairs(list) do
        check("the climate " .. name, "weather", kind, kinds)
      end
    end
    for season in pairs(climate.seasons ~= usual.temperate.seasons and climate.seasons or NONE) do
      check("the climate " .. name, "season", season, seasons)
    end
  end
  for name, kind in pairs(kinds) do
    local mistake = kind.modifiers and stats.mistake(kind.modifiers)
    if mistake then mud.warn("the weather " .. name .. ": " .. mistake) end
    for before in pairs(kind.after or NONE) do
      check("the weather " .. name, "weather", before, kinds)
    end
  end
end)

---@param room Entity
---@return string
local function climate_of(room)
  local name = sky.field(room, "climate") or mud.game().climate
  if climates[name] then return name end
  if not reported[name] then mud.warn(room.id .. ": " .. hint.unknown("climate", name, climates)) end
  reported[name] = true
  return "temperate"
end

---@param room Entity
---@return { kind: string, ends: number }?
local function order_for(room)
  local forced = orders:get("forced")
  for _, key in ipairs(forced and { room.id, room.area or "", climate_of(room) } or NONE) do
    local order = forced[key]
    if order and order.ends > mud.now() and kinds[order.kind] then return order end
  end
  return nil
end

---Returns the name of the weather in a room, or nil if it is indoors.
---@param room Entity?
---@return string?
function weather.at(room)
  if not sky.is_outdoors(room) then return nil end
  local order = order_for(room)
  if order then return order.kind end
  local climate = climates[climate_of(room)]
  local list = climate.seasons[clock.date().season or ""] or climate.weather
  local name = course.at(list, climate.seed, math.floor(clock.elapsed() * course.STEPS / climate.hours))
  return kinds[name] and name or "clear"
end

---Returns the seconds until the weather in a room may change.
---@param room Entity
---@return number
local function lasts(room)
  local order, step = order_for(room), climates[climate_of(room)].hours / course.STEPS
  local seconds = clock.seconds(step - clock.elapsed() % step)
  return math.min(seconds, order and order.ends - mud.now() or seconds) + 0.002
end

---Sets the weather of a room, an area or a climate for some real seconds. With no kind, it lifts that.
---@param where Entity|string
---@param kind string?
---@param seconds number?
function weather.force(where, kind, seconds)
  local place = not climates[where] and (mud.get(where) or type(where) == "string" and mud.definition(where))
  if not (place or climates[where]) then error(hint.unknown("room, area or climate", where, climates), 2) end
  if kind and not kinds[kind] then error(hint.unknown("weather", kind, kinds), 2) end
  if kind and not (type(seconds) == "number" and seconds > 0) then error("say for how many seconds it is forced", 2) end
  local forced = {}
  for key, order in pairs(orders:get("forced") or NONE) do
    if order.ends > mud.now() then forced[key] = { kind = order.kind, ends = order.ends } end
  end
  forced[place and place.id or where] = kind and { kind = kind, ends = mud.now() + seconds } or nil
  orders:set("forced", next(forced) and forced or nil)
  sky.update_all()
end

sky.watch("weather", {
  state = weather.at,
  wait = lasts,
  news = function(now, before) return T((kinds[now].after or NONE)[before] or kinds[now].starts) end,
  changed = function(player)
    if next(modified) then stats.changed(player) end
  end,
})

stats.source(function(who, stat, add)
  local name = modified[stat] and weather.at(who.location)
  if name then add(name, (kinds[name].modifiers or NONE)[stat]) end
end)

-- The weather comes after night, and before the season.
signal.on("circumstances", function(room, names)
  local name = weather.at(room)
  if name then table.insert(names, names[1] == "night" and 2 or 1, name) end
end)

rules.after("look", function(action)
  local name = weather.at(action.target)
  if name and find.room(action.actor) then action.actor:send(T(kinds[name].desc)) end
end)

mud.command("weather", function(player)
  local name = weather.at(player.location)
  player:send(name and T(kinds[name].desc) or T("You can't tell the weather from in here."))
end)

pages.add("Looking", "weather", T("weather: see what the sky is doing, if you are out of doors."))

return weather
