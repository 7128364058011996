-- What a program can name: those whom its $-codes stand for, and the people and things around it.
--
-- A line is divided into its command and arguments first, and a code is filled in last, in text that is never
-- read again. Where an argument is a code, it is the entity itself. So no name can change what a line does.
local colors = require("..triggers.colors")
local english = require("lib.util.english")
local machine = require("..triggers.machine")
local room_of = require("lib.util.room_of")
local sight = require("lib.util.sight")
local syntax = require(".syntax")
local world = require("..triggers.world")

local names = {}

local MOST_TRIED = 10

---Each code is a form of one of a run's variables.
---@type table<string, { variable: string, form: string }>
names.CODES = {}
for variable, codes in pairs({
  i = "iIjkl", n = "nNems", t = "tTEMS", r = "rRJKL", q = "qQXYZ", o = "oO", p = "pP",
}) do
  for at, form in ipairs({ "bare", "a", "they", "them", "their" }) do
    if at <= #codes then names.CODES[codes:sub(at, at)] = { variable = variable, form = form } end
  end
end
names.CODES.a, names.CODES.A = { variable = "o", form = "article" }, { variable = "p", form = "article" }

---@param owner Entity
---@return Player?
local function random_player(owner)
  local room = room_of(owner)
  local players = room and room:players() or {}
  for _ = 1, math.min(#players, MOST_TRIED) do
    local player = table.remove(players, math.random(#players))
    if not (owner.creature and sight.hidden_from(owner, player)) then return player end
  end
  return nil
end

---Returns the variables that a run starts with.
---@param facts table
---@param owner Entity
---@param trigger Trigger
---@return table
function names.variables(facts, owner, trigger)
  return {
    i = owner, n = mud.get(facts.actor), t = mud.get(facts.victim), p = mud.get(facts.other), bribe = facts.amount,
    o = mud.get(facts.object) or world.kind(owner) == "obj" and owner or nil,
    r = trigger.script:find("%$[rRJKL]") and random_player(owner) or nil,
  }
end

---@param run Run
---@param variable string
---@return Entity?
local function value_of(run, variable)
  if variable == "q" then return mud.get(run.variables.i.program_target) end
  return mud.get(run.variables[variable])
end

---@param run Run
---@param code string
---@return string?
local function worded(run, code)
  local meaning, owner = names.CODES[code], run.variables.i
  if not meaning then return code == "$" and "$" or nil end
  local one, form = value_of(run, meaning.variable), meaning.form
  if form == "article" then return one and one.name:lower():find("^an ") and "an" or "a" end
  local unseen = not one or owner.creature and sight.hidden_from(owner, one)
  one = one or { name = "", creature = meaning.variable ~= "o" and meaning.variable ~= "p" }
  -- A keyword is wanted, but these have none.
  if form == "bare" and (unseen or one.is_player or one.is_room) then form = "a" end
  return english.forms[form](one, unseen and "unseen" or nil)
end

---Returns a script's text with its colours, and with names for its codes.
---@param run Run
---@param text string
---@return string
function names.fill(run, text)
  return (colors.shown(text):gsub("%$(.)", function(code) return worded(run, code) end))
end

---Returns the room in which a program acts.
---@param run Run
---@return Entity?
function names.here(run)
  -- A room or an object stays put at "goto", and only its program moves.
  return run.elsewhere or run.owner == run.variables.i and mud.get(run.variables.room) or room_of(run.owner)
end

---Returns whether an argument is a code, and if so what it stands for. SMAUG's "0.$n" is the same as "$n".
---@param run Run
---@param argument string
---@return boolean
---@return Entity?
function names.coded(run, argument)
  local meaning = names.CODES[argument:match("^%d*%.?%$(%a)$") or ""]
  return meaning ~= nil, meaning and value_of(run, meaning.variable)
end

---@param run Run
---@param argument string
---@return string name
---@return boolean player whether only a player will do
local function sought(run, argument)
  machine.spend(5)
  local nth, name = argument:match("^(%d+)%.(.*)")
  return mud.lower(names.fill(run, name or argument)), nth == "0"
end

---Finds someone in the room, or with far, wherever they are.
---@param run Run
---@param argument string
---@param far boolean?
---@return Entity?
function names.someone(run, argument, far)
  local room, coded, who = names.here(run), names.coded(run, argument)
  if not coded and argument ~= "" then
    local name, player = sought(run, argument)
    who = name == "self" and run.owner or far and world.someone(room, name) or world.named_in(room, name, "mob")
    if who and player and not who.is_player then who = mud.player(name) end
  end
  if not who or world.kind(who) ~= "mob" or who.is_player and not who.session then return nil end
  return (far or who == run.owner or who.location == room) and who or nil
end

---Finds an object that the owner has, or that is in the room.
---@param run Run
---@param argument string
---@return Entity?
function names.something(run, argument)
  local coded, thing = names.coded(run, argument)
  if coded or argument == "" then return thing and world.kind(thing) == "obj" and thing or nil end
  local name = sought(run, argument)
  return world.named_in(names.here(run), name, "obj") or world.named_in(run.owner, name, "obj")
end

---Finds a room by its number, or by someone or something that is in it.
---@param run Run
---@param argument string
---@return Entity?
---@return string? problem
function names.place(run, argument)
  if not argument:find("^%d+$") then
    local room = room_of(names.someone(run, argument, true) or names.something(run, argument))
    return room, not (room or names.coded(run, argument)) and ("nobody in this zone is %q"):format(argument) or nil
  end
  local room = world.room(syntax.number(argument))
  return room, not room and "there is no room " .. argument or nil
end

---Returns those in the room whom an argument means. "all" is all but the owner.
---@param run Run
---@param argument string
---@param far boolean?
---@return Entity[]
function names.several(run, argument, far)
  if argument:lower() ~= "all" then return { names.someone(run, argument, far) } end
  local others = {}
  for _, who in ipairs(world.everyone(names.here(run))) do
    if who ~= run.owner then others[#others + 1] = who end
  end
  return others
end

return names
