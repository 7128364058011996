-- What a caller may do, and for how long. It answers in any game, with or without lib.bbs.users.
local signal = require("lib.util.signal")

local access = {}

local RANKS = { guest = 0, player = 1, builder = 2, admin = 3 }

---The level of each role, in a game that keeps none of its own.
access.ROLE_LEVELS = { guest = 0, player = 10, builder = 100, admin = 255 }
---Says what a requirement is, for an error.
access.REQUIREMENTS = '"guest", "player", "builder" or "admin", or a level from 0 to 255'

---@param value any
---@return boolean
function access.is_requirement(value)
  return RANKS[value] ~= nil or type(value) == "number" and value >= 0 and value <= 255 and value % 1 == 0
end

---@param player Player
---@return integer
function access.level(player)
  return signal.ask("access_level", player) or access.ROLE_LEVELS[player.guest and "guest" or player.role]
end

---Reports whether a player has at least a role, or a level. Everyone meets nil.
---@param player Player
---@param requirement Requirement?
---@return boolean
function access.allows(player, requirement)
  if requirement == nil then return true end
  if RANKS[requirement] then return RANKS[player.guest and "guest" or player.role] >= RANKS[requirement] end
  if not access.is_requirement(requirement) then
    error("a requirement is " .. access.REQUIREMENTS .. ", not " .. tostring(requirement), 2)
  end
  return access.level(player) >= requirement
end

---Returns the minutes that a player has left today, rounded up, or nil if there is no limit.
---@param player Player
---@return integer?
function access.minutes_left(player)
  local seconds = signal.ask("seconds_left", player)
  return seconds and math.max(0, math.ceil(seconds / 60))
end

return access
