-- Runs DG Scripts, the triggers of tbaMUD, on rooms, creatures and objects.
local catalog = require(".triggers.catalog")
local check = require(".dg.check")
local clock = require(".triggers.clock")
local compile = require(".dg.compile")
local fight = require("lib.util.fight")
local sight = require("lib.util.sight")
local systems = require(".triggers.systems")
local text = require(".dg.text")
local values = require(".dg.values")
local vitals = require("lib.util.vitals")
local witness = require(".triggers.witness")

require(".triggers.events")
clock.beat(13, "random")

local has_phrase = witness.has_phrase

for _, kind in ipairs({ "mob", "obj", "room" }) do
  mud.thing("lib/dg/" .. kind, { trigger_language = "dg", trigger_owner = kind, on_check = check })
end

---With the number 0, a trigger's words are one phrase. Otherwise any of them will do, or any phrase in quotes.
---@param trigger Trigger
---@param line string
---@return boolean
local function hears(trigger, line)
  local words = trigger.words:lower()
  line = " " .. line:sub(1, 500):lower()
  if words:find("^%*") then return true end
  if trigger.number == 0 then return has_phrase(line, words) end
  for phrase in words:gmatch('"([^"]*)"') do
    if has_phrase(line, phrase) then return true end
  end
  for word in words:gsub('"[^"]*"', " "):gmatch("%S+") do
    if has_phrase(line, word) then return true end
  end
  return false
end

-- The number of an object's command trigger adds these up, for where the object must be.
local PLACES = { worn = 1, carried = 2, room = 4 }

local function always() return true end
local function by_chance(trigger) return math.random(100) <= trigger.number end

---A creature must be awake, and in no fight with another, to notice what someone does.
local function alert(trigger, owner, facts)
  local foe = owner.creature and fight.foe(owner)
  return not (owner.creature and (foe and foe ~= facts.actor or not systems.awake(owner))) and by_chance(trigger)
end

local function watching(trigger, owner, facts)
  return alert(trigger, owner, facts) and not (owner.creature and sight.hidden_from(owner, facts.actor))
end

local function at_peace(trigger, owner, facts)
  return not (owner.creature and fight.foe(owner)) and watching(trigger, owner, facts)
end

-- What a trigger's number and words ask of each event. For the rest, the number is a percentage chance.
local CONDITIONS = {
  greet = watching, greet_all = alert, leave = at_peace, door = at_peace, memory = watching,
  wear = always, remove = always, consume = always, timer = always,
  speech = function(trigger, owner, facts)
    return (owner.is_room or systems.awake(owner)) and hears(trigger, facts.speech)
  end,
  act = function(trigger, _, facts) return hears(trigger, facts.arg) end,
  bribe = function(trigger, _, facts) return facts.amount >= trigger.number end,
  time = function(trigger, _, facts) return facts.struck and facts.time == trigger.number end,
  hit_percent = function(trigger, owner) return vitals.hp(owner) * 100 / vitals.max_hp(owner) < trigger.number + 1 end,
  command = function(trigger, _, facts)
    local start, place = trigger.words:lower(), PLACES[facts.where]
    if start == "" or place and trigger.number % (2 * place) < place then return false end
    if start:find("^%*") then start = "" end
    return facts.cmd:sub(1, #start) == start and not (facts.offered and #facts.offered >= #start)
  end,
}

local TYPED = { speech = true, arg = true, cmd = true }
local UNSEEN = { where = true, offered = true, usual = true, also = true, worded = true, struck = true, missed = true }

catalog.languages.dg = {
  compile = compile,
  suits = function(trigger, owner, event, facts)
    if owner.creature and event ~= "load" and systems.charmed(owner) then return false end
    return (CONDITIONS[event] or by_chance)(trigger, owner, facts)
  end,
  variables = function(facts)
    local variables = {}
    for name, value in pairs(facts) do
      if not UNSEEN[name] then
        variables[name] = TYPED[name] and text.typed(value) or type(value) == "string" and text.seal(value)
          or values.of(value)
      end
    end
    return variables
  end,
}
