-- The checks that follow "if", such as level($n) and mobhere.
local carry = require("lib.util.carry")
local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local machine = require("..triggers.machine")
local names = require(".names")
local room_of = require("lib.util.room_of")
local sight = require("lib.util.sight")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local traits = require(".traits")
local vitals = require("lib.util.vitals")
local world = require("..triggers.world")

local checks = {}

local MOST_COUNTED = 200
local NONE = {}

-- A check returns a boolean, which is its answer; or a number or text, which is compared with its value.
-- Those of someone get the entity, the value and the run. The others get the room, the subject and the run.
local of_one, of_room = {}, {}

---@param list Entity[]
---@param counts fun(one: Entity): any
local function count(list, counts)
  local n = 0
  machine.spend(#list / 10)
  for _, one in ipairs(list) do
    n = n + (counts(one) and 1 or 0)
  end
  return n
end

---Returns a function that says whether something has a number, or else a name.
local function called(words)
  local number = words:find("^%d+$") and tonumber(words)
  return function(one) return number and world.number(one) == number or not number and mud.fit(words, one) > 1 end
end

local function typed(word)
  return function(thing) return thing.category == traits.category(word) end
end

local function is_player(who) return who.is_player end
local function is_creature(who) return who.creature end
local function is_mortal(who) return who.is_player and who.role == "player" end

local function instances(kind, subject)
  local id = kind .. "/" .. (syntax.number(subject) or 0)
  return mud.definition(id) and mud.instances(id, { limit = MOST_COUNTED }) or NONE
end

---Returns a check that counts those in a room, or in the one that it names, other than the owner.
local function others(counts)
  return function(room, subject, run)
    room = world.room(syntax.number(subject) or -1) or room
    return count(world.people(room), function(who) return who ~= run.owner and counts(who, run.owner) end)
  end
end

function of_room.rand(_, subject) return math.random(100) <= (syntax.number(subject) or 0) end
function of_room.hour() return math.floor(systems.time().hour) end
function of_room.mobinroom(room, subject) return count(world.people(room), called(subject)) end
function of_room.mobhere(room, subject) return of_room.mobinroom(room, subject) > 0 end
function of_room.objhere(room, subject) return count(world.objects(room), called(subject)) > 0 end
function of_room.mobinworld(_, subject) return #instances("mob", subject) end
function of_room.objinworld(_, subject) return #instances("obj", subject) end
function of_room.mobexists(_, subject, run) return names.someone(run, subject, true) ~= nil end
function of_room.mortinroom(room, subject) return count(room:players(), called(subject)) > 0 end
function of_room.mortinworld(_, subject) return (mud.player(subject) or NONE).session ~= nil end

function of_room.mobinarea(room, subject)
  return count(instances("mob", subject), function(who)
    return who.location and world.zone(who.location) == world.zone(room)
  end)
end

function of_room.order(room, _, run)
  local before = 0
  for _, who in ipairs(room:things_with("creature", MOST_COUNTED) or NONE) do
    if who == run.owner then break end
    before = before + (who.definition == run.owner.definition and 1 or 0)
  end
  return before
end

of_room.time, of_room.people = of_room.hour, others(function() return true end)
of_room.players, of_room.mobs, of_room.mortcount = others(is_player), others(is_creature), others(is_mortal)
of_room.mobcount, of_room.charcount = of_room.mobs, of_room.people
of_room.clones = others(function(who, owner) return who.definition == owner.definition end)

-- SMAUG counts objects by number or type, in each of these places.
for where, lists in pairs({
  room = function(room) return world.objects(room), NONE end,
  inv = function(_, owner) return world.objects(owner), NONE end,
  wear = function(_, owner) return carry.equipment(owner), NONE end,
  carry = function(_, owner) return world.objects(owner), carry.equipment(owner) end,
  here = function(room, owner) return world.objects(room), owner.creature and owner:things() or NONE end,
}) do
  for by, matcher in pairs({ ovnum = called, otype = typed }) do
    of_room[by .. where] = function(room, subject, run)
      local some, more = lists(room, run.owner)
      return count(some, matcher(subject)) + count(more, matcher(subject))
    end
  end
end

local function trait(name) return function(who) return systems.get(who, name) end end
local function alignment(who) return tonumber(systems.get(who, "alignment")) or 0 end
local function place(who) return room_of(who) or NONE end

function of_one.ispc(who) return who.is_player end
function of_one.isnpc(who) return not who.is_player end
function of_one.isimmort(who) return who.is_player and who.role ~= "player" end
function of_one.isgood(who) return alignment(who) >= 350 end
function of_one.isevil(who) return alignment(who) <= -350 end
function of_one.isneutral(who) return math.abs(alignment(who)) < 350 end
function of_one.isfight(who) return fight.foe(who) ~= nil end
function of_one.numfighting(who) return #foes.attackers(who) - 1 end
function of_one.ischarmed(who) return systems.charmed(who) end
function of_one.isfollow(who) return (systems.master(who) or NONE).location == who.location end
function of_one.isactive(who) return systems.awake(who) end
function of_one.isdelay(who) return who.trigger_expires ~= nil end
function of_one.ismobinvis(who) return who.hidden == true end
function of_one.ispacifist(who) return who.peaceful == true end
function of_one.isvisible(one, _, run) return not run.owner.creature or sight.can_see(run.owner, one) end
function of_one.hastarget(who) return (who.program_target or NONE).location == who.location end
function of_one.istarget(who, _, run) return run.owner.program_target == who end
function of_one.exists() return true end
function of_one.isflying(who) return traits.affected(who, "flying") end
function of_one.inroom(who) return who.location and world.number(place(who)) or -1 end
function of_one.inarea(who) return (tostring(place(who).area):match("[^/]*$")) .. ".are" end
function of_one.indoors(who) return place(who).terrain == "inside" end
function of_one.safe(who) return place(who).peaceful == true end
function of_one.norecall(who) return place(who).no_recall == true end
function of_one.number(one) return one.is_player and 0 or world.number(one) end
function of_one.hitprcnt(who) return math.floor(vitals.hp(who) * 100 / vitals.max_hp(who)) end
function of_one.sex(who) return ({ neutral = 0, male = 1, female = 2 })[systems.sex(who)] end
function of_one.pos(who, value) return traits.position(who):sub(1, #value) == value end
function of_one.position(who) return traits.POSITIONS[traits.position(who)] or traits.POSITIONS.standing end
function of_one.grpsize(who) return #traits.group(who) - 1 end
function of_one.carries(who, value) return count(who:things(), called(value)) > 0 end
function of_one.wears(who, value) return count(carry.equipment(who), called(value)) > 0 end
function of_one.has(who, value) return count(who:things(), typed(value)) > 0 end
function of_one.uses(who, value) return count(carry.equipment(who), typed(value)) > 0 end
function of_one.objtype(thing, value) return typed(value)(thing) end
function of_one.leverpos(thing, value) return (thing.program_pushed == true) == (value == "up") end
function of_one.ispassage(who, value) return directions.destination(who.location, directions.expand(value)) ~= nil end

function of_one.isopen(who, value)
  return of_one.ispassage(who, value) and not directions.closed_door(who.location, directions.expand(value))
end

function of_one.islocked(who, value)
  return ((place(who).doors or NONE)[directions.expand(value)] or NONE).locked == true
end

function of_one.wearing(who, value)
  value = ({ wield = "weapon", hold = "held", about = "shoulders" })[value] or value
  return count(carry.equipment(who), function(thing) return (thing.weapon and "weapon" or thing.wear) == value end) > 0
end

---The keywords that a creature had are now shared between its name and its aliases.
function of_one.name(one, value)
  return not one.is_player and mud.fit(value, one) > 1 and value or mud.lower(one.name)
end

of_one.level, of_one.hps, of_one.goldamt, of_one.align = vitals.level, vitals.hp, vitals.gold, alignment
of_one.isaffected, of_one.iskiller, of_one.isthief = traits.affected, trait("killer"), trait("thief")

for name, field in ([[str=strength dex=dexterity con=constitution int=intelligence wis=wisdom cha=charisma
  mana=mana drunk=drunk favor=favor]]):gmatch("(%a+)=(%a+)") do
  of_one[name] = trait(field)
end
for name in ("class race clan guild deity council"):gmatch("%a+") do
  of_one[name] = function(who) return traits.label(who, name) end
end
-- Nobody is any of these unless the game sets the field.
for name, field in ([[ispkill=deadly canpkill=deadly isdevoted=deity ismounted=mount ismorphed=morph
  isattacker=attacker]]):gmatch("(%a+)=(%a+)") do
  of_one[name] = function(who) return who[field] and true or false end
end
function of_one.ishelled() return 0 end
function of_one.lck(who) return tonumber(who.luck) or 13 end

for name, same in ([[ischarm=ischarmed cansee=isvisible affected=isaffected room=inroom vnum=number hpcnt=hitprcnt
  money=goldamt carryingvnum=carries wearingvnum=wears]]):gmatch("(%a+)=(%a+)") do
  of_one[name] = of_one[same]
end

local COMPARISONS = {
  ["=="] = function(a, b) return a == b end,
  ["!="] = function(a, b) return a ~= b end,
  ["<"] = function(a, b) return a < b end,
  [">"] = function(a, b) return a > b end,
  ["<="] = function(a, b) return a <= b end,
  [">="] = function(a, b) return a >= b end,
  ["/"] = function(a, b) return tostring(a):find(b, 1, true) ~= nil end,
  ["!/"] = function(a, b) return tostring(a):find(b, 1, true) == nil end,
}
COMPARISONS[""], COMPARISONS["="] = COMPARISONS["=="], COMPARISONS["=="]

---Returns what the game lacks to answer a check, or nil.
---@param check Check
---@return string?
function checks.lack(check)
  if not (of_one[check.name] or of_room[check.name]) then return ("the check %q"):format(check.name) end
  if not COMPARISONS[check.operator] then return ("the operator %q"):format(check.operator) end
  local numbered = check.name == "objtype" and check.value or check.name:find("^otype") and check.subject or ""
  return numbered:find("^%d") and "the original numbers of types" or nil
end

---Returns what is wrong with a check that the game has, or nil.
---@param check Check
---@return string?
function checks.fault(check)
  if not of_one[check.name] or check.subject:find("$", 1, true) then return nil end
  return ("the check %q needs a code such as $n, not %q"):format(check.name, check.subject)
end

---Returns whether a check holds. That is nil if it is about someone who is not there.
---@param run Run
---@param check Check
---@return boolean?
---@return string? problem
function checks.holds(run, check)
  local compare, room, answer = COMPARISONS[check.operator], names.here(run), nil
  if checks.lack(check) then return false, "lacks " .. checks.lack(check) end
  if checks.fault(check) then return nil, checks.fault(check) end
  machine.spend(2)
  local _, one = names.coded(run, check.subject)
  if of_room[check.name] then
    if room then answer = of_room[check.name](room, check.subject, run) end
  elseif one then
    answer = of_one[check.name](one, check.value, run) or false
  end
  if type(answer) == "number" then return compare(answer, syntax.number(check.value) or 0) end
  if type(answer) == "string" then return compare(answer, check.value) end
  return answer
end

return checks
