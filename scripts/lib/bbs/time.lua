-- Daily time limits. Time is counted by account, and for guests by address, from the server's midnight.
local access = require("lib.bbs.access")
local drafts = require("lib.util.drafts")
local language = require("lib.util.language")
local levels = require("lib.bbs.users.levels")
local signal = require("lib.util.signal")
local users = require("lib.bbs.users")

local T, N = language.text, language.plural

local time = {}

-- All in seconds. A crash forgets at most one tick.
local TICK, GRACE, GRACE_TICK = 60, 5 * 60, 5
local WARNINGS = { 60, 5 * 60 }
local MOST_ADDED = 24 * 60
-- How many counts of earlier days each call clears away.
local SWEPT = 5

---Seconds, by the day and whose they are.
local spent = mud.store("lib/time")

---@return string
local function today() return os.date("%Y-%m-%d") end

---@param player Player
---@return string
local function key_of(player)
  return today() .. " " .. (player.guest and mud.network(player) or users.holder(player).id)
end

---Returns the seconds of this call that are not yet counted. Those of a long restart never are.
---@param player Player
---@return integer
local function uncounted(player)
  local since = player.session and player.bbs_time_counted
  return since and math.max(0, math.min(os.time() - since, 2 * TICK)) or 0
end

---Returns a player's minutes a day, or nil if there is no limit.
---@param player Player
---@return integer?
function time.allowance(player)
  if player.role == "admin" then return nil end
  local user = users.record(player)
  return user and user.minutes or levels.find(access.level(player)).minutes
end

---@param player Player
---@return integer? seconds below 0 in the grace
local function left_of(player)
  local minutes = time.allowance(player)
  return minutes and minutes * 60 - (spent:get(key_of(player)) or 0) - uncounted(player)
end

signal.on("seconds_left", left_of)

---@param player Player
---@param seconds integer
local function spend(player, seconds)
  local key = key_of(player)
  if seconds ~= 0 then spent:set(key, (spent:get(key) or 0) + seconds) end
end

---@param player Player
local function count(player)
  if time.allowance(player) then spend(player, uncounted(player)) end
  player.bbs_time_counted = os.time()
end

---Gives a player more minutes, for today alone. It is audited, or returns why not.
---@param admin Player
---@param player Player
---@param minutes integer
---@return string? refusal
function time.add(admin, player, minutes)
  local refusal = users.refusal(admin, player)
    or not (minutes >= 0 and minutes <= MOST_ADDED) and T("Give a whole number from 0 to $most.", MOST_ADDED)
  if refusal then return refusal end
  spend(player, -60 * minutes)
  signal.emit("audit", admin, N("gave $name $n more minute today.", "gave $name $n more minutes today.",
    minutes, player.name))
  return nil
end

---@param player Player
---@return boolean
local function is_writing(player)
  for _, draft in ipairs(drafts.of(player)) do
    if os.time() - draft.value.time <= 2 * GRACE then return true end
  end
  return false
end

---@param player Player
local function hang_up(player)
  player:send(T("{bright_red}Your time for today is up.{/} Call again tomorrow."))
  if not player.guest and is_writing(player) then player:send(T("What you were writing is kept as a draft.")) end
  player.session:close()
end

---Warns a player whose time is short, once at each stage. Returns the seconds until the next.
---@param player Player
---@param left integer
---@return integer
local function warn(player, left)
  local stage, next_stage = nil, 0
  for _, seconds in ipairs(WARNINGS) do
    if left > seconds then next_stage = seconds else stage = stage or seconds end
  end
  if stage and stage ~= player.session.time_warning then
    player:send(N("{bright_yellow}You have $n minute left today.{/}",
      "{bright_yellow}You have $n minutes left today.{/}", math.ceil(left / 60)))
  end
  player.session.time_warning = stage
  return left - next_stage
end

local caller = mud.extend("mud/player")

function caller:bbs_time_tick()
  if not self.session then return end
  count(self)
  local left, delay = left_of(self), TICK
  if left and left > 0 then
    delay = math.min(TICK, warn(self, left))
  elseif left and (left <= -GRACE or not is_writing(self)) then
    return hang_up(self)
  elseif left then
    if self.session.time_warning ~= 0 then
      self:send(T("{bright_red}Your time is up.{/} You have $minutes minutes to finish what you are writing.",
        GRACE / 60))
    end
    self.session.time_warning, delay = 0, GRACE_TICK
  end
  self:after(delay, "bbs_time_tick")
end

---@param player Player
local function watch(player)
  player:cancel("bbs_time_tick")
  player:bbs_time_tick()
end

mud.on("join", function(player, took_over)
  for _, item in ipairs(spent:page({ limit = SWEPT })) do
    if item.key < today() then spent:set(item.key, nil) end
  end
  if not took_over then player.bbs_time_counted = nil end
  count(player)
  local left = left_of(player)
  if left and left <= 0 then hang_up(player) else watch(player) end
end)

mud.on("resume", watch)

-- Those who are on when the limits are first turned on.
mud.on("load", function(reloaded)
  for _, player in ipairs(reloaded and mud.players() or {}) do
    if not player.bbs_time_counted then
      player:cancel("bbs_time_tick")
      player:after(1, "bbs_time_tick")
    end
  end
end)

mud.on("part", function(player)
  if player.session then count(player) end
  player.bbs_time_counted = nil
  player:cancel("bbs_time_tick")
end)

return time
