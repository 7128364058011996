-- The statements of DG Scripts that any owner has: variables, waiting, answers and attaching.
--
-- Each is a function of the run and the rest of its line. It returns why it could not be done, or nothing.
local deeds = require("..triggers.deeds")
local machine = require("..triggers.machine")
local scope = require(".scope")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local text = require(".text")
local values = require(".values")
local world = require("..triggers.world")

local statements = {}

local PULSE_SECONDS, LONGEST_WAIT = 0.1, 86400

function statements.nop() end

function statements.halt(run)
  run.halted = true
end

statements["return"] = function(run, rest)
  run.result = rest == "" and 1 or text.number(rest)
end

function statements.set(run, rest)
  scope.set(run, text.argument(rest))
end

function statements.eval(run, rest)
  local name, expression = text.argument(rest)
  machine.spend(2)
  scope.set(run, name, text.trim(values.evaluate(run, syntax.expression(expression))))
end

function statements.unset(run, rest)
  local name = text.key(text.trim(rest))
  if not scope.forget(run, run.owner, name) then run.variables[name], run.count = nil, nil end
end

function statements.extract(run, rest)
  local name, tail = text.argument(rest)
  local nth, words = text.argument(tail)
  local word = ""
  for _ = 1, math.min(text.number(nth), #words) do
    word, words = text.word(words)
  end
  scope.set(run, name, word)
end

function statements.context(run, rest)
  local context = text.is_handle(rest) and text.plain(text.trim(rest)) or tostring(text.number(rest))
  run.context = context ~= "0" and context or nil
end

function statements.global(run, rest)
  local name = text.key(text.trim(rest))
  if not run.variables[name] then return ("there is no variable %q to make global"):format(name) end
  scope.keep(run, run.owner, name, run.variables[name])
  run.variables[name], run.count = nil, nil
end

---Returns a statement of the form "WORD %someone.id%".
---@param act fun(run: Run, entity: Entity, word: string): string?
local function on_entity(act)
  return function(run, rest)
    local word, id = text.argument(rest)
    local entity = text.entity(id)
    if not entity then return "it needs the id of something that exists, such as %actor.id%" end
    return act(run, entity, text.key(word))
  end
end

statements.remote = on_entity(function(run, entity, name)
  local value = scope.get(run, name)
  if not value then return ("there is no variable %q to hand over"):format(name) end
  scope.keep(run, entity, name, value)
end)

statements.rdelete = on_entity(function(run, entity, name)
  scope.forget(run, entity, name)
end)

statements.attach = on_entity(function(_, entity, number) return deeds.attach(entity, "trigger/" .. number) end)

statements.detach = on_entity(function(_, entity, number)
  if number == "all" then entity.trigger_variables = entity.is_player and entity.trigger_variables or nil end
  machine.detach(entity, number ~= "all" and "trigger/" .. number or nil)
end)

function statements.makeuid(run, rest)
  local name, tail = text.argument(rest)
  local kind, sought = text.argument(tail)
  local entity = text.entity(kind) or kind == "room" and scope.here(run)
    or (kind == "mob" or kind == "obj") and scope.find(run, sought, kind)
  if entity then scope.set(run, name, text.handle(entity)) end
end

function statements.wait(run, rest)
  rest = text.key(rest)
  local hour, colon, minute = rest:match("^until +(%d+)(:?)(%d*)")
  local count, unit = rest:match("^%-?(%d+) *(%a?)")
  local seconds
  if hour then
    hour = colon == "" and math.floor(hour / 100) + hour % 100 / 60 or hour + (tonumber(minute) or 0) / 60
    seconds = (24 - (systems.time().hour - hour) % 24) * systems.hour_seconds
  elseif count then
    local each = unit == "s" and 1 or unit == "t" and systems.hour_seconds or PULSE_SECONDS
    seconds = rest:find("^%-") and 0 or count * each
  end
  run.pause = math.max(PULSE_SECONDS, math.min(LONGEST_WAIT, seconds or 0))
  return not seconds and "wait needs a time, such as 2 sec" or nil
end

function statements.dg_cast(run, rest)
  local spell, name = rest:match("^[^']*'([^']+)'?%s*(%S*)")
  if not spell then return "dg_cast needs a spell in quotes" end
  spell = text.key(spell)
  if not (systems.cast and systems.has_spell(spell)) then return ("this game has no spell %q"):format(spell) end
  local target = scope.anything(run, name)
  machine.spend(20)
  if name == "" or target and not target.is_room then systems.cast(run.owner, spell, target) end
end

function statements.dg_affect(run, rest)
  local name, property, value, hours = rest:match("^(%S+)%s+(%S+)%s+(%S+)%s+(%S+)")
  if not name or text.number(hours) < 1 then return "dg_affect needs someone, a property, a value and some hours" end
  if not systems.affect then return "this game has no timed effects" end
  local who = scope.anything(run, name)
  if not who or world.kind(who) ~= "mob" then return nil end
  systems.affect(who, text.key(property), text.key(value) ~= "off" and text.number(value) or nil, text.number(hours))
end

return statements
