-- How a creature gets through an exit, and works the door in it.
local act = require("lib.util.act")
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local openable = require("lib.util.openable")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T, later = language.text, language.later

local ways = {}

local NONE = {}
---By the state of a door, and then the state that is wanted: the next thing to do to it.
local NEXT = {
  open = { closed = "close", locked = "close" },
  closed = { open = "open", locked = "lock" },
  locked = { open = "unlock", closed = "unlock" },
}
local VERBS = {
  open = { to = "open", seen = later("$actor opens $door."), heard = later("$door opens.") },
  close = { to = "closed", seen = later("$actor closes $door."), heard = later("$door closes.") },
  lock = { to = "locked", seen = later("$actor locks $door."), heard = later("$door clicks.") },
  unlock = { to = "closed", seen = later("$actor unlocks $door."), heard = later("$door clicks.") },
}

---@param holder Entity
---@param id string
---@return boolean
local function has_key(holder, id)
  for _, thing in ipairs(holder:things()) do
    if thing:is_a(id) or thing.container and openable.state(thing) == "open" and has_key(thing, id) then return true end
  end
  return false
end

---Reports whether some options let someone through a door that is not open.
---@param door Door
---@param options PathOptions
---@param who Entity? whose keys count
---@return boolean
function ways.may_open(door, options, who)
  local doors = options.doors or "open"
  if doors == "open" or door.hidden and not options.hidden then return false end
  if doors == "any" or not door.locked then return true end
  return doors == "locked" and who ~= nil and door.key ~= nil and has_key(who, door.key)
end

---Has someone bring a door to a state, as far as the rules allow, and reports whether it got there.
---@param who Entity
---@param room Entity
---@param direction string
---@param state OpenState
---@param unseen boolean? whether it was done a while ago, so that nobody is told
---@return boolean
function ways.set_door(who, room, direction, state, unseen)
  local door = type(room.doors) == "table" and room.doors[direction]
  if type(door) ~= "table" then
    mud.warn(("%s is to work a door %s of %s, where there is none"):format(who.definition, direction, room.id))
    return false
  end
  for _ = 1, 2 do
    local verb = NEXT[openable.state(door)][state]
    local action = { actor = who, target = room, direction = direction }
    if not (verb and rules.allows(verb, action)) then break end
    signal.emit("reset_door", room, direction, VERBS[verb].to, true)
    local named = { name = door.name or T("a door"), gender = door.gender }
    for _, side in ipairs(unseen and NONE or { room, directions.destination(room, direction) }) do
      if side == who.location then
        act.others(side, VERBS[verb].seen, who, named)
      else
        act.others(side, VERBS[verb].heard, named)
      end
    end
    rules.done(verb, action)
  end
  return openable.state(door) == state
end

---@param room Entity
---@param hook string
---@param who Entity
---@param direction string
---@return boolean
local function hooks_allow(room, hook, who, direction)
  for _, guard in ipairs(room:having(hook) or NONE) do
    if guard[hook](guard, who, direction) == false then return false end
  end
  return true
end

---Returns where an exit would take someone, or nil if a door, a hook or a rule would stop them. It changes nothing.
---@param who Entity
---@param from Entity where they are, or are reckoned to be
---@param direction string
---@param options PathOptions
---@return Entity?
function ways.leads(who, from, direction, options)
  local to, door = directions.destination(from, direction), directions.closed_door(from, direction)
  if not to or door and not ways.may_open(door, options, who) then return nil end
  for _, verb in ipairs(door and { "open", door.locked and "unlock" or nil } or NONE) do
    if not rules.allows(verb, { actor = who, target = from, direction = direction }) then return nil end
  end
  local step = { actor = who, from = from, to = to, direction = direction }
  if not (hooks_allow(from, "can_leave", who, direction) and rules.allows("move", step)) then return nil end
  to = mud.get(step.to)
  return to and hooks_allow(to, "can_enter", who, direction) and to or nil
end

---Takes an exit. A door that may be opened is, and is then put back as it was, unless the options say otherwise.
---@param who Entity
---@param direction string
---@param options WalkOptions
---@return boolean moved
function ways.take(who, direction, options)
  local from = who.location
  local door = directions.closed_door(from, direction)
  if not door then return (who:go(direction)) end
  if not ways.leads(who, from, direction, options) then return false end
  local state = openable.state(door)
  local moved = ways.set_door(who, from, direction, "open") and who:go(direction)
  if options.shuts ~= false and mud.get(who) and mud.get(from) then ways.set_door(who, from, direction, state) end
  return moved
end

return ways
