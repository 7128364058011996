-- Game time, with a calendar and opening hours. It is worked out from the real time, and nothing is stored.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
require("lib.rpg.clock.circumstances")

local T, later = language.text, language.later

local clock = {}

mud.game({
  day_seconds = 2880,
  clock_start = 1767225600, -- the start of 2026, in UTC
  months = {
    { name = later("Thaw"), days = 30, season = "spring" }, { name = later("Blossom"), days = 30, season = "spring" },
    { name = later("Hay"), days = 30, season = "summer" }, { name = later("Harvest"), days = 30, season = "summer" },
    { name = later("Apples"), days = 30, season = "autumn" }, { name = later("Mist"), days = 30, season = "autumn" },
    { name = later("Frost"), days = 30, season = "winter" }, { name = later("Embers"), days = 30, season = "winter" },
  },
})

mud.on("load", function()
  local game = mud.game()
  local sound, problem = pcall(function()
    shape("the clock", { day_seconds = game.day_seconds, clock_start = game.clock_start, months = game.months },
      { day_seconds = "number!", clock_start = "number!", months = "table!" })
    if game.day_seconds < 24 then error("the setting day_seconds must be at least 24", 0) end
    if not game.months[1] then error("the setting months must list at least one", 0) end
    for i, month in ipairs(game.months) do
      shape("month " .. i, month, { name = "string!", days = "number!", season = "string" })
      if month.days < 1 or month.days % 1 ~= 0 then error("month " .. i .. " needs a whole number of days", 0) end
    end
  end)
  if not sound then mud.warn(tostring(problem)) end
end)

---Returns the game hours since the first midnight, with their fraction. The calendar starts at noon.
---@return number
function clock.elapsed()
  local game = mud.game()
  return 12 + (mud.now() - game.clock_start) * 24 / game.day_seconds
end

---Returns the hour of the day, from 0 up to 24, with its fraction.
---@return number
function clock.hour()
  return clock.elapsed() % 24
end

---Returns the real seconds that some game hours take.
---@param hours number
---@return number
function clock.seconds(hours)
  return hours * mud.game().day_seconds / 24
end

---@param hour any
---@return boolean
local function is_hour(hour)
  return type(hour) == "number" and hour >= 0 and hour <= 24
end

---Returns the real seconds until an hour next comes. A timer that is set for them never fires early.
---@param hour number
---@return number
function clock.seconds_until(hour)
  if not is_hour(hour) then error("an hour is a number from 0 to 24, not " .. tostring(hour), 2) end
  return math.ceil(clock.seconds(24 - (clock.hour() - hour) % 24) * 1000 + 0.5) / 1000
end

---Reports whether it is from one hour up to another, which may be past midnight.
---@param from number
---@param to number
---@return boolean
function clock.between(from, to)
  local hour = clock.hour()
  if from <= to then return hour >= from and hour < to end
  return hour >= from or hour < to
end

---@class GameDate
---@field year integer
---@field month integer
---@field month_name string
---@field season string?
---@field day integer
---@field weekday string?
---@field hour integer
---@field minute integer

---@return GameDate
function clock.date()
  local game, minutes, year_days = mud.game(), math.floor(clock.elapsed() * 60), 0
  for _, month in ipairs(game.months) do
    year_days = year_days + month.days
  end
  local days, weekdays = math.floor(minutes / 1440), game.weekdays
  local day, month = days % year_days, 1
  while day >= game.months[month].days do
    day, month = day - game.months[month].days, month + 1
  end
  return {
    year = math.floor(days / year_days) + 1, day = day + 1, hour = math.floor(minutes / 60) % 24, minute = minutes % 60,
    month = month, month_name = game.months[month].name, season = game.months[month].season,
    weekday = weekdays and weekdays[1] and weekdays[days % #weekdays + 1],
  }
end

---@param hour number
---@return string
local function on_the_dial(hour)
  local minutes = math.floor(hour * 60 + 0.5)
  return ("%02d:%02d"):format(math.floor(minutes / 60) % 24, minutes % 60)
end

mud.command("time", function(player)
  local date = clock.date()
  local time, month = on_the_dial(date.hour + date.minute / 60), T(date.month_name)
  player:send(date.weekday
    and T("It is $time on $weekday, day $day of $month, in the year $year.", time, T(date.weekday), date.day, month,
      date.year)
    or T("It is $time on day $day of $month, in the year $year.", time, date.day, month, date.year))
end)

pages.add("Looking", "time", T("time: tell the hour and the date in this world. Some places keep opening hours."),
  { "clock", "date", "hours" })

signal.on("circumstances", function(_, names) names[#names + 1] = clock.date().season end)

---Returns the hours at which a room or a keeper opens and closes, if it has them.
---@param entity Entity
---@return number? opens
---@return number? closes
local function hours_of(entity)
  local hours = entity.hours
  if not hours then return nil end
  local opens, closes = type(hours) == "table" and hours[1], type(hours) == "table" and hours[2]
  if is_hour(opens) and is_hour(closes) and opens ~= closes and not hours[3] then return opens, closes end
  mud.warn(entity.definition .. ": hours are when it opens and when it closes, from 0 to 24, such as { 8, 18 }")
  return nil
end

---Reports whether it is within an entity's hours. One that has none is always open.
---@param entity Entity
---@return boolean
function clock.is_open(entity)
  local opens, closes = hours_of(entity)
  return not opens or clock.between(opens, closes)
end

---Returns why a room or a keeper does no business now, or nil.
---@param entity Entity
---@return string?
local function closure(entity)
  if not clock.is_open(entity) then
    local opens = on_the_dial(entity.hours[1])
    return entity.is_room and T("$place is closed until $time.", entity, opens)
      or T("$keeper does no business until $time.", entity, opens)
  end
  return not entity.is_room and entity.location and entity.location.is_room and closure(entity.location) or nil
end

rules.action("bank")
rules.before("buy sell bank", function(action)
  local reason = closure(action.target)
  if reason then return false, reason end
end)

-- Whoever is inside at closing time may still walk through to the way out.
rules.before("move", function(action)
  local to = action.actor.is_player and mud.get(action.to)
  local reason = to and to.hours and clock.is_open(action.from) and closure(to)
  if reason then return false, reason end
end)

signal.on("off_duty", closure)

signal.on("details", function(thing, lines)
  local opens, closes = hours_of(thing)
  if opens then lines[#lines + 1] = T("Open from $opens to $closes.", on_the_dial(opens), on_the_dial(closes)) end
end)

return clock
