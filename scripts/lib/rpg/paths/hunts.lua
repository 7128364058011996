-- A creature's hunt for someone. It is stored in paths_hunt, and the quarry has its hunters in paths_hunters.
local agenda = require("lib.rpg.paths.agenda")
local fight = require("lib.util.fight")
local room_of = require("lib.util.room_of")
local search = require("lib.rpg.paths.search")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local timetable = require("lib.rpg.paths.timetable")
local walks = require("lib.rpg.paths.walks")
local ways = require("lib.rpg.story.ways")

local hunts = {}

local MOST_HUNTERS, MOST_MISSES = 20, 5
local NONE = {}

---@class HuntOptions: WalkOptions
---@field attack? boolean false ends the hunt when the quarry is found
---@field seconds? number how long it goes on without a fight

---@param quarry Entity
---@return Entity[]
local function hunters_of(quarry)
  local hunters = {}
  for hunter in pairs(quarry.paths_hunters or NONE) do
    hunters[#hunters + 1] = hunter
  end
  return hunters
end

---Ends a creature's hunt, and reports whether it had one.
---@param hunter Entity
---@param outcome string
---@return boolean
function hunts.finish(hunter, outcome)
  local hunt = hunter.paths_hunt
  if not hunt then return false end
  local quarry, time = hunt.quarry, math.min(hunt.ends, mud.now())
  agenda.expect(hunt.room, hunter, false)
  hunter:reset("paths_hunt")
  if quarry and quarry.paths_hunters then
    quarry.paths_hunters[hunter] = nil
    if not next(quarry.paths_hunters) then quarry:reset("paths_hunters") end
  end
  signal.emit("hunt_ended", hunter, outcome, quarry, time)
  return true
end

---Has the room where the quarry is keep a hunt going.
---@param hunter Entity
local function follow_quarry(hunter)
  local hunt = hunter.paths_hunt
  agenda.expect(hunt.room, hunter, false)
  hunt.room = room_of(hunt.quarry)
  agenda.expect(hunt.room, hunter, true)
end

---Reports whether one more may hunt someone.
---@param quarry Entity
---@return boolean
function hunts.has_room(quarry)
  for _, hunter in ipairs(hunters_of(quarry)) do
    if hunter.paths_hunt and hunter.paths_hunt.ends <= mud.now() then hunts.finish(hunter, "tired") end
  end
  return #hunters_of(quarry) < MOST_HUNTERS
end

---@param hunter Entity
---@param quarry Entity
---@param options HuntOptions
function hunts.begin(hunter, quarry, options)
  local now = mud.now()
  hunter.paths_hunt = { quarry = quarry, options = options, due = now + options.pace, ends = now + options.seconds }
  quarry.paths_hunters = quarry.paths_hunters or {}
  quarry.paths_hunters[hunter] = true
  follow_quarry(hunter)
  agenda.arm(hunter.location)
  agenda.arm(quarry.location)
end

---Gives a hunt that is under way more time, without breaking its stride. It reports whether there was one.
---@param hunter Entity
---@param quarry Entity
---@param options HuntOptions
---@return boolean
function hunts.renew(hunter, quarry, options)
  local hunt = hunter.paths_hunt
  if not (hunt and hunt.quarry == quarry) then return false end
  hunt.options, hunt.ends = options, mud.now() + options.seconds
  return true
end

---@param quarry Entity
---@return boolean
local function is_offline(quarry)
  return quarry.is_player and not quarry.session
end

---Takes one step of a hunt.
---@param hunter Entity
---@param hunt table
local function chase(hunter, hunt)
  local quarry, options, here = hunt.quarry, hunt.options, hunter.location
  local room = room_of(quarry)
  if room == here and not sight.hidden_from(hunter, quarry) then
    hunt.misses = nil
    if options.attack == false then return hunts.finish(hunter, "found") end
    return fight.start(hunter, quarry)
  end
  local way = room and here and search(here, room, walks.with({ who = hunter }, options))
  hunt.misses = (hunt.misses or 0) + 1
  local moved = way and way[1] and ways.take(hunter, way[1], options)
  hunt = mud.get(hunter) and hunter.paths_hunt
  if not hunt then return end
  if moved then hunt.misses = nil end
  if (hunt.misses or 0) >= MOST_MISSES then hunts.finish(hunter, "lost") end
end

---@param hunter Entity
---@param live boolean
function hunts.advance(hunter, live)
  local hunt, now = hunter.paths_hunt, mud.now()
  if not hunt then return end
  if not hunt.quarry then return hunts.finish(hunter, "lost") end
  if fight.foe(hunter) then hunt.ends = math.max(hunt.ends, now + hunt.options.seconds) end
  if hunt.ends <= now + timetable.EARLY then return hunts.finish(hunter, "tired") end
  if not live or hunt.due > now + timetable.EARLY then return end
  hunt.due = now + hunt.options.pace
  if fight.foe(hunter) or is_offline(hunt.quarry) then return end
  if not hunt.quarry.is_player then agenda.catch_up(hunt.quarry) end
  hunt = mud.get(hunter) and hunter.paths_hunt
  if hunt and hunt.quarry then chase(hunter, hunt) end
end

agenda.add({
  name = "hunt",
  near = function(room) return agenda.concerning(room, "paths_hunt") end,
  due = function(hunter)
    local hunt = hunter.paths_hunt
    return hunt.quarry and is_offline(hunt.quarry) and hunt.ends or math.min(hunt.due, hunt.ends)
  end,
  advance = hunts.advance,
})

mud.on("move", function(who, _, to)
  if not (who.paths_hunters or who.paths_hunt) then return end
  for _, hunter in ipairs(hunters_of(who)) do
    if hunter.paths_hunt then follow_quarry(hunter) end
  end
  agenda.arm(to)
end)

signal.on("killed", function(victim)
  for _, hunter in ipairs(hunters_of(victim)) do
    hunts.finish(hunter, "killed")
  end
end)

return hunts
