-- Ticks, beginnings and ends. Each bearer has one timer, and only while a player is there.
--
-- effects_known holds the effects that have begun: the time of the next tick, or true.
local active = require("lib.rpg.effects.active")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local upkeep = {}

-- A player's clock is written down this often, so a crash gives back no more than this.
local LONGEST_WAIT = 30
-- Of a herd, only so many are set going when a player comes in.
local MOST_WOKEN = 100
local INSTANT, defined = active.INSTANT, active.defined
local NONE = {}

---@param who Entity
---@return boolean
local function watched(who)
  if who.is_player then return who.session ~= nil end
  return who.location ~= nil and who.location:player_count() > 0
end

---Sets someone's timer for a time by their clock, or with no time, stops it.
---@param who Entity
---@param time number?
local function schedule(who, time)
  if not (time or who.effects_due) then return end
  local now = active.clock(who)
  local wait = time and math.max(time - now, 0.001)
  if who.is_player then
    who.effects_clock, who.effects_set_at = now, mud.now()
    wait = wait and math.min(wait, LONGEST_WAIT)
  end
  who:cancel("effects_wake")
  who.effects_due = wait and mud.now() + wait
  if wait then who:after(wait, "effects_wake") end
end

---@param who Entity
---@return number? time of the next tick or end
local function next_event(who)
  local soonest = math.huge
  for _, entry in pairs(who.effects_added or NONE) do
    soonest = math.min(soonest, entry.ends or soonest)
  end
  for _, tick in pairs(who.effects_known or NONE) do
    soonest = math.min(soonest, tonumber(tick) or soonest)
  end
  return soonest < math.huge and soonest or nil
end

---Sets a key of a stored table, which exists only while it holds something.
---@param who Entity
---@param field string
---@param key string
---@param value any
function upkeep.store(who, field, key, value)
  if (who[field] or NONE)[key] == value then return end
  if not who[field] then who[field] = {} end
  who[field][key] = value
  if not next(who[field]) then who[field] = nil end
end

---Forgets the effects that are over.
---@param who Entity
---@return table<string, boolean> ended by name, whether its time ran out
local function sweep(who)
  local now, expired, ended = active.clock(who), {}, {}
  for _, name in ipairs(text.sorted_keys(who.effects_added)) do
    expired[name] = (who.effects_added[name].ends or math.huge) - now < INSTANT
    if expired[name] then upkeep.store(who, "effects_added", name, nil) end
  end
  for _, name in ipairs(text.sorted_keys(who.effects_known)) do
    if not (defined[name] and active.find(who, name)) then
      upkeep.store(who, "effects_known", name, nil)
      ended[name] = defined[name] and (expired[name] or false)
    end
  end
  return ended
end

---Takes note of the effects that are new.
---@param who Entity
---@return ActiveEffect[] begun without those that a creature was made with
local function enrol(who)
  local begun = {}
  for _, one in ipairs(active.all(who)) do
    local every, known = defined[one.name].every, (who.effects_known or NONE)[one.name]
    local begins = who.is_player or one.added
    if begins and not known then begun[#begun + 1] = one end
    if begins or every or known then
      upkeep.store(who, "effects_known", one.name, not every or tonumber(known) or active.clock(who) + every)
    end
  end
  return begun
end

---Brings what is stored up to date, tells of what has begun or ended, and sets the timer.
---@param who Entity
---@param timely boolean? whether the timer has called, so that what has run out did so before a player's eyes
function upkeep.refresh(who, timely)
  if not (who.effects_known or who.effects_added or active.all(who)[1]) then return end
  local ended, begun = sweep(who), enrol(who)
  schedule(who, watched(who) and next_event(who) or nil)
  if next(ended) or begun[1] then upkeep.changed(who) end
  for _, name in ipairs(text.sorted_keys(ended)) do
    if not mud.get(who) then return end
    data.tell(defined[name].finish, who, { actor = who })
    if defined[name].on_finish then defined[name].on_finish(who, timely == true and ended[name]) end
  end
  for _, one in ipairs(begun) do
    if not mud.get(who) then return end
    if not one.added then data.tell(defined[one.name].start, who, { actor = who }) end
    if defined[one.name].on_start then defined[one.name].on_start(who, one) end
  end
end

---@param who Entity
function upkeep.changed(who)
  if data.living(who) then stats.changed(who) end
end

---@param amount Dice|function
---@param one ActiveEffect
---@return number
local function roll(amount, one)
  return data.roll(amount, one.power, one.stacks) * (type(amount) == "function" and 1 or one.stacks)
end

---@param who Entity
---@param one ActiveEffect
local function tick(who, one)
  local effect, living = defined[one.name], data.living(who)
  local function tell(amount) data.tell(effect.tick, who, { actor = who, amount = amount }) end
  if effect.damage and living then
    local by = one.by and (one.by.session or one.by.creature) and one.by or nil
    local harm = { kind = effect.kind or one.name, indirect = true, tell = tell }
    local _, killed = fight.hurt(who, roll(effect.damage, one), by, harm)
    if killed then return end
  elseif effect.heal and living then
    local amount = math.min(roll(effect.heal, one), vitals.max_hp(who) - vitals.hp(who))
    if amount > 0 then
      vitals.heal(who, amount)
      tell(amount)
    end
  else
    tell(0)
  end
  if effect.on_tick then effect.on_tick(who, one) end
end

local thing_kind = mud.extend("mud/thing")

function thing_kind:effects_wake()
  if not watched(self) then
    self.effects_due = nil
    return
  end
  local now = active.clock(self)
  for _, name in ipairs(text.sorted_keys(self.effects_known)) do
    local due, every = tonumber((self.effects_known or NONE)[name]), defined[name] and defined[name].every
    -- A tick that falls at the very end still counts.
    local one = every and due and due - now < INSTANT and active.find(self, name, due - 2 * INSTANT)
    if one then
      self.effects_known[name] = due + every > now and due + every or now + every
      tick(self, one)
      if not mud.get(self) then return end
    end
  end
  upkeep.refresh(self, true)
end

---@param room Entity
local function rest(room)
  for _, thing in ipairs(room:things_with("effects_due", MOST_WOKEN) or NONE) do
    schedule(thing, nil)
  end
end

---@param who Entity
local function wake(who)
  if mud.get(who) and not who.effects_due and watched(who) then upkeep.refresh(who) end
end

signal.on("entered", function(_, room)
  for _, field in ipairs({ "effects_added", "effects" }) do
    for _, thing in ipairs(room:things_with(field, MOST_WOKEN) or NONE) do
      wake(thing)
    end
  end
end)

rules.after("hurt", function(action) wake(action.actor) end)

mud.on("move", function(who, from)
  if who.is_player then
    if from and from:player_count() == 0 then rest(from) end
  elseif watched(who) then
    wake(who)
  else
    schedule(who, nil)
  end
end)

signal.on("joined", upkeep.refresh)

mud.on("part", function(player)
  schedule(player, nil)
  local room = player.location
  if room and room:player_count() <= (player.session and 1 or 0) then rest(room) end
end)

-- A worn thing comes off by any of these.
rules.after("wear remove drop put give sell eat", function(action)
  local thing = mud.get(action.thing)
  if thing and not thing.grants then return end
  upkeep.refresh(action.actor)
  upkeep.changed(action.actor)
end)

return upkeep
