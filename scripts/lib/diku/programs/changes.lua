-- The commands of programs that change a field of someone or something, such as mpmset.
local names = require(".names")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local vitals = require("lib.util.vitals")

local changes = {}

local argument, number = syntax.argument, syntax.number

local function text(field)
  return function(one, value) one[field] = value end
end

local function trait(name, least, most)
  return function(one, value) systems.set(one, name, math.max(least, math.min(most, number(value) or 0))) end
end

-- What can be set on anyone, on a creature alone, and on an object.
local OF_ANYONE = {
  full = trait("hunger", 0, 24), thirst = trait("thirst", 0, 24), drunk = trait("drunk", 0, 24),
  align = trait("alignment", -1000, 1000),
}
local OF_THINGS = {
  short = text("name"), long = text("long"), description = text("desc"), name = text("aliases"),
}
local OF_CREATURES = {
  gold = function(who, value) who.gold = math.max(0, number(value) or 0) end,
  level = function(who, value) who.level = math.max(1, number(value) or 1) end,
  sex = function(who, value) who.pronouns = ({ "he", "she" })[number(value) or 0] or "it" end,
}
local OF_OBJECTS = { cost = function(thing, value) thing.value = math.max(0, number(value) or 0) end }

---Reports whether mpmset or mposet has a field.
---@param order "mset"|"oset"
---@param field string
---@return boolean
function changes.settable(order, field)
  return (OF_THINGS[field] or order == "oset" and OF_OBJECTS[field]
    or order == "mset" and (OF_ANYONE[field] or OF_CREATURES[field])) and true or false
end

changes.orders = {}
local orders = changes.orders

for order, find in pairs({ mset = names.someone, oset = names.something }) do
  orders[order] = function(run, rest)
    local name, tail = argument(rest)
    local field, value = argument(tail)
    local one = find(run, name)
    field = field:lower()
    if not changes.settable(order, field) then return ("lacks the field %q"):format(field) end
    if not one or one.is_player and not OF_ANYONE[field] then return nil end
    local set = OF_ANYONE[field] or OF_THINGS[field] or OF_CREATURES[field] or OF_OBJECTS[field]
    set(one, names.fill(run, value))
  end
end

---Returns an order of the form "PLAYER rest".
---@param act fun(player: Player, rest: string)
local function on_player(act)
  return function(run, rest)
    local name, tail = argument(rest)
    local who = names.someone(run, name)
    if who and who.is_player then act(who, tail:lower()) end
  end
end

orders.pardon = on_player(function(player, crime)
  if crime == "killer" or crime == "thief" then systems.set(player, crime, false) end
end)

orders.favor = on_player(function(player, amount)
  local before = amount:find("^[+-]") and systems.get(player, "favor") or 0
  trait("favor", -2500, 2500)(player, tostring(before + (number(amount) or 0)))
end)

orders.practice = on_player(function(player, rest)
  local skill, most = argument(rest)
  most = math.min(100, number(most) or 0)
  if systems.skill(player, skill) < most then systems.skill(player, skill, most) end
end)

function orders.deposit(run, rest)
  local gold = number(rest) or 0
  if gold > 0 and gold <= vitals.gold(run.owner) then vitals.pay(run.owner, -gold) end
end

return changes
