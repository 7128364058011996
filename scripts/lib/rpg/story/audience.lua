-- Tells the story systems when a room gains a watcher or loses its last, so that none needs a tick.
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local audience = {}

---Returns a room as it is for someone: its copy, if they are in an instance that has one.
---@param near Entity
---@param place Entity|string
---@return Entity?
function audience.own_room(near, place)
  local room = mud.get(place)
  return room and signal.ask("counterpart", near, room) or room
end

---Reports whether someone is aware of what goes on, as a sleeper is not.
---@param who Entity
---@return boolean
function audience.heeds(who)
  return (rules.allows("notice", { actor = who }))
end

---Calls a function when a player comes into a room or logs in there, before it is shown to them.
---@param listener fun(player: Player, room: Entity)
function audience.on_arrival(listener)
  local function appear(player)
    local room = player.location
    if room and room.is_room then listener(player, room) end
  end
  mud.on("move", function(who)
    if who.is_player then appear(who) end
  end)
  signal.on("joining", appear)
  mud.on("resume", appear)
end

---Calls a function when the last player leaves a room. The reason is that of "part", if they have left the game.
---@param listener fun(room: Entity, reason: string?)
function audience.on_empty(listener)
  mud.on("move", function(who, from)
    if who.is_player and mud.get(from) and from:player_count() == 0 then listener(from) end
  end)
  mud.on("part", function(player, reason)
    local room = player.location
    if not room or room:player_count() > 1 then return end
    if (room:players()[1] or player) == player then listener(room, reason) end
  end)
end

-- A wanderer stays for its scene or conversation, unless it has cause to run.
rules.before("move", function(action)
  local who = action.actor
  if not who.wanders or who.flees and vitals.hp(who) < vitals.max_hp(who) then return end
  if signal.ask("occupied", who) then return false end
end)

return audience
