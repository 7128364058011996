-- The events of programs, by the names that Merc, ROM and SMAUG give them, and what each asks before it runs.
local catalog = require("..triggers.catalog")
local clock = require("..triggers.clock")
local commands = require("..triggers.commands")
local fight = require("lib.util.fight")
local machine = require("..triggers.machine")
local room_of = require("lib.util.room_of")
local sight = require("lib.util.sight")
local spare = require("lib.util.spare")
local systems = require("..triggers.systems")
local traits = require(".traits")
local vitals = require("lib.util.vitals")
local witness = require("..triggers.witness")
local world = require("..triggers.world")

local manners = {}

---How often creatures stir, which is also the unit of ROM's delays.
manners.PULSE_SECONDS = 4

clock.beat(manners.PULSE_SECONDS, "stir")
clock.beat(manners.PULSE_SECONDS, "phase")
clock.beat(systems.hour_seconds, "tick")

local LONGEST_HEARD = 500

local function by_chance(trigger) return math.random(100) <= trigger.number end

local function idle(owner) return not owner.creature or systems.awake(owner) and not fight.foe(owner) end

local function watching(owner, who) return idle(owner) and not (owner.creature and sight.hidden_from(owner, who)) end

---Reports whether one of its owner's other programs for an event has a lower rank than this one.
---@param rank fun(number: number): number
local function outranked(trigger, owner, event, rank)
  for _, id in ipairs(owner.triggers) do
    local other = catalog.trigger(id)
    if other and other.events[event] and rank(other.number) < rank(trigger.number) then return true end
  end
  return false
end

---After "p", SMAUG's words are one phrase. Otherwise any of them will do.
local function has_words(trigger, line)
  local words = trigger.words:lower()
  line = " " .. line:sub(1, LONGEST_HEARD):lower():gsub("%s+", " ")
  if words:find("^p ") then return witness.has_phrase(line, words:sub(3)) end
  for word in words:gmatch("%S+") do
    if witness.has_phrase(line, word) then return true end
  end
  return false
end

---ROM's words are any part of the line.
local function has_text(trigger, line)
  return line:sub(1, LONGEST_HEARD):lower():find(trigger.words:lower(), 1, true) ~= nil
end

---@param has fun(trigger: Trigger, line: string): boolean
local function sees(has)
  return function(trigger, owner, facts)
    if facts.worded or owner.creature and not systems.awake(owner) then return false end
    if not (owner.creature or facts.actor and facts.actor.location == room_of(owner)) then return false end
    return has(trigger, facts.arg) or facts.also ~= nil and has(trigger, facts.also)
  end
end

local function greets(trigger, owner, facts) return watching(owner, facts.actor) and by_chance(trigger) end

local function greets_the_rest(trigger, owner, facts)
  return not (machine.has(owner, "greet") and watching(owner, facts.actor)) and by_chance(trigger)
end

local function of_players(suits)
  return function(trigger, owner, facts) return facts.actor.is_player and suits(trigger, owner, facts) end
end

---At its hour; or if that passed with nobody there, and no later one has, when somebody comes.
local function on_time(trigger, owner, facts)
  local function ago(hour) return (facts.time - hour) % 24 end
  if not facts.missed then return facts.time == trigger.number end
  return ago(trigger.number) < facts.missed and not outranked(trigger, owner, "time", ago)
end

local function in_hour(trigger) return math.floor(systems.time().hour) == trigger.number end

local function bars(trigger, _, facts)
  return facts.actor.is_player and traits.DIRECTIONS[trigger.number] == facts.direction
end

---A command of the game's comes first, unless it is only a spare one.
local function commanded(trigger, owner, facts)
  local known = commands.ordinary(owner)
  local word = commands.expand(facts.cmd, known)
  if facts.offered or facts.where == "worn" or facts.where == "carried" then return false end
  return not (known[word] and not spare.commands[word]) and has_words(trigger, facts.cmd .. " " .. facts.arg)
end

local function sacrificed(trigger, owner, facts)
  return facts.where == "room" and not facts.offered and #facts.cmd > 2 and ("sacrifice"):find(facts.cmd, 1, true) == 1
    and world.named_in(owner.location, facts.arg:sub(1, 100), "obj") == owner and by_chance(trigger)
end

---@class ProgramManner: Manner
---@field owners string the kinds that may have it
---@field suits fun(trigger: Trigger, owner: Entity, facts: table): any
---@field stepwise boolean? whether it does one command at each pulse
---@field needs string? the feature without which it never comes

---@return ProgramManner
local function on(event, owners, suits, more)
  local manner = more or {}
  manner.event, manner.owners, manner.suits = event, owners, suits or by_chance
  manner.goes_on = manner.goes_on or false
  return manner
end

local ANY = "mob obj room"

-- Each name has a manner for each kind of owner that may have it.
local SHARED = {
  fight = { on("fight", "mob room") },
  hitprcnt = { on("hit_percent", "mob", function(trigger, owner)
    return vitals.hp(owner) * 100 / vitals.max_hp(owner) < trigger.number
  end) },
  get = { on("got", "obj") },
  drop = { on("dropped", "obj room") },
  wear = { on("worn", "obj") },
  remove = { on("removed", "obj") },
  call = { on("call", ANY) },
}

local DIALECTS = {}

DIALECTS.smaug = {
  act = { on("act", ANY, sees(has_words), { goes_on = true }) },
  speech = { on("speech", ANY, function(trigger, _, facts) return has_words(trigger, facts.speech) end,
    { goes_on = true }) },
  rand = {
    on("stir", "mob", function(trigger, owner) return idle(owner) and by_chance(trigger) end),
    on("tick", "obj"),
    on("tick", "room", function(trigger, owner) return owner:player_count() > 0 and by_chance(trigger) end),
  },
  greet = { on("greet", "mob obj", greets, { goes_on = true }), on("arrived", "room", nil, { goes_on = true }) },
  all_greet = { on("greet_all", "mob", function(trigger, owner, facts)
    return idle(owner) and greets_the_rest(trigger, owner, facts)
  end, { goes_on = true }) },
  greet_in_fight = { on("greet_all", "mob", function(trigger, owner)
    return fight.foe(owner) and by_chance(trigger)
  end, { goes_on = true }) },
  entry = { on("entry", "mob"), on("arrived", "room", nil, { goes_on = true }) },
  leave = { on("leave", "room") },
  death = { on("death", "mob", function(trigger, _, facts) return facts.actor and by_chance(trigger) end),
    on("died", "room") },
  give = { on("received", "mob", function(trigger, _, facts)
    return trigger.words:lower():find("^all") or mud.fit(trigger.words, facts.object) > 1
  end) },
  bribe = { on("bribe", "mob", function(trigger, owner, facts)
    local function change(price) return price <= facts.amount and facts.amount - price or math.huge end
    return trigger.number <= facts.amount and not outranked(trigger, owner, "bribe", change)
  end) },
  sell = { on("bought", "mob", function(trigger, _, facts)
    return trigger.number == 0 or trigger.number == world.number(facts.object)
  end) },
  time = { on("time", ANY, on_time, { goes_on = true }) },
  hour = { on("phase", ANY, in_hour, { goes_on = true }) },
  script = { on("phase", ANY, function(trigger) return trigger.number > 23 or in_hour(trigger) end,
    { goes_on = true, stepwise = true }) },
  login = { on("login", "mob room", greets, { goes_on = true }) },
  load = { on("load", "mob obj") },
  cmd = { on("command", ANY, commanded) },
  sac = { on("command", "obj", sacrificed, { answer = 0 }) },
  use = { on("used", "obj") },
  exa = { on("examined", "obj") },
  push = { on("push", "obj") },
  pull = { on("pull", "obj") },
  rest = { on("resting", "room") },
  sleep = { on("sleeping", "room") },
  damage = { on("never", "obj", nil, { needs = "damage to equipment" }) },
  repair = { on("never", "obj", nil, { needs = "damage to equipment" }) },
  zap = { on("never", "obj", nil, { needs = "equipment that zaps its wearer" }) },
  tell = { on("never", "mob", nil, { needs = "tells to creatures" }) },
  void = { on("never", "mob room", nil, { needs = "the void for idle players" }) },
}
DIALECTS.smaug.enter, DIALECTS.smaug.rfight = DIALECTS.smaug.entry, SHARED.fight
DIALECTS.smaug.rdeath, DIALECTS.smaug.rgreet = DIALECTS.smaug.death, DIALECTS.smaug.greet

DIALECTS.rom = {
  act = { on("act", ANY, sees(has_text)) },
  speech = { on("speech", ANY, of_players(function(trigger, _, facts) return has_text(trigger, facts.speech) end)) },
  rand = { on("stir", ANY, DIALECTS.smaug.rand[1].suits) },
  greet = { on("greet", "mob obj", of_players(greets)), on("arrived", "room", of_players(by_chance)) },
  all_greet = { on("greet_all", "mob obj", of_players(greets_the_rest)), on("arrived", "room", of_players(by_chance)) },
  entry = { on("entry", "mob") },
  exit = { on("leave", ANY, function(trigger, owner, facts)
    return bars(trigger, owner, facts) and watching(owner, facts.actor)
  end, { answer = 0 }) },
  exall = { on("leave", ANY, bars, { answer = 0 }) },
  death = { on("death", "mob") },
  kill = { on("attacked", "mob") },
  give = { on("received", "mob", function(trigger, _, facts)
    for word in trigger.words:lower():gmatch("%S+") do
      if word == "all" or mud.fit(word, facts.object) > 0 then return true end
    end
    return trigger.words == "" and trigger.number == world.number(facts.object)
  end) },
  bribe = { on("bribe", "mob", function(trigger, _, facts) return facts.amount >= trigger.number end) },
  delay = { on("timer", ANY) },
  surr = { on("never", "mob", nil, { needs = "surrendering" }) },
}
DIALECTS.rom.surrender = DIALECTS.rom.surr

---@param dialect string
---@param kind OwnerKind
---@param name string
---@return ProgramManner?
function manners.of(dialect, kind, name)
  for _, manner in ipairs(DIALECTS[dialect][name] or SHARED[name] or {}) do
    if manner.owners:find(kind, 1, true) then return manner end
  end
  return nil
end

---@param trigger Trigger
---@param owner Entity
---@param event string
---@param facts table
---@return boolean
function manners.suits(trigger, owner, event, facts)
  local actor = facts.actor
  if owner.creature and systems.charmed(owner) then return false end
  -- A room or an object takes no notice of a stand-in, which may be its own.
  if actor and not owner.creature and world.kind(actor) ~= "mob" then return false end
  -- Creatures of one kind take no notice of each other.
  local alike = actor and actor.definition == owner.definition and event ~= "death" and event ~= "fight"
  return not alike and trigger.events[event].suits(trigger, owner, facts) and true or false
end

return manners
