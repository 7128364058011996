-- Which rooms are outdoors, and telling the players there when the sky changes. Only they have a timer.
local definitions = require("lib.util.definitions")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local sky = {}

---Something overhead that changes by itself.
---@class SkyWatch
---@field state fun(room: Entity): string how it is now
---@field wait fun(room: Entity): number the seconds until that may change
---@field news fun(now: string, before: string): string? what is told of a change
---@field changed fun(player: Player)? is called when it changes for a player, also by their moving

---@type table<string, SkyWatch>
local watches = {}
local MOST_AT_ONCE = 50
local NONE = {}

---Returns a room's field, or else its area's.
---@param room Entity
---@param field string
---@return any
function sky.field(room, field)
  local own = room[field]
  if own ~= nil then return own end
  local area = type(room.area) == "string" and definitions.fields(room.area)
  return area and area[field] or nil
end

---@param room Entity?
---@return boolean
function sky.is_outdoors(room)
  return room and room.is_room and sky.field(room, "outdoors") and true or false
end

---@param name string
---@param watch SkyWatch
function sky.watch(name, watch)
  watches[name] = watch
end

---@param player Player
local function stop(player)
  if not player.sky_seen then return end
  player:reset("sky_seen")
  player:cancel("sky_turn")
  for _, watch in pairs(watches) do
    if watch.changed then watch.changed(player) end
  end
end

---Sets a player's timer, unless it is already set for no later.
---@param player Player
---@param seconds number
local function wake(player, seconds)
  for _, timer in ipairs(player:timers()) do
    if timer.method == "sky_turn" and timer.due and timer.due < mud.now() + seconds + 0.01 then return end
  end
  player:cancel("sky_turn")
  player:after(seconds, "sky_turn")
end

---Brings a player up to date with the sky over them. A step under the same sky writes nothing.
---@param player Player
---@param telling boolean? whether to tell them what has changed
function sky.update(player, telling)
  local room, wait = player.location, math.huge
  if not (player.session and sky.is_outdoors(room)) then return stop(player) end
  for name, watch in pairs(watches) do
    local now, before = watch.state(room), (player.sky_seen or NONE)[name]
    if now ~= before then
      player.sky_seen = player.sky_seen or {}
      player.sky_seen[name] = now
      local news = telling and before and rules.allows("notice", { actor = player }) and watch.news(now, before)
      if news then player:send(news) end
      if watch.changed then watch.changed(player) end
    end
    wait = math.min(wait, watch.wait(room))
  end
  if wait < math.huge then wake(player, wait) end
end

---Tells everyone of any change. In a crowd, most get a task of their own for it.
function sky.update_all()
  for i, player in ipairs(mud.players()) do
    if i <= MOST_AT_ONCE then
      sky.update(player, true)
    elseif player.sky_seen or sky.is_outdoors(player.location) then
      wake(player, 0)
    end
  end
end

local player_kind = mud.extend("mud/player")

function player_kind:sky_turn()
  sky.update(self, true)
end

mud.on("move", function(who)
  if who.is_player then sky.update(who) end
end)
signal.on("joined", sky.update)
mud.on("part", stop)

-- A reload may have changed the settings, or which rooms are outdoors.
mud.on("load", sky.update_all)

return sky
