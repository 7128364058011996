-- How much each author may post in a day, so that nobody fills the disk.
local language = require("lib.util.language")

local T = language.text

local allowance = {}

mud.game({ post_bytes_per_day = 8 * 1024 * 1024 })

---By author: { day, bytes }.
local used = mud.store("lib/post allowances")

---Guests are free to make, so they share one allowance.
---@param player Player
---@return string key
---@return { day: integer, bytes: integer }
local function today(player)
  local key, day = player.guest and "guests" or player.id, math.floor(os.time() / 86400)
  local usage = used:get(key)
  return key, { day = day, bytes = usage and usage.day == day and usage.bytes or 0 }
end

---Returns a sentence if a player may post no more today. The post that passes
---the allowance is still taken, so that nobody writes one in vain.
---@param player Player
---@return string?
function allowance.refusal(player)
  local _, usage = today(player)
  if usage.bytes < mud.game().post_bytes_per_day then return nil end
  return T(player.guest and "Guests have posted all that one day allows. Try again tomorrow."
    or "You have posted all that one day allows. Try again tomorrow.")
end

---@param player Player
---@param bytes integer
function allowance.spend(player, bytes)
  local key, usage = today(player)
  usage.bytes = usage.bytes + bytes
  used:set(key, usage)
end

mud.on("player_deleted", function(player) used:set(player.id, nil) end)

return allowance
