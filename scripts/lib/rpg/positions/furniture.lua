-- Things to sit, rest and sleep on.
local checks = require("lib.rpg.shared.checks")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local stats = require("lib.util.stats")

local T = language.text

local furniture = {}

local NONE = {}

---@param thing Entity
---@return Furniture
local function data(thing)
  return type(thing.furniture) == "table" and thing.furniture or NONE
end

---@param thing Entity
---@return table<string, Amount>
function furniture.modifiers(thing)
  return data(thing).modifiers or NONE
end

---Returns the furniture that someone is on, or nil.
---@param who Entity
---@return Entity?
function furniture.under(who)
  local seat = who.position_on
  return seat and seat.location == who.location and seat or nil
end

---Returns how many are on a thing, other than who.
---@param thing Entity
---@param who Entity?
---@return integer
local function users(thing, who)
  local count = 0
  for user in pairs(thing.position_users or NONE) do
    if user ~= who and furniture.under(user) == thing and (user.session or not user.is_player) then
      count = count + 1
    end
  end
  return count
end

---Returns why someone cannot take a position on a thing, or nil.
---@param who Entity
---@param thing Entity
---@param position string
---@return string?
function furniture.refusal(who, thing, position)
  local suits = not data(thing).positions
  for _, name in ipairs(data(thing).positions or NONE) do
    suits = suits or name == position
  end
  if not (thing.furniture and suits) then return T("$thing is not made for that.", thing) end
  if thing.location ~= who.location then return T("Put $thing down first.", thing) end
  return users(thing, who) >= (data(thing).seats or 1) and T("There is no room on $thing.", thing) or nil
end

---Puts someone on a thing, or on none.
---@param who Entity
---@param seat Entity?
function furniture.use(who, seat)
  local old = who.position_on
  if old == seat then return end
  if old then old.position_users[who] = nil end
  who.position_on = seat
  if not seat then return end
  seat.position_users = seat.position_users or {}
  seat.position_users[who] = true
  checks.warn(seat, stats.mistake(furniture.modifiers(seat)))
end

checks.at_load("furniture", function(id, given)
  if type(given) == "table" and given.modifiers then checks.warn(id, stats.mistake(given.modifiers)) end
end)

rules.before("get", function(action)
  if action.thing.position_users and users(action.thing) > 0 then return false, T("$thing is in use.", action.thing) end
end)

local function get_off(who)
  if not who.position_on then return end
  furniture.use(who, nil)
  stats.changed(who)
end

mud.on("move", get_off)
mud.on("part", get_off)

return furniture
