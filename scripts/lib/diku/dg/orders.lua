-- The commands of DG Scripts that act on the world, such as %send% and %load%, and how a line finds its command.
--
-- Each is a function of the run and the rest of its line. It returns why it could not be done, or nothing.
-- Someone who has left or died is no fault: scripts do not check for that.
local commands = require("..triggers.commands")
local deeds = require("..triggers.deeds")
local directions = require("lib.util.directions")
local doors = require(".doors")
local fight = require("lib.util.fight")
local items = require(".items")
local machine = require("..triggers.machine")
local messages = require(".messages")
local room_of = require("lib.util.room_of")
local scope = require(".scope")
local stats = require("lib.util.stats")
local systems = require("..triggers.systems")
local text = require(".text")
local values = require(".values")
local vitals = require("lib.util.vitals")
local world = require("..triggers.world")

local orders = {}

local WAYS = "north east south west up down northwest northeast southeast southwest"
-- tbaMUD only stuns someone who is brought this low. Scripts count on that, and take exactly %actor.hitp%.
local LEAST_SURVIVED = -2
local NONE = {}

local any, mob, obj = {}, {}, {}
for name, order in pairs(messages) do
  any[name] = order
end

---@return Entity[]
local function targets(run, name)
  if name:lower() ~= "all" then return { scope.find(run, name, "mob") } end
  return world.everyone(scope.here(run))
end

local function room_for(run, value) return room_of(scope.anything(run, value)) end

local function no_room(value) return ("there is no room %q"):format(text.plain(value)) end

---Returns the first of some words that starts with one.
local function starting(word, words)
  return word:find("^%a+$") and (" " .. words):match(" (" .. word .. "%a*)") or nil
end

function any.teleport(run, rest)
  local name, where = text.argument(rest)
  local room = room_for(run, (text.argument(where)))
  if not room then return no_room(where) end
  for _, who in ipairs(targets(run, name)) do
    deeds.teleport(run, who, room, true)
  end
end

function any.force(run, rest)
  local name, line = text.argument(rest)
  local problem
  for _, who in ipairs(targets(run, name)) do
    local able = mud.get(who) and not machine.exhausted()
    if able and who.is_player then
      problem = orders.perform(run, who, line)
    elseif able and (who ~= run.owner or name:lower() ~= "all") then
      problem = orders.run(setmetatable({ owner = who, elsewhere = false, event = false }, { __index = run }), line)
    end
  end
  return problem
end

function any.at(run, rest)
  local where, line = text.argument(rest)
  local room, before = room_for(run, where), run.elsewhere
  if not room then return nil end
  run.elsewhere = room
  local problem = orders.run(run, line)
  run.elsewhere = before
  return problem
end

function any.damage(run, rest)
  local name, amount = text.argument(rest)
  local who = scope.find(run, name, "mob")
  machine.spend(10)
  if not who then return nil end
  amount = text.number(amount)
  local hp = vitals.hp(who)
  -- The last hit point stands for none, so one who is down to it has no more to spare.
  local stuns = amount >= hp and hp - amount >= (hp > 1 and LEAST_SURVIVED or 0)
  deeds.damage(who, stuns and hp - 1 or amount, "script")
  if stuns and mud.get(who) and vitals.hp(who) == 1 then systems.stun(who) end
end

function any.load(run, rest)
  local kind, number, where, position = rest:match("^(%S+)%s+(%S+)%s*(%S*)%s*(%S*)")
  kind = kind and starting(text.key(kind), "mob obj")
  if not (kind and text.plain(number):find("^%d+$")) then return "load needs mob or obj, and a number" end
  local id, place, owner = kind .. "/" .. text.number(number), scope.here(run), run.owner
  if kind == "mob" and where ~= "" then
    place = room_for(run, where)
    if not place then return no_room(where) end
  elseif where ~= "" then
    local holder = scope.find(run, where, "mob") or scope.find(run, where, "obj")
    place = holder and (world.kind(holder) == "mob" or holder.container) and holder or place
  elseif kind == "obj" and owner.creature and not (mud.definition(id) or { fields = NONE }).fields.fixed then
    place = owner
  end
  if not place then return nil end
  local thing, problem = deeds.load(id, place)
  if not (thing and mud.get(thing)) then return problem end
  if world.kind(place) == "mob" and items.fits(thing, position) and not items.worn_at(place, position) then
    thing.worn_by = place
    stats.changed(place)
  end
  scope.keep(run, owner, "lastloaded", text.handle(thing))
  thing:trigger_load()
end

function any.purge(run, rest)
  local name, room = text.argument(rest), scope.here(run)
  if name ~= "" then
    local thing = text.entity(name) or world.named_in(room, text.key(name), "mob") or scope.find(run, name, "obj")
      or scope.find(run, name, "mob")
    -- One that is dying goes in a moment, and leaves its corpse.
    if thing and not (thing == run.owner and run.event == "death") then return deeds.purge(thing) end
  elseif room and not run.trigger.steps[run.at].source:lower():find("purge%%?%s+%S") then
    -- That is, only if the script has no argument. One that came to nothing must not clear the room.
    deeds.clear(room, run.owner)
  end
end

function any.door(run, rest)
  local where, way, field, value = rest:match("^(%S+)%s+(%S+)%s+(%S+)%s*(.*)")
  if not where then return "door needs a room, a direction and a field" end
  way = starting(directions.expand(text.key(way)), WAYS)
  field, value = starting(text.key(field), "purge description flags key name room"), text.trim(value)
  local room = room_for(run, where)
  if not (room and way and field) then return room and "door has no such direction or field" or no_room(where) end
  if field ~= "room" then return doors[field](room, way, value) end
  local to = room_for(run, value)
  deeds.set_way(room, "exits", way, to and to.id)
  return not to and no_room(value) or nil
end

function any.move(run, rest)
  local name, where = text.argument(rest)
  if not run.owner.is_room then name, where = text.handle(run.owner), name end
  local room = room_for(run, where)
  if not room then return no_room(where) end
  for _, thing in ipairs(name == "all" and world.objects(scope.here(run)) or { scope.find(run, name, "obj") }) do
    deeds.move(thing, room)
  end
end

function mob.transform(run, rest)
  return deeds.transform(run.owner, "mob/" .. math.abs(text.number(rest)), text.number(rest) >= 0)
end

mob["goto"] = function(run, rest)
  local room = room_for(run, (text.argument(rest)))
  if room then deeds.teleport(run, run.owner, room) else return no_room(rest) end
end

function mob.junk(run, rest)
  local one = text.entity(rest)
  if not one then return deeds.junk(run.owner, text.key(text.trim(rest))) end
  if one.location == run.owner then deeds.purge(one) end
end

for name, act in pairs({
  kill = function(owner, who) return not fight.foe(owner) and fight.start(owner, who) end,
  hunt = function(owner, who) systems.hunt(owner, who) end,
  follow = function(owner, who) systems.follow(owner, who ~= owner and who or nil) end,
  remember = function(owner, who, line) deeds.remember(owner, who, orders.game_line(line) or "") end,
  forget = function(owner, who)
    if owner.trigger_memories then owner.trigger_memories[who.id] = nil end
  end,
}) do
  mob[name] = function(run, rest)
    local someone, line = text.argument(rest)
    local who = scope.find(run, someone, "mob")
    if who then act(run.owner, who, line) end
  end
end

function obj.transform(run, rest)
  return deeds.transform(run.owner, "obj/" .. text.number(rest), false)
end

function obj.timer(run, rest)
  local hours = text.number(rest)
  run.owner.trigger_expires = hours > 0 and mud.now() + hours * systems.hour_seconds or nil
end

function obj.setval(run, rest)
  local position, value = text.argument(rest)
  systems.raw(run.owner, "val" .. text.number(position), text.key(value))
end

local OWN = { mob = mob, obj = obj, room = NONE }

---Returns the name of the order that a word is, for a kind of owner. Objects and rooms may use the start of one.
---@param kind OwnerKind
---@param word string in lower case
---@return string?
function orders.named(kind, word)
  local name = word:sub(1, 1) == values.PREFIXES[kind] and word:sub(2)
  if not name or OWN[kind][name] or any[name] then return name or nil end
  local first
  for _, set in ipairs(kind ~= "mob" and name ~= "" and { any, OWN[kind] } or NONE) do
    for whole in pairs(set) do
      if whole:sub(1, #name) == name and (not first or whole < first) then first = whole end
    end
  end
  return first
end

---Returns a line as a game command, with names for handles. It is nil if the command is a name, or a player
---chose it, unless that is only a direction.
---@param line string
---@return string?
function orders.game_line(line)
  line = line:gsub("\3%S+", function(handle)
    local entity = text.entity(handle)
    return entity and text.typed(entity.name) or ""
  end)
  local word = text.argument(line)
  if text.is_typed(word) and not directions.named[directions.expand(text.key(text.trim(line)))] then return nil end
  return text.trim(text.shown(line))
end

---Has someone do a game command.
---@param run Run
---@param who Entity
---@param line string
---@return string? problem
function orders.perform(run, who, line)
  line = orders.game_line(line)
  if not line then return "a player's words are never run as a command" end
  if commands.visit(who, who == run.owner and run.elsewhere or nil, commands.perform, line) then return nil end
  local word, rest = commands.split(line)
  if word == "junk" and who.creature then return mob.junk({ owner = who }, rest) end
  return ("there is no command %q that a trigger may use"):format(word)
end

---Runs a line, in which the variables have been filled, as an order or as a creature's command.
---@param run Run
---@param line string
---@return string? problem
function orders.run(run, line)
  local word, rest = text.argument(line)
  if word == "" then return nil end
  local kind = world.kind(run.owner)
  local name = orders.named(kind, word:lower())
  if name then return (OWN[kind][name] or any[name])(run, rest) end
  if kind == "mob" then return orders.perform(run, run.owner, line) end
  return ("there is no command %q"):format(text.plain(word))
end

return orders
