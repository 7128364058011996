-- The commands of DG Scripts that show text. Each is a function of the run and the rest of its line.
local english = require("lib.util.english")
local machine = require("..triggers.machine")
local scope = require(".scope")
local text = require(".text")
local witness = require("..triggers.witness")
local world = require("..triggers.world")

local messages = {}

local NONE = {}
-- Before a handle, each of these stands for a way to name it.
local FORMS = { ["~"] = "a", ["`"] = "a", ["|"] = "whose", ["&"] = "they", ["*"] = "them", ["^"] = "their" }

---@param line string
---@param reader Entity? who is "you"
---@return string
local function worded(line, reader)
  local shown = text.shown((line:gsub("([~`|&*^])(\3[%w\2\4]+)", function(mark, handle)
    local entity = text.entity(handle)
    return text.seal(entity and english.forms[FORMS[mark]](entity, entity == reader and "reader" or nil) or "")
  end)))
  return text.is_typed(line) and mud.indent(shown) or shown
end

---@param room Entity
---@param line string
---@param actor Entity? who is not shown it
local function echo(room, line, actor)
  local shown = worded(line)
  room:echo(shown, actor)
  witness.tell(room, shown, { actor = actor })
end

function messages.send(run, rest)
  local name, line = text.argument(rest)
  local who = line ~= "" and scope.find(run, name, "mob")
  if who then who:send(worded(line, who)) end
end

function messages.echoaround(run, rest)
  local name, line = text.argument(rest)
  local who = line ~= "" and scope.find(run, name, "mob")
  if who and who.location then echo(who.location, line, who) end
end

function messages.echo(run, line)
  local room = scope.here(run)
  if run.owner.is_room then line = line:gsub("^%l", string.upper) end
  if room and line ~= "" then echo(room, line, run.owner.creature and run.owner or nil) end
end

function messages.asound(run, line)
  local room = scope.here(run)
  for _, beyond in ipairs(room and line ~= "" and world.neighbours(room) or NONE) do
    echo(beyond, line)
  end
end

function messages.zoneecho(run, rest)
  local number, line = text.argument(rest)
  number = text.number(number)
  -- Any number in the zone will do, even one that no room has.
  local room = world.room(number)
  machine.spend(#mud.players() / 20)
  local zone = room and world.zone(room) or "zone/" .. math.floor(number / 100)
  if line == "" then return "zoneecho needs the number of a room, and text" end
  mud.send(world.players_in(zone), worded(line, run.owner))
end

function messages.recho(_, rest)
  local first, last, line = rest:match("^(%S+)%s+(%S+)%s+(.+)")
  if not first then return "recho needs the numbers of two rooms, and text" end
  local readers, low, high = {}, text.number(first), text.number(last)
  for _, player in ipairs(mud.players()) do
    local number = player.location and world.number(player.location) or -1
    if low <= number and number <= high then readers[#readers + 1] = player end
  end
  machine.spend(#mud.players() / 20)
  mud.send(readers, worded(line))
end

function messages.log(run, line)
  print(run.trigger.id .. ": " .. text.plain(line))
end

return messages
