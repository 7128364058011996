-- Which outside programs a player is offered, and running one. Commands and menus share it.
local access = require("lib.bbs.access")
local language = require("lib.util.language")
local signal = require("lib.util.signal")

local T = language.text

local outside = {}

local EXCUSES = {
  unknown = T('There is no door program of that name. Type "door" for those that are listed.'),
  denied = T("That door is not open to you."),
  busy = T("That door is full. Try again in a while."),
  timeout = T("Your time in that door is up."),
  failed = T("That door is out of order."),
}

---Returns whether the game lists its doors, so that no others may be run.
---@return boolean
function outside.is_restricted()
  return type(mud.game().doors) == "table"
end

---Returns the game's doors if it lists any, and otherwise the operator's.
---@return ListedDoor[]
local function listed()
  if not outside.is_restricted() then return mud.doors() end
  local operators, doors = {}, {}
  for _, door in ipairs(mud.doors()) do
    operators[door.name] = door
  end
  for key, value in pairs(mud.game().doors) do
    local titled = type(key) == "string"
    local name = titled and key or tostring(value)
    local door = operators[name] or { name = name, title = "", min_level = 0, guests = true }
    door.title = titled and tostring(value) or door.title
    doors[#doors + 1] = door
  end
  table.sort(doors, function(a, b) return a.name < b.name end)
  return doors
end

---Returns the listed doors that would let a player in, by name.
---@param player Player
---@return ListedDoor[]
function outside.list(player)
  local open = {}
  for _, door in ipairs(listed()) do
    local terms = signal.ask("door_terms", player, door.name) or {}
    local level = terms.level or access.ROLE_LEVELS[player.role] -- as the server has it
    if level >= door.min_level and (door.guests or not player.guest) then open[#open + 1] = door end
  end
  return open
end

---Runs a door on the game's terms, and waits. Returns a sentence if it did not run to its end.
---@param player Player
---@param typed string the door's name, in any case if it is listed
---@return string? excuse
function outside.open(player, typed)
  local name = not outside.is_restricted() and typed
  for _, door in ipairs(listed()) do
    if mud.lower(door.name) == mud.lower(typed) then name = door.name end
    if door.name == typed then break end
  end
  if not name then return EXCUSES.unknown end
  local _, why = player:door(name, signal.ask("door_terms", player, name))
  return EXCUSES[why]
end

return outside
