-- Which effects are on someone just now. Nothing here writes.
--
-- One is added (kept in effects_added), innate (the field effects), or granted by what is worn (its field grants).
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local hint = require("lib.util.hint")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local active = {}

local NONE = {}

-- Timers are good to a millisecond, so times that are closer than this are the same.
active.INSTANT = 0.002

---@type table<string, Effect>
active.defined = {}

---Every word that some effect may answer to.
---@type table<string, boolean>
active.labels = { harmful = true, helpful = true }

---@class ActiveEffect
---@field name string
---@field power number
---@field stacks integer
---@field by Entity? who added it
---@field left number? seconds, unless it is permanent
---@field added boolean? false for one that is innate or granted, which nothing removes

---Returns the time by which someone's effects run. A player's passes only while their timer is set, so it
---stands still while they are offline, even after a crash.
---@param who Entity
---@return number
function active.clock(who)
  if not who.is_player then return mud.now() end
  local due = who.effects_due
  return (who.effects_clock or 0) + (due and math.max(0, math.min(mud.now(), due) - who.effects_set_at) or 0)
end

---Returns the power at which a field such as { "haste", armor = 5 } gives an effect, or 0.
---@param holder Entity
---@param field string|table|nil
---@param name string
---@return number
local function power_from(holder, field, name)
  for key, value in pairs(data.list(field)) do
    if key == name and value or value == name then return tonumber(value) or math.max(1, vitals.level(holder)) end
  end
  return 0
end

---Returns what someone wears, or nil if nothing that they have grants an effect.
---@param who Entity
---@return Entity[]?
local function granters(who)
  return who:things_with("grants", 1) and who:things_with("worn_by")
end

---@param who Entity
---@param name string
---@param time number? by their clock; now by default
---@return ActiveEffect?
function active.find(who, name, time)
  local added, innate, things = who.effects_added, who.effects, granters(who)
  if not (added or innate or things) then return nil end
  local power = power_from(who, innate, name)
  for _, thing in ipairs(things or NONE) do
    if thing.worn_by == who then power = math.max(power, power_from(thing, thing.grants, name)) end
  end
  local entry = added and added[name]
  local left = entry and entry.ends and entry.ends - (time or active.clock(who))
  if entry and not (left and left < active.INSTANT) then
    power = math.max(power, entry.power)
    return { name = name, power = power, stacks = entry.stacks, by = entry.by, left = left, added = true }
  end
  return power > 0 and { name = name, power = power, stacks = 1, added = false } or nil
end

---Returns the names in a field of effects. Builders are told of those that no file defines.
---@param holder Entity|string
---@param field string|table|nil
---@return string[]
function active.names_in(holder, field)
  local names = {}
  for key, value in pairs(data.list(field)) do
    local name = type(key) == "number" and value or key
    if active.defined[name] then
      names[#names + 1] = name
    else
      checks.warn(holder, hint.unknown("effect", name, active.defined))
    end
  end
  return names
end

checks.at_load("effects", active.names_in)
checks.at_load("grants", active.names_in)

---Returns all of someone's effects, by name. One whose definition has left the files does nothing.
---@param who Entity
---@return ActiveEffect[]
function active.all(who)
  local added, innate, things = who.effects_added, who.effects, granters(who)
  if not (added or innate or things) then return NONE end
  local names, found = {}, {}
  local function note(list)
    for _, name in ipairs(list) do
      names[name] = active.defined[name]
    end
  end
  note(text.sorted_keys(added))
  note(active.names_in(who, innate))
  for _, thing in ipairs(things or NONE) do
    if thing.worn_by == who then note(active.names_in(thing, thing.grants)) end
  end
  for _, name in ipairs(text.sorted_keys(names)) do
    found[#found + 1] = active.find(who, name)
  end
  return found
end

---Returns what an effect adds to stats.
---@param one ActiveEffect
---@return table<string, Amount>
function active.modifiers(one)
  local given = active.defined[one.name].modifiers
  if type(given) == "function" then return given(one.power, one.stacks) or NONE end
  if not given or one.stacks == 1 then return given or NONE end
  local scaled = {}
  for stat, amount in pairs(given) do
    local share = tostring(amount):match("^(.*)%%$")
    scaled[stat] = share and share * one.stacks .. "%" or amount * one.stacks
  end
  return scaled
end

return active
