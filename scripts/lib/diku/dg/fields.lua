-- The fields of DG Scripts, such as %actor.level% and %self.north(vnum)%.
--
-- Each is a function of the entity, the argument in brackets ("" for none) and the run. It returns text, a number,
-- a boolean, an entity or nothing.
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local directions = require("lib.util.directions")
local english = require("lib.util.english")
local fight = require("lib.util.fight")
local items = require(".items")
local machine = require("..triggers.machine")
local room_of = require("lib.util.room_of")
local scope = require(".scope")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local systems = require("..triggers.systems")
local text = require(".text")
local vitals = require("lib.util.vitals")
local world = require("..triggers.world")

local mob, obj, room = {}, {}, {}
local fields = { mob = mob, obj = obj, room = room }

local NONE = {}

---The fields that need one of the features in systems.lacking.
fields.needs = {
  val0 = "values", val1 = "values", val2 = "values", val3 = "values", oset = "values", affect = "cast",
  affects = "flags", extra = "flags", npcflag = "flags", pref = "flags", roomflag = "flags", wait = "affect",
  quest = "quests", questdone = "quests",
}

for name in pairs(fields.needs) do
  local function raw(entity, argument) return systems.raw(entity, name, text.key(argument)) end
  mob[name], obj[name], room[name] = raw, raw, raw
end

local function clamp(number, least, most) return math.max(least, math.min(most, number)) end

---Returns what follows one item of a list.
local function after(list, item)
  for i, one in ipairs(list) do
    if one == item then return list[i + 1] end
  end
  return nil
end

---Returns the first object in a place, or the first with a number.
local function first_in(place, argument)
  for _, thing in ipairs(world.objects(place)) do
    if argument == "" or world.number(thing) == text.number(argument) then return thing end
  end
  return nil
end

for _, kind in pairs({ mob, obj, room }) do
  function kind.id(entity) return entity end
  function kind.vnum(entity, argument)
    if argument == "" then return world.number(entity) end
    return world.number(entity) == text.number(argument)
  end
  function kind.hasattached(entity, argument) return machine.attached(entity, "trigger/" .. text.number(argument)) end
  function kind.varexists(entity, argument, run) return scope.kept(run, entity, text.key(argument)) ~= nil end
end

---Returns a field that reads a trait, and adds its argument to it; or with replaces, sets it to that.
local function trait(name, least, most, replaces)
  return function(who, argument)
    if argument ~= "" then
      local before = not replaces and tonumber(systems.get(who, name)) or 0
      systems.set(who, name, clamp(before + text.number(argument), least or -1e9, most or 1e9))
    end
    return systems.get(who, name)
  end
end

for field, name in ([[str=strength dex=dexterity con=constitution int=intelligence wis=wisdom cha=charisma]])
  :gmatch("(%a+)=(%a+)") do
  mob[field] = trait(name, 3, 25)
end
for field, name in ([[mana=mana maxmana=max_mana move=moves maxmove=max_moves prac=practices stradd=strength_extra
  questpoints=quest_points qp=quest_points qpnts=quest_points weight=weight]]):gmatch("(%a+)=([%a_]+)") do
  mob[field] = trait(name, 0)
end
for name in ("para rod petri breath spell"):gmatch("%a+") do
  mob["saving_" .. name] = trait("saving_" .. name)
end
for name in ("hunger thirst drunk"):gmatch("%a+") do
  mob[name] = trait(name, -1, 24, true)
end
for _, name in ipairs({ "killer", "thief" }) do
  mob["is_" .. name] = function(who, argument)
    argument = text.key(argument)
    if argument == "on" or argument == "off" then systems.set(who, name, argument == "on") end
    return systems.get(who, name) == true
  end
end
mob.align, mob.hitroll, mob.damroll = trait("alignment", -1000, 1000, true), trait("hit_roll"), trait("damage_roll")

mob.name, mob.inventory, mob.eq = text.name, first_in, items.worn_at
function mob.alias(who) return who.is_player and text.name(who) or items.keywords(who) end
function mob.is_pc(who) return who.is_player end
function mob.room(who) return room_of(who) end
function mob.next_in_room(who) return who.location and after(world.people(who.location), who) end
function mob.fighting(who) return fight.foe(who) end
function mob.has_item(who, argument) return items.count(who, argument) > 0 end
function mob.canbeseen(who, _, run) return not run.owner.creature or sight.can_see(run.owner, who) end
function mob.heshe(who) return english.forms.they(who) end
function mob.himher(who) return english.forms.them(who) end
function mob.hisher(who) return english.forms.their(who) end
function mob.armor(who) return 100 - 20 * stats.get(who, "armor") end
function mob.sex(who) return systems.sex(who) end
function mob.master(who) return systems.master(who) end
function mob.follower(who) return systems.follower(who) end
function mob.skill(who, argument) return systems.skill(who, text.key(argument)) end
function mob.affect(who, argument) return systems.affected(who, text.key(argument)) end

function mob.skillset(who, argument)
  local name, value = text.key(argument):match("^%s*[\"']?(.-)[\"']?%s+(%d+)%s*$")
  if name and who.is_player then systems.skill(who, name, clamp(tonumber(value), 0, 100)) end
end

function mob.class(who, argument)
  if argument == "" then return text.typed(mud.capital(systems.get(who, "class"))) end
  systems.set(who, "class", text.key(argument))
  return true
end

function mob.title(who, argument)
  if argument ~= "" and who.is_player then systems.set(who, "title", text.plain(argument)) end
  return text.typed(systems.get(who, "title"))
end

function mob.pos(who, argument)
  argument = text.key(argument)
  for position in (argument == "" and "" or "sleeping resting sitting standing"):gmatch("%a+") do
    if position:sub(1, #argument) == argument then
      systems.set(who, "position", position)
      break
    end
  end
  return fight.foe(who) and "Fighting" or mud.capital(systems.get(who, "position"))
end

function mob.level(who, argument)
  if argument == "" then return vitals.level(who) end
  who.level = clamp(text.number(argument), 1, mud.game().max_level or 100)
end

function mob.hitp(who, argument)
  if argument ~= "" then vitals.heal(who, math.max(text.number(argument), 1 - vitals.hp(who))) end
  return vitals.hp(who)
end

function mob.maxhitp(who, argument)
  if argument ~= "" then
    who.max_hp = math.max(1, vitals.own_max_hp(who) + text.number(argument))
    stats.changed(who)
  end
  return vitals.max_hp(who)
end

function mob.gold(who, argument)
  if argument ~= "" then vitals.pay(who, math.max(text.number(argument), -vitals.gold(who))) end
  return vitals.gold(who)
end

function mob.exp(who, argument)
  local gain = math.min(text.number(argument), 1000)
  if gain > 0 and who.is_player then
    signal.emit("earned", who, gain)
  elseif gain ~= 0 then
    who.xp = math.max(0, vitals.xp(who) + gain)
  end
  return vitals.xp(who)
end

local TYPES = { drink = "LIQ CONTAINER", clothing = "WORN" }

obj.name, obj.shortdesc, obj.count, obj.wearflag = items.keywords, text.name, items.count, items.fits
obj.weight, obj.cost_per_day, obj.contents = trait("weight", 1), trait("rent", 1), first_in
function obj.is_pc() return -1 end
function obj.room(thing) return room_of(thing) end
function obj.type(thing) return TYPES[thing.category] or (thing.category or "other"):upper() end
function obj.has_in(thing, argument) return items.count(thing, argument) > 0 end
function obj.next_in_list(thing) return thing.location and after(world.objects(thing.location), thing) end
function obj.is_inroom(thing) return thing.location and thing.location.is_room and thing.location or nil end
function obj.worn_by(thing) return carry.worn(thing) and thing.location or nil end

function obj.carried_by(thing)
  local holder = thing.location
  return holder and world.kind(holder) == "mob" and carry.loose(thing) and holder or nil
end

function obj.cost(thing, argument)
  if argument ~= "" then thing.value = math.max(1, (thing.value or 0) + text.number(argument)) end
  return thing.value or 0
end

function obj.timer(thing)
  return math.max(0, math.ceil(((thing.trigger_expires or 0) - mud.now()) / systems.hour_seconds))
end

local SECTORS = {
  mountain = "Mountains", water = "Water (Swim)", ["deep water"] = "Water (No Swim)", air = "In Flight",
}

room.name, room.contents = text.name, first_in
function room.people(place) return world.people(place)[1] end
function room.sector(place) return text.seal(SECTORS[place.terrain] or mud.capital(place.terrain or "inside")) end
function room.weather(place) return systems.weather(place) end
function room.zonenumber(place) return tonumber(world.zone(place):match("%d+$")) or 0 end
function room.zonename(place) return text.seal((definitions.fields(world.zone(place)) or NONE).name or "") end

for direction in pairs(directions.named) do
  room[direction] = function(place, argument)
    local to, door = directions.destination(place, direction), (place.doors or NONE)[direction]
    if not (to or door) then return nil end
    argument = text.key(argument)
    if argument == "room" then return to end
    if argument == "vnum" then return to and world.number(to) or -1 end
    if argument == "key" then return door and door.key and tonumber(door.key:match("%d+$")) or -1 end
    if not door then return "NOBITS" end
    local flags = door.locked and "DOOR CLOSED LOCKED" or door.closed and "DOOR CLOSED" or "DOOR"
    return door.pickproof and flags .. " PICKPROOF" or flags
  end
end

return fields
