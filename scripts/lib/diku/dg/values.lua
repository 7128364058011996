-- Works out the %variables% and expressions of DG Scripts.
local commands = require("..triggers.commands")
local directions = require("lib.util.directions")
local fields = require(".fields")
local items = require(".items")
local machine = require("..triggers.machine")
local scope = require(".scope")
local sight = require("lib.util.sight")
local systems = require("..triggers.systems")
local text = require(".text")
local world = require("..triggers.world")

local values = {}

local LONGEST_LINE = 4000
local NONE = {}
local CHARACTER = "[^\128-\191][\128-\191]*"

---The commands that have a variable, as %send% is "msend", "osend" or "wsend".
values.COMMANDS = {}
for name in ("asound at damage door echo echoaround force load log move purge recho send teleport transform zoneecho")
  :gmatch("%a+") do
  values.COMMANDS[name] = true
end

---What the commands of each kind of owner start with.
values.PREFIXES = { mob = "m", obj = "o", room = "w" }

---@param whole string
---@param part string
---@return boolean
local function contains(whole, part)
  return part ~= "" and whole:find(part, 1, true) ~= nil
end

---Returns text that was made from a value, as safe as that was.
local function like(value, made)
  return text.is_typed(value) and text.typed(made) or value:find("[\2\4]") and text.seal(made) or made
end

-- The fields of any text.
local OF_TEXT = {
  strlen = function(value) return #text.plain(value) end,
  trim = text.trim,
  car = function(value) return (text.word(value)) end,
  cdr = function(value) return select(2, text.word(value)) end,
  contains = function(value, argument) return contains(text.key(value), text.key(argument)) end,
  toupper = function(value) return like(value, mud.capital(text.plain(value))) end,
  charat = function(value, argument)
    local left = text.number(argument)
    for char in text.plain(value):gmatch(CHARACTER) do
      left = left - 1
      if left == 0 then return like(value, char) end
    end
  end,
  mudcommand = function(value, _, run)
    return like(value, commands.expand(text.key(value), commands.ordinary(run.owner)) or "")
  end,
}

local function one_of(list) return list[1] and list[math.random(#list)] end

-- The variables that are always there, as functions of the field, its argument and the run.
local BUILT_IN = {
  time = function(field) return systems.time()[field] end,
  global = function(field, _, run) return world.room(0) and scope.kept(run, world.room(0), field) end,
  people = function(field) return world.room(field) and #world.people(world.room(field)) or 0 end,
  findobj = function(field, argument) return world.room(field) and items.count(world.room(field), argument) or 0 end,
  findmob = function(field, argument)
    local count = 0
    for _, who in ipairs(world.room(field) and world.people(world.room(field)) or NONE) do
      if world.number(who) == text.number(argument) then count = count + 1 end
    end
    return count
  end,
  random = function(field, _, run)
    local room, owner, others = scope.here(run), run.owner, {}
    if field == "dir" then return room and one_of(directions.of(room)) end
    if field ~= "char" then return text.number(field) > 0 and math.random(text.number(field)) or 0 end
    for _, who in ipairs(room and world.people(room) or NONE) do
      if who ~= owner and not (owner.creature and sight.hidden_from(owner, who)) then others[#others + 1] = who end
    end
    return one_of(others)
  end,
}

---Returns anything that a field or an event gives, as a value.
---@param result any
---@return string
function values.of(result)
  local kind = type(result)
  if kind == "number" then return text.of_number(result) end
  if kind == "boolean" then return result and "1" or "0" end
  return kind == "userdata" and text.handle(mud.get(result)) or result or ""
end

---@param run Run
---@param value string
---@param field string
---@param argument string
---@return any
local function field_of(run, value, field, argument)
  if OF_TEXT[field] then return OF_TEXT[field](value, argument, run) end
  local entity = scope.anything(run, value)
  if not entity then return nil end
  local read = fields[world.kind(entity)][field]
  if not read then return scope.kept(run, entity, field) end
  if field == "next_in_list" or field == "next_in_room" or field == "contents" or field == "people" then
    machine.spend((entity.location or entity):thing_count() / 20 + (entity.location or entity):player_count() / 20)
  end
  return read(entity, argument, run)
end

---@param run Run
---@param reference Reference
---@return string
local function look_up(run, reference)
  local name = text.key(reference.name)
  local value, built_in = scope.get(run, name), nil
  -- A player's word may pick one of the script's variables, but nothing else.
  if not value and not text.is_typed(reference.name) then
    built_in = reference.fields[1] and BUILT_IN[name]
    value = name == "self" and text.handle(run.owner) or name == "global" and text.handle(world.room(0))
      or values.COMMANDS[name] and values.PREFIXES[world.kind(run.owner)] .. name .. " "
  end
  for _, field in ipairs(reference.fields) do
    local argument = field.argument and values.fill(run, field.argument) or ""
    if built_in then
      value, built_in = values.of(built_in(text.key(field.name), argument, run)), nil
    elseif value then
      value = values.of(field_of(run, value, text.key(field.name), argument))
    end
  end
  return value or ""
end

---@param run Run
---@param template Template
---@return string
function values.fill(run, template)
  local line = ""
  for i = 1, #template do
    local piece = template[i]
    if type(piece) ~= "string" then
      machine.spend(0.5)
      piece = mud.get(run.owner) and look_up(run, piece) or ""
    end
    line = line .. piece
    if #line > LONGEST_LINE then return line:sub(1, LONGEST_LINE) end
  end
  return line
end

---A value is false if it is empty or starts with 0.
---@param value string
---@return boolean
function values.holds(value)
  return text.plain(value):find("^%s*[^%s0]") ~= nil
end

local function is_number(plain) return plain:find("^[+-]?%d+$") ~= nil end

---Returns two values as numbers if both are, and else as text in lower case.
local function alike(left, right)
  if is_number(left) and is_number(right) then return text.number(left), text.number(right) end
  return left, right
end

local OPERATIONS = {
  ["||"] = function(a, b) return values.holds(a) or values.holds(b) end,
  ["&&"] = function(a, b) return values.holds(a) and values.holds(b) end,
  ["/="] = contains,
  ["-"] = function(a, b) return text.number(a) - text.number(b) end,
  ["+"] = function(a, b) return text.number(a) + text.number(b) end,
  ["*"] = function(a, b) return text.number(a) * text.number(b) end,
  ["/"] = function(a, b) return text.number(b) == 0 and 0 or text.number(a) / text.number(b) end,
  ["!"] = function(_, b) return b == "" or is_number(b) and text.number(b) == 0 end,
}
local COMPARISONS = {
  ["=="] = function(a, b) return a == b end,
  ["!="] = function(a, b) return a ~= b end,
  ["<"] = function(a, b) return a < b end,
  [">"] = function(a, b) return a > b end,
  ["<="] = function(a, b) return a <= b end,
  -- Between texts it is "<=" in tbaMUD, and scripts were tried against that.
  [">="] = function(a, b) return a == b or (a > b) == (type(a) == "number") end,
}

---@param operator string
---@param left string
---@param right string
---@return string
function values.operate(operator, left, right)
  left, right = text.key(text.trim(left)), text.key(text.trim(right))
  local compare = COMPARISONS[operator]
  if compare then return values.of(compare(alike(left, right))) end
  return values.of(OPERATIONS[operator](left, right))
end

---Both sides of an operator are always worked out.
---@param run Run
---@param expression Expression
---@return string
function values.evaluate(run, expression)
  if expression.template then return values.fill(run, expression.template) end
  machine.spend(0.5)
  local left = values.evaluate(run, expression.left)
  return values.operate(expression.operator, left, values.evaluate(run, expression.right))
end

return values
