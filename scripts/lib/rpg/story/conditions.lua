-- The "when" and "unless" of dialogue and scenes, and the flags that a player is remembered by.
local carry = require("lib.util.carry")
local names = require("lib.rpg.story.names")
local shape = require("lib.util.shape")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local conditions = {}

local MOST_OF_A_KIND = 100
local SHAPE = {
  has = "string|table", gold = "number", level = "number", remembers = "string", chance = "number",
  before_quest = "string", on_quest = "string", step = "number", after_quest = "string",
}

---@param player Entity
---@param flag string
---@return boolean
function conditions.remembers(player, flag)
  return player.story_flags ~= nil and player.story_flags[flag] == true
end

---@param player Entity
---@param flag string
---@param on boolean
function conditions.remember(player, flag, on)
  if conditions.remembers(player, flag) == on then return end
  player.story_flags = player.story_flags or {}
  player.story_flags[flag] = on or nil
end

---Returns how many of each kind some things are: an id, a list of ids, or counts by id.
---@param things string|table|nil
---@return table<string, integer>
function conditions.counts(things)
  local counts = {}
  for key, value in pairs(type(things) == "table" and things or { things }) do
    local id = type(key) == "string" and key or value
    counts[id] = (counts[id] or 0) + (id == key and value or 1)
  end
  return counts
end

---Raises unless counts can read a value, and has its ids checked later.
---@param what string
---@param things string|table|nil
function conditions.check_things(what, things)
  for key, value in pairs(type(things) == "table" and things or { things }) do
    local counted = type(key) == "string" and type(value) == "number"
    local sound = counted and value % 1 == 0 and value >= 1 and value <= MOST_OF_A_KIND
      or type(key) == "number" and type(value) == "string"
    if not sound then
      error(('%s needs things as an id, a list of ids, or counts up to %d such as { ["mill/loaf"] = 3 }')
        :format(what, MOST_OF_A_KIND), 0)
    end
    names.want(what, "thing", counted and key or value)
  end
end

---Raises unless the when and unless of a table are sound. It returns which kinds of test they make.
---@param what string
---@param owner table
---@return { player: boolean?, chance: boolean? }
function conditions.check(what, owner)
  local uses = {}
  for _, field in ipairs({ "when", "unless" }) do
    local test, where = owner[field], ("the %s of %s"):format(field, what)
    if type(test) == "table" then
      shape(where, test, SHAPE)
      if not next(test) then error(where .. " tests nothing", 0) end
      if test.step and not test.on_quest then error(where .. " needs on_quest beside step", 0) end
      names.check_range(where, test, "chance", 0, 100)
      conditions.check_things(where, test.has)
      names.want(where, "flag", test.remembers)
      for key, value in pairs(test) do
        if key:find("_quest$") then names.want(where, "quest", value) end
        uses[key == "chance" and key or "player"] = true
      end
    end
  end
  return uses
end

---@param player Entity
---@param id string
---@return Progress?
local function progress(player, id)
  local definition = player.quest_log and mud.definition(id) -- the id may be an old one
  return definition and player.quest_log[definition.id] or nil
end

---@type table<string, fun(player: Entity, value: any, test: table): any>
local TESTS = {
  gold = function(player, least) return vitals.gold(player) >= least end,
  level = function(player, least) return vitals.level(player) >= least end,
  remembers = conditions.remembers,
  before_quest = function(player, id) return not progress(player, id) end,
  after_quest = function(player, id) return (progress(player, id) or {}).done end,
}

function TESTS.on_quest(player, id, test)
  local entry = progress(player, id)
  return entry and not entry.done and entry.step == (test.step or entry.step)
end

function TESTS.has(player, things)
  for id, count in pairs(conditions.counts(things)) do
    for _, thing in ipairs(carry.of_kind(player, id)) do
      count = count - units.count(thing)
    end
    if count > 0 then return false end
  end
  return true
end

---@param test table|function
---@param player Entity?
---@param ... any
---@return any
local function passes(test, player, ...)
  if type(test) == "function" then return test(...) end
  for key, value in pairs(test) do
    if TESTS[key] and not (player and TESTS[key](player, value, test)) then return false end
  end
  return not test.chance or math.random() * 100 < test.chance
end

---Reports whether a table's when holds, and its unless does not.
---@param owner table
---@param player Entity? whom data tests
---@param ... any what a function is given
---@return boolean
function conditions.hold(owner, player, ...)
  if owner.when and not passes(owner.when, player, ...) then return false end
  return not (owner.unless and passes(owner.unless, player, ...))
end

return conditions
