-- What a class, a race or a level keeps someone from using.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local limits = {}

---The rosters that are turned on: of classes, of races, or both.
---@type Roster[]
limits.rosters = {}

local warned = {}

---@param value string|string[]
---@return string[]
local function as_list(value)
  return type(value) == "table" and value or { value }
end

---@param names string|string[]
---@param name string?
---@return boolean
function limits.includes(names, name)
  for _, one in ipairs(as_list(names)) do
    if one == name then return true end
  end
  return false
end

---Returns some of a roster as they are shown.
---@param roster Roster
---@param ids string|string[]
---@return string
function limits.names(roster, ids)
  local names = {}
  for i, id in ipairs(as_list(ids)) do
    names[i] = roster.named[id] and roster.named[id].name or tostring(id)
  end
  return table.concat(names, ", ")
end

---Warns, once for each load, of a thing that is kept for a class or race that no file defines.
---@param roster Roster
---@param thing Entity
local function check(roster, thing)
  for _, id in ipairs(as_list(thing[roster.plural])) do
    local problem = not roster.named[id]
      and ("%s has %q in %s, which is not defined"):format(thing.definition, tostring(id), roster.plural)
    if problem and not warned[problem] then
      warned[problem] = true
      mud.warn(problem)
    end
  end
end

---Returns why someone may not use a thing, or nil.
---@param who Entity
---@param thing Entity
---@return string?
function limits.refusal(who, thing)
  if not who.is_player then return nil end
  for _, roster in ipairs(limits.rosters) do
    local only, own = thing[roster.plural], roster.named[who[roster.field]]
    if only then check(roster, thing) end
    if only and not limits.includes(only, who[roster.field]) then
      return T("$thing is only for: $names.", thing, limits.names(roster, only))
    end
    if thing.proficiency and own and own.proficiencies and not limits.includes(own.proficiencies, thing.proficiency)
    then
      return T("No $kind can use $thing.", own.name, thing)
    end
  end
  local level = tonumber(thing.min_level)
  return level and vitals.level(who) < level and T("You must be level $level to use $thing.", level, thing) or nil
end

---Takes off what a player may no longer use. No rule can keep it on.
---@param player Entity
function limits.enforce(player)
  for _, thing in ipairs(carry.equipment(player)) do
    if limits.refusal(player, thing) then
      thing.worn_by = nil
      player:send(T("You can no longer use $thing.", thing))
      rules.done("remove", { actor = player, thing = thing })
    end
  end
end

rules.action("cast")

rules.before("wear eat drink cast", function(action)
  local reason = action.thing and limits.refusal(action.actor, action.thing)
  if reason then return false, reason end
end)

signal.on("details", function(thing, lines)
  if thing.is_player or thing.creature then return end
  local proficiency = thing.proficiency and wording.own(tostring(thing.proficiency))
  if proficiency then lines[#lines + 1] = T("It takes skill with $proficiency.", proficiency) end
  for _, roster in ipairs(limits.rosters) do
    local only = thing[roster.plural]
    if only then lines[#lines + 1] = T("It is only for: $names.", limits.names(roster, only)) end
  end
  if tonumber(thing.min_level) then lines[#lines + 1] = T("It is for level $level and up.", thing.min_level) end
end)

return limits
