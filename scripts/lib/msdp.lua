-- MSDP: variables that a client can ask for once, or have reported as they change.
local digest = require("lib.util.digest")
local room_info = require("lib.util.room_info")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local msdp = {}

---@param describe fun(room: Entity, dark: boolean): any
---@return fun(player: Player): any
local function of_room(describe)
  return function(player)
    local room = player.location
    return room and describe(room, room_info.too_dark(player, room))
  end
end

---How to read each variable. A game may add its own, and call msdp.refresh.
---@type table<string, fun(player: Player): any>
msdp.variables = {
  SERVER_ID = function() return mud.game().name end,
  CHARACTER_NAME = function(player) return player.name end,
  HEALTH = vitals.hp,
  HEALTH_MAX = vitals.max_hp,
  LEVEL = vitals.level,
  EXPERIENCE = vitals.xp,
  MONEY = vitals.gold,
  ROOM_NAME = of_room(room_info.name),
  ROOM_VNUM = of_room(room_info.number),
  ROOM_EXITS = of_room(room_info.exits),
  ROOM = of_room(function(room, dark)
    local info = room_info.all(room, dark)
    return { VNUM = info.num, NAME = info.name, AREA = info.area, EXITS = info.exits }
  end),
}

---@param session Session
---@param name string
---@return any
local function read(session, name)
  if session.player or name == "SERVER_ID" then return msdp.variables[name](session.player) end
  return nil
end

---@param session Session
---@param name string
local function report(session, name)
  local value = read(session, name)
  if value ~= nil and digest(value) ~= session.msdp_reported[name] then
    session.msdp_reported[name] = digest(value)
    session:msdp(name, value)
  end
end

---Sends the reported variables that have changed.
---@param player Player
function msdp.refresh(player)
  local terminal = player.terminal
  if not (terminal and terminal.msdp) then return end
  for name in pairs(player.session.msdp_reported or {}) do
    if msdp.variables[name] then report(player.session, name) end
  end
end

local commands = {}

local lists
lists = {
  COMMANDS = function() return commands end,
  LISTS = function() return lists end,
  CONFIGURABLE_VARIABLES = function() return {} end,
  REPORTABLE_VARIABLES = function() return msdp.variables end,
  SENDABLE_VARIABLES = function() return msdp.variables end,
  REPORTED_VARIABLES = function(session) return session.msdp_reported end,
}

function commands.LIST(session, name)
  if not lists[name] then return end
  local names = text.sorted_keys(lists[name](session))
  session:msdp(name, #names > 0 and names or "")
end

function commands.SEND(session, name)
  local value = msdp.variables[name] and read(session, name)
  if value ~= nil then session:msdp(name, value) end
end

function commands.REPORT(session, name)
  if not msdp.variables[name] then return end
  session.msdp_reported = session.msdp_reported or {}
  session.msdp_reported[name] = true
  report(session, name)
end

function commands.UNREPORT(session, name)
  if session.msdp_reported then session.msdp_reported[name] = nil end
end

function commands.RESET(session, name)
  if name == "REPORTED_VARIABLES" or name == "REPORTABLE_VARIABLES" then session.msdp_reported = nil end
end

mud.on("msdp", function(session, command, names)
  if not commands[command] then return end
  local done = {}
  for _, name in ipairs(type(names) == "table" and names or { names }) do
    if type(name) == "string" and not done[name] then commands[command](session, name) end
    done[name] = true
  end
end)

mud.on("change", function(players, part)
  -- Things and players matter to the rest of a room only by the light that they give.
  local room = players[1].location
  if (part == "things" or part == "players") and not (room and sight.is_dark(room)) then return end
  for _, player in ipairs(players) do
    msdp.refresh(player)
  end
end)

signal.on("arrived", msdp.refresh)
signal.on("vitals", msdp.refresh)
signal.on("joined", msdp.refresh)

return msdp
