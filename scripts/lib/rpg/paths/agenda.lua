-- Wakes the creatures that are on their way somewhere, when a player could tell.
--
-- Such a creature has no timer. A room with a player in it has one for each creature that concerns it, set for
-- the moment at which that will next matter there. Whoever comes into a room first brings those up to date.
local audience = require("lib.rpg.story.audience")
local pulse = require("lib.util.pulse")
local signal = require("lib.util.signal")

local agenda = {}

local MOST_TIMERS, MOST_EXPECTED = 50, 100
-- When a player comes in, those after so many catch up from their timers, each with a budget of its own.
local MOST_CAUGHT_UP = 5
local NONE = {}

---One reason for creatures to move: a walk, a hunt or a patrol.
---@class Errand
---@field name string
---@field near fun(room: Entity): Entity[] those that may concern a room
---@field due fun(creature: Entity, room: Entity): number? when it next does, if ever
---@field advance fun(creature: Entity, live: boolean) does what is overdue unseen; if live, also what is due now

---@type Errand[]
local errands = {}

---@param errand Errand
function agenda.add(errand)
  errands[#errands + 1] = errand
end

---@param room Entity
---@return { errand: Errand, creature: Entity, due: number }[] earliest first
local function items_of(room)
  local items = {}
  for _, errand in ipairs(errands) do
    for _, creature in ipairs(errand.near(room)) do
      local due = errand.due(creature, room)
      if due then items[#items + 1] = { errand = errand, creature = creature, due = due } end
    end
  end
  if items[2] then table.sort(items, function(a, b) return a.due < b.due end) end
  return items
end

---Reports whether a room's timers are those that some items call for, so that nothing need be written.
---@param room Entity
---@param items { due: number }[]
---@return boolean
local function is_armed(room, items)
  local count = 0
  for _, timer in ipairs(room:timers()) do
    if timer.method == "paths_wake" then
      count = count + 1
      if not (items[count] and timer.due and math.abs(timer.due - items[count].due) < 0.002) then return false end
    end
  end
  return count == math.min(#items, MOST_TIMERS)
end

---@param room Entity
---@param items { errand: Errand, creature: Entity, due: number }[]
local function set_timers(room, items)
  if is_armed(room, items) then return end
  room:cancel("paths_wake")
  for i = 1, math.min(#items, MOST_TIMERS) do
    room:after(math.max(0, items[i].due - mud.now()), "paths_wake", items[i].errand.name, items[i].creature)
  end
  if items[1] then pulse.start(room) end -- which sets them again after one has failed
end

---Sets a room's timers afresh, if a player is there.
---@param room Entity?
function agenda.arm(room)
  if mud.get(room) and room.is_room and room:player_count() > 0 then set_timers(room, items_of(room)) end
end

---Brings a creature to where it would be by now.
---@param creature Entity
function agenda.catch_up(creature)
  for _, errand in ipairs(errands) do
    if mud.get(creature) then errand.advance(creature, false) end
  end
end

---Notes that a creature which is elsewhere concerns a room, or no longer does.
---@param room Entity?
---@param creature Entity
---@param expected boolean
function agenda.expect(room, creature, expected)
  if not mud.get(room) or not (expected or room.paths_expected) then return end
  room.paths_expected = room.paths_expected or {}
  local count = 0
  for _ in pairs(room.paths_expected) do
    count = count + 1
  end
  room.paths_expected[creature] = expected and count < MOST_EXPECTED or nil
  if not next(room.paths_expected) then room:reset("paths_expected") end
end

---Returns the creatures with a field that are in a room, or are expected there.
---@param room Entity
---@param field string
---@return Entity[]
function agenda.concerning(room, field)
  local found = room:things_with(field, MOST_TIMERS) or {}
  for creature in pairs(room.paths_expected or NONE) do
    if creature[field] and creature.location ~= room then found[#found + 1] = creature end
  end
  return found
end

local room_kind = mud.extend("mud/room")

---@param name string
---@param creature Entity?
function room_kind:paths_wake(name, creature)
  if self:player_count() == 0 then return self:cancel("paths_wake") end
  for _, errand in ipairs(errands) do
    if errand.name == name and creature then errand.advance(creature, true) end
  end
  agenda.arm(self)
end

---@param _ Player
---@param room Entity
local function welcome(_, room)
  local items = items_of(room)
  if not items[1] then return end
  if items[1].due >= mud.now() then return set_timers(room, items) end
  for i = 1, math.min(#items, MOST_CAUGHT_UP) do
    local item = items[i]
    if item.due < mud.now() and mud.get(item.creature) then
      -- A slip in a creature's script must not keep players out of the rooms on its way.
      local worked, problem = pcall(item.errand.advance, item.creature, false)
      if not worked then mud.warn(("the %s of %s failed: %s"):format(item.errand.name, item.creature.id, problem)) end
    end
  end
  agenda.arm(room)
end

signal.on("sought", function(rooms, words)
  local found, listed = {}, {}
  for _, room in ipairs(rooms) do
    for _, errand in ipairs(errands) do
      for _, creature in ipairs(#found < MOST_CAUGHT_UP and errand.near(room) or NONE) do
        if not listed[creature] and (not words or mud.fit(words, creature) > 0) then found[#found + 1] = creature end
        listed[creature] = true
      end
    end
  end
  for i = 1, math.min(#found, MOST_CAUGHT_UP) do
    agenda.catch_up(found[i])
  end
end)

audience.on_arrival(welcome)
audience.on_empty(function(room) room:cancel("paths_wake") end)
-- An area may have reset just before either of these.
signal.on("entering", function(_, room)
  if room.area then agenda.arm(room) end
end)
signal.on("pulse", agenda.arm)

return agenda
