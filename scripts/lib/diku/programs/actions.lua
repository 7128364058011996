-- The commands of programs that act on the world, such as mpoload and "mob transfer".
--
-- Each is a function of the run and the rest of its line. It returns why it could not be done, or nothing.
-- Someone who has left or died is no fault: programs do not check for that.
local catalog = require("..triggers.catalog")
local clock = require("..triggers.clock")
local commands = require("..triggers.commands")
local deeds = require("..triggers.deeds")
local definitions = require("lib.util.definitions")
local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local machine = require("..triggers.machine")
local manners = require(".manners")
local names = require(".names")
local signal = require("lib.util.signal")
local stand_in = require(".stand_in")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local traits = require(".traits")
local vitals = require("lib.util.vitals")
local world = require("..triggers.world")

local actions = {}

local SLEEP_SECONDS, LONGEST_WAIT = 0.25, 86400
local MOST_MOVED, DEADLY, SCATTER_TRIES = 50, 1e7, 200
local NONE = {}
local argument, number = syntax.argument, syntax.number

---Returns an action of the form "SOMEONE rest".
---@param act fun(run: Run, who: Entity, rest: string): string?
local function on_each(act)
  return function(run, rest)
    local name, tail = argument(rest)
    local problem
    for _, who in ipairs(names.several(run, name)) do
      if machine.exhausted() then break end
      machine.spend(5)
      problem = mud.get(who) and mud.get(run.owner) and act(run, who, tail) or problem
    end
    return problem
  end
end

function actions.nothing() end

function actions.sleep(run, rest)
  run.pause = math.min(LONGEST_WAIT, math.max(1, number(rest) or 4) * SLEEP_SECONDS)
end

function actions.delay(run, rest)
  local pulses = number(rest)
  if not pulses then return "delay needs a number" end
  clock.set_timer(run.owner, pulses > 0 and math.min(LONGEST_WAIT, pulses * manners.PULSE_SECONDS) or nil)
end

function actions.cancel(run) clock.set_timer(run.owner, nil) end
function actions.remember(run, rest) run.owner.program_target = names.someone(run, (argument(rest)), true) end
function actions.forget(run) run.owner.program_target = nil end

function actions.call(run, rest)
  local called, who, first, second = rest:match("^(%S*)%s*(%S*)%s*(%S*)%s*(%S*)")
  local id = "program/" .. called
  local trigger = definitions.fields(id) and catalog.trigger(id)
  if not trigger then return "there is no " .. id end
  machine.call(run.owner, trigger,
    { actor = names.someone(run, who), object = names.something(run, first), other = names.something(run, second) })
end

function actions.mload(run, rest)
  local room = names.here(run)
  if not number(rest) then return "it needs the number of a creature" end
  if not room then return nil end
  local creature, problem = deeds.load("mob/" .. number(rest), room)
  if mud.get(creature) then creature:trigger_load() end
  return problem
end

function actions.oload(run, rest)
  if not number(rest) then return "it needs the number of an object" end
  local id, where = "obj/" .. number(rest), rest:lower():match("^%S+%s+%S+%s+(%a)")
  local portable = where ~= "r" and not (definitions.fields(id) or NONE).fixed
  local place = portable and run.owner.creature and run.owner or names.here(run)
  if not place then return nil end
  local thing, problem = deeds.load(id, place)
  if not mud.get(thing) then return problem end
  if portable and place.is_room then stand_in.keep(run, thing) end
  if where == "w" and place.creature and (thing.wear or thing.weapon) then thing.worn_by = place end
  thing:trigger_load()
end

---In SMAUG a bribe is a heap of coins, which its program may destroy.
local function lose_bribe(run, name)
  local bribe = run.variables.bribe
  if not (bribe and (name == "all" or name:find("coin"))) then return end
  run.variables.bribe = nil
  vitals.pay(run.owner, -math.min(bribe, vitals.gold(run.owner)))
end

function actions.junk(run, rest)
  local name, room = argument(rest), names.here(run)
  local coded, thing = names.coded(run, name)
  if coded then return thing and thing.location == run.owner and deeds.purge(thing) or nil end
  name = mud.lower(names.fill(run, name))
  lose_bribe(run, name)
  if run.owner.creature then return deeds.junk(run.owner, name) end
  if room then stand_in.lend(run, room, function(hand) deeds.junk(hand, name) end) end
end

function actions.purge(run, rest)
  local name, room = argument(rest), names.here(run)
  if name == "" then return room and deeds.clear(room, run.owner) or nil end
  lose_bribe(run, name:lower())
  local one = names.someone(run, name) or names.something(run, name)
  -- One that is dying goes in a moment, and leaves its corpse.
  if one and not one.is_player and not (one == run.owner and run.event == "death") then deeds.purge(one) end
end

actions.remove = on_each(function(_, who, rest)
  for _, thing in ipairs(who:things()) do
    if rest:lower() == "all" or world.number(thing) == number(rest) then deeds.purge(thing) end
  end
end)

function actions.otransfer(run, rest)
  local name, where = argument(rest)
  local thing, room, problem = names.something(run, name), names.place(run, (argument(where)))
  if thing and room then deeds.move(thing, room) end
  return problem
end

actions["goto"] = function(run, rest)
  local room, problem = names.place(run, (argument(rest)))
  if not room then return problem end
  if run.owner.creature then deeds.teleport(run, run.owner, room) else run.variables.room = room end
end

---@param find fun(run: Run, name: string): Entity[]
local function transfer(find)
  return function(run, rest)
    local name, where = argument(rest)
    local room, problem = names.here(run), nil
    if where ~= "" then room, problem = names.place(run, (argument(where))) end
    for _, who in ipairs(room and find(run, name) or NONE) do
      deeds.teleport(run, who, room)
    end
    return problem
  end
end

actions.transfer = transfer(function(run, name)
  local room, crowd = names.here(run), name:lower()
  if room and crowd == "area" then return world.players_in(world.zone(room), MOST_MOVED) end
  if room and crowd == "all" and run.trigger.language == catalog.languages.rom then
    return { unpack(room:players(), 1, math.min(room:player_count(), MOST_MOVED)) }
  end
  return names.several(run, name, true)
end)

actions.gtransfer = transfer(function(run, name) return traits.group(names.someone(run, name)) end)

actions.scatter = on_each(function(run, who, rest)
  local low, high = number(rest), number(select(2, argument(rest)))
  if not (low and high and low <= high) then return "it needs the numbers of two rooms" end
  for _ = 1, SCATTER_TRIES do
    local room = world.room(math.random(low, high))
    if room then return deeds.teleport(run, who, room) end
  end
end)

function actions.flee(run)
  local owner = run.owner
  local ways = owner.creature and not fight.foe(owner) and owner.location and directions.of(owner.location) or NONE
  while ways[1] and mud.get(owner) do
    local way = table.remove(ways, math.random(#ways))
    if not (directions.destination(owner.location, way) or NONE).no_wanderers and owner:go(way) then return end
  end
end

local function attack(run, foe)
  local owner = run.owner
  if foe and foe ~= owner and owner.creature and not fight.foe(owner) then fight.start(owner, foe) end
end

function actions.kill(run, rest) attack(run, names.someone(run, (argument(rest)))) end

function actions.assist(run, rest)
  local friend = names.someone(run, (argument(rest)))
  attack(run, friend and fight.foe(friend))
end

function actions.cast(run, rest)
  local spell, name = argument(rest)
  name = argument(name)
  local known, target = traits.spell(spell:lower()), names.someone(run, name) or names.something(run, name)
  if not known then return ("this game has no spell %q"):format(spell) end
  if not target and name ~= "" then return nil end
  machine.spend(20)
  commands.visit(run.owner, run.owner.creature and names.here(run) or nil, systems.cast, known, target)
end

actions.damage = on_each(function(run, who, rest)
  if not number(rest) then return "it needs an amount" end
  if who ~= run.owner then deeds.damage(who, math.max(0, number(rest))) end
end)

---ROM's takes the least and the most, and kills only if a third word follows.
actions.wound = on_each(function(_, who, rest)
  local low, high, kills = rest:match("^(%d+)%s+(%d+)%s*(%S*)")
  if not low then return "it needs the least and the most" end
  local amount = math.random(number(low), math.max(number(low), number(high)))
  deeds.damage(who, kills == "" and math.max(0, math.min(amount, vitals.hp(who) - 1)) or amount)
end)

actions.slay = on_each(function(run, who)
  if who ~= run.owner and (who.creature or who.role == "player") then deeds.damage(who, DEADLY) end
end)

actions.restore = on_each(function(_, who, rest) deeds.damage(who, -math.max(1, number(rest) or 1)) end)
actions.peace = on_each(function(_, who) fight.stop(who) end)

function actions.hunt(run, rest)
  local name, kind = argument(rest)
  local prey, id = names.someone(run, name, true), "mob/" .. (number(kind) or -1)
  if not definitions.fields(id) then return "it needs someone, and the number of a creature" end
  for _, hunter in ipairs(prey and mud.instances(id) or NONE) do
    systems.hunt(hunter, prey)
  end
end

---With a level, it only says who may still see the owner.
function actions.invis(run, rest)
  if rest == "" and run.owner.creature then run.owner.hidden = not run.owner.hidden end
end

actions.advance = on_each(function(run, who)
  local level = vitals.level(who) + 1
  if not who.is_player or run.owner.creature and level > vitals.level(run.owner) then return nil end
  signal.emit("earned", who, math.max(1, mud.game().xp_for_level(level) - vitals.xp(who)))
end)

---@param act fun(room: Entity, way: string, to: Entity?)
---@param pattern string that takes the numbers of the room, of any other, and of the direction
local function on_passage(pattern, act)
  return function(_, rest)
    local from, to, way = rest:match(pattern)
    local room, beyond = world.room(from or -1), world.room(to or -1)
    way = traits.DIRECTIONS[tonumber(way or "") or -1]
    if not (room and way and (beyond or to == "")) then return "it needs rooms that exist, and a direction's number" end
    act(room, way, beyond)
  end
end

-- A program closes only what a program has opened.
actions.openpassage = on_passage("^(%d+)%s+(%d+)%s+(%d+)", function(room, way, to)
  if directions.destination(room, way) then return end
  deeds.set_way(room, "exits", way, to.id)
  deeds.set_way(room, "program_passages", way, true)
end)

actions.closepassage = on_passage("^(%d+)(%a*)%s+(%d+)", function(room, way)
  if not (room.program_passages or NONE)[way] then return end
  deeds.set_way(room, "exits", way, nil)
  deeds.set_way(room, "program_passages", way, nil)
end)

return actions
