-- Clears away old corpses and what players have dropped, as a reboot did in the originals. What a player's corpse
-- still holds goes back to them.
--
-- The library rots a corpse only when someone comes by, and in a large world nobody may. So each new piece of litter
-- pays for clearing a few old ones, and no timer is needed.
local carry = require("lib.util.carry")
local common = require(".common")
local language = require("lib.util.language")
local rules = require("lib.util.rules")

local T = language.text

local MOST_CLEARED = 4
local RETRY_SECONDS = 300

mud.game({ litter_seconds = 1800 })

---Each { thing, room }, under a key that sorts by when it is due.
local due = mud.store("lib/diku litter")

---@param time number
---@return string
local function stamp(time)
  return ("%012.0f "):format(math.ceil(time))
end

---@param thing Entity
---@param time number
local function schedule(thing, time)
  if thing.diku_litter then due:set(thing.diku_litter, nil) end
  thing.diku_litter = stamp(time) .. thing.id
  due:set(thing.diku_litter, { thing = thing, room = thing.location })
end

---@param thing Entity
---@return Player? the player whose corpse it is, if it still holds anything
local function claimant(thing)
  return thing.rots_at and thing:thing_count() > 0 and thing.owner or nil
end

---@param thing Entity
local function clear(thing)
  local owner = claimant(thing)
  if thing.location:player_count() > 0 or owner and carry.full(owner) then
    return schedule(thing, mud.now() + RETRY_SECONDS)
  end
  if owner then
    for _, belonging in ipairs(thing:things()) do
      carry.move(belonging, owner)
    end
    owner:send(T("What you left with your corpse has found its way back to you."))
  end
  thing:destroy()
end

local function clear_some()
  local now = stamp(mud.now())
  for _, item in ipairs(due:page({ limit = MOST_CLEARED })) do
    if item.key > now then return end
    local thing, room = item.value.thing, item.value.room
    due:set(item.key, nil)
    if thing and room and thing.location == room then clear(thing) end
  end
end

rules.after("die", function(death)
  local corpses = death.room and death.room:things_with("rots_at")
  local corpse, seconds = corpses and corpses[#corpses], mud.game().litter_seconds
  if corpse and not claimant(corpse) then
    schedule(corpse, corpse.rots_at)
  elseif corpse and seconds and corpse.owner == death.actor then
    schedule(corpse, mud.now() + seconds)
  end
  clear_some()
end)

rules.after("drop", function(action)
  local thing, seconds = mud.get(action.thing), mud.game().litter_seconds
  if not (seconds and thing and thing.location and thing.location.is_room) then return end
  if not action.actor.is_player or common.is_staff(action.actor) then return end
  schedule(thing, mud.now() + seconds)
  clear_some()
end)

-- Once it has been picked up, it is no litter wherever it is put.
rules.after("get", function(action)
  local thing = mud.get(action.thing)
  if not (thing and thing.diku_litter) then return end
  due:set(thing.diku_litter, nil)
  thing.diku_litter = nil
end)
