-- How a line of a program finds its command: one of the programs' own, or else one of the game's.
local actions = require(".actions")
local changes = require(".changes")
local commands = require("..triggers.commands")
local deeds = require("..triggers.deeds")
local definitions = require("lib.util.definitions")
local fight = require("lib.util.fight")
local machine = require("..triggers.machine")
local messages = require(".messages")
local names = require(".names")
local stand_in = require(".stand_in")
local syntax = require(".syntax")
local traits = require(".traits")

local orders = {}

local MOST_FORCED = 50
local NONE = {}

---@type table<string, fun(run: Run, rest: string): string?>
local own = {}
for _, set in ipairs({ actions, changes.orders, messages }) do
  for name, order in pairs(set) do
    own[name] = order
  end
end

---Returns pairs of a word and the order that it is.
local function in_order(words)
  local list = {}
  for word, name in words:gmatch("(%a+)=?(%a*)") do
    list[#list + 1] = { word = word, name = name ~= "" and name or word }
  end
  return list
end

-- The start of a word means the first of these that has it. Those that `own` has not are what the game lacks.
local AFTER_MP = in_order([[echo echoat at force echoaround asound oload junk goto damage delay=lag deposit restore kill
  transfer mload nothing purge invis advance apply applyb pkset closepassage openpassage dream slay sleep practice
  withdraw favor oset mset pardon scatter peace echozone=zecho log asupress morph unmorph nuisance unnuisance bodybag
  hate hunt fear place oowner strew fillin sound soundat soundaround music musicat musicaround cast]])
local AFTER_MOB = in_order([[asound gecho zecho kill assist junk echo echoaround echoat mload oload purge goto at
  transfer gtransfer otransfer force gforce vforce cast damage=wound remember forget delay cancel call flee remove]])
local SHORT = { mea = "echoat", mer = "echoaround", mez = "zecho" }
local ROM_PREFIXES = { mob = true, obj = true, room = true }

---@class Order
---@field name string? if it is one of the programs' own
---@field word string the command, in lower case
---@field rest string
---@field lacking boolean? it is a command of the original's that is not here
---@field mistyped boolean? it starts as the programs' own do, and is none of them

---Divides a line, before any code in it is filled in.
---@param line string
---@return Order
function orders.read(line)
  local word, rest = commands.split((line:gsub("\t", " "):gsub("^[Ss]ilent +", "")))
  local list, start = AFTER_MP, word:match("^mp(.+)")
  if ROM_PREFIXES[word] then
    list, start, rest = AFTER_MOB, commands.split(rest)
    word = word .. " " .. start
  end
  for _, entry in ipairs(start and start ~= "" and list or NONE) do
    if entry.word:sub(1, #start) == start then
      return { name = own[entry.name] and entry.name, lacking = not own[entry.name], word = word, rest = rest }
    end
  end
  -- Anyone whom a program commands casts with no cost or failure.
  local casts = word ~= "" and ("cast"):sub(1, #word) == word
  return { name = SHORT[word] or casts and "cast" or nil, mistyped = start ~= nil, word = word, rest = rest }
end

---Has someone or something do a game command, with names for the codes in its arguments.
---@param run Run
---@param order Order
---@return string? problem
local function perform(run, order)
  local who, room = run.owner, names.here(run)
  if order.word:find("$", 1, true) then return "a name is never run as a command" end
  if not room then return nil end
  local line = order.word .. " " .. names.fill(run, (order.rest:gsub("%f[%w]0%.", "")))
  local taken
  if who.creature or who.is_player then
    taken = commands.visit(who, room, commands.perform, line)
  else
    taken = stand_in.lend(run, room, function(hand) return commands.perform(hand, line) end)
  end
  return not taken and ("there is no command %q that a program may use"):format(order.word) or nil
end

---Runs a line of a script.
---@param run Run
---@param line string
---@return string? problem
function orders.run(run, line)
  local order = orders.read(line)
  if order.lacking then return ("lacks the command %q"):format(order.word) end
  if order.mistyped then return ("%q is not a command"):format(order.word) end
  if order.word == "" then return nil end
  -- A player who is forced does only what they could type.
  if order.name and not run.owner.is_player then return own[order.name](run, order.rest) end
  return perform(run, order)
end

---Runs a line as the same run would, but for another owner or in another room.
local function run_as(run, who, room, line)
  return orders.run(setmetatable({ owner = who, elsewhere = room or false }, { __index = run }), line)
end

function own.at(run, rest)
  local where, line = syntax.argument(rest)
  local room, problem = names.place(run, where)
  return room and run_as(run, run.owner, room, line) or problem
end

---@param find fun(run: Run, name: string): Entity[]
local function force(find)
  return function(run, rest)
    local name, line = syntax.argument(rest)
    local problem
    for _, who in ipairs(find(run, name)) do
      if mud.get(who) and who ~= run.owner and not (machine.exhausted() or deeds.needless_look(run, who, line)) then
        problem = run_as(run, who, nil, line) or problem
      end
    end
    return problem
  end
end

own.force = force(names.several)
own.gforce = force(function(run, name) return traits.group(names.someone(run, name)) end)
own.vforce = force(function(_, number)
  local id, idle = "mob/" .. number, {}
  for _, who in ipairs(definitions.fields(id) and mud.instances(id, { limit = MOST_FORCED }) or NONE) do
    if not fight.foe(who) then idle[#idle + 1] = who end
  end
  return idle
end)

return orders
