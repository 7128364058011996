-- Things have a weight, and players and containers a most that they can bear.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local units = require("lib.util.units")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local weight = {}

-- Ten things of 0.1 must not come to more than 1.
local MARGIN = 1e-6

mud.game({ max_weight = 100, sip_weight = 0, walk_overloaded = false })

stats.define("max_weight", {
  least = 0, fraction = true,
  base = function(who) return tonumber(who.max_weight) or who.is_player and mud.game().max_weight or math.huge end,
})

---Returns what a thing weighs without the things in it.
---@param thing Entity
---@param per_sip number
---@return number
local function own_weight(thing, per_sip)
  local each = (tonumber(thing.weight) or 0) + (per_sip > 0 and tonumber(thing.sips) or 0) * per_sip
  return each > 0 and each * units.count(thing) or 0
end

---@param holder Entity
---@param inner fun(thing: Entity): number gives the load of each thing in it
---@return number
local function sum(holder, inner)
  if holder:thing_count() == 0 then return 0 end
  local total, per_sip = 0, mud.game().sip_weight
  for _, thing in ipairs(holder:things()) do
    if thing.weight or per_sip > 0 then total = total + own_weight(thing, per_sip) end
    if thing:thing_count() > 0 then total = total + inner(thing) end
  end
  return total
end

---Returns the weight of all that is in or on a holder.
---@param holder Entity
---@return number
function weight.load(holder)
  return sum(holder, weight.load)
end

-- "Get all" has a player weighed a hundred times, so a bag is weighed once in a command, unless it changes.
local weighed = {}

---@param bag Entity
---@return number
local function remembered_load(bag)
  if weighed.at ~= mud.now() then weighed = { at = mud.now() } end
  local count = bag:thing_count()
  if not weighed[bag] or weighed[bag].count ~= count then weighed[bag] = { count = count, load = weight.load(bag) } end
  return weighed[bag].load
end

mud.on("input", function() weighed.at = nil end)
rules.after("put", function(action) weighed[action.target] = nil end)
rules.after("get", function(action) weighed[action.from or action.actor] = nil end)

---Returns what a thing weighs, with all that is in it.
---@param thing Entity
---@return number
function weight.of(thing)
  return own_weight(thing, mud.game().sip_weight) + weight.load(thing)
end

---Returns the most that a holder can bear.
---@param holder Entity
---@return number
local function limit(holder)
  if holder.is_player or holder.creature and holder.max_weight then return stats.get(holder, "max_weight") end
  return tonumber(holder.max_weight) or math.huge
end

---Reports whether someone carries more than they can.
---@param who Entity
---@return boolean
function weight.overloaded(who)
  local most = limit(who)
  return most < math.huge and weight.load(who) > most + MARGIN
end

---@param amount number
---@return string
local function shown(amount)
  local rounded, unit = math.floor(amount * 100 + 0.5) / 100, mud.game().weight_unit
  local figure = tostring(rounded):gsub("%.", { ["."] = language.word("decimal point", ".") })
  return unit and T("$amount $unit", figure, wording.own(unit)) or figure
end

---@param thing Entity?
---@param holder Entity
---@return boolean
local function is_within(thing, holder)
  while thing and thing ~= holder do
    thing = thing.location
  end
  return thing ~= nil
end

---Returns the first of a place and its holders that could not bear a gain, and what more it could.
---@param place Entity?
---@param gain number
---@param thing Entity? what is gained. It is no gain to those that hold it already.
---@return Entity?
---@return number?
local function weakest(place, gain, thing)
  while gain > 0 and place and not place.is_room and not is_within(thing, place) do
    local most = limit(place)
    local spare = most < math.huge and most - sum(place, remembered_load) + MARGIN or most
    if gain > spare then return place, spare end
    place = place.location
  end
  return nil
end

---Judges the move of a thing into a place.
---@param actor Entity
---@param thing Entity
---@param place Entity
---@return boolean?
---@return string?
local function judge(actor, thing, place)
  local gain = weight.of(thing)
  local holder, spare = weakest(place, gain, thing)
  if not holder then return nil end
  local reason = holder == actor and T("You can't carry the weight of $thing.", thing)
    or T("$holder can't take the weight of $thing.", holder, thing)
  local fitting = math.floor(spare / gain * units.count(thing))
  return false, fitting < 1 and reason or reason .. "\n" .. T("The most that you could add is $count.", fitting)
end

rules.before("receive", function(action)
  local from = action.from
  -- What was theirs when they died must not be out of reach for good.
  local own_corpse = from and from.definition == "lib/corpse" and from.owner == action.actor
  local led_away = action.thing.pet and action.thing.creature
  if own_corpse or led_away or carry.heap(action.thing) then return nil end
  return judge(action.actor, action.thing, action.actor)
end)

rules.before("put", function(action) return judge(action.actor, action.thing, action.target) end)

rules.before("fill", function(action)
  local vessel = action.thing
  local gain = ((vessel.max_sips or vessel.sips) - (vessel.sips or 0)) * mud.game().sip_weight
  if weakest(vessel.location, gain) then return false, T("You couldn't carry $thing if it were full.", vessel) end
end)

rules.before("move", function(action)
  if action.actor.is_player and not mud.game().walk_overloaded and weight.overloaded(action.actor) then
    return false, T("You are carrying too much to move. Drop something first.")
  end
end)

---Tells a player who has become overloaded, or has stopped being so.
---@param who Entity
---@param shed number? a weight that they are about to lose
local function review(who, shed)
  local overloaded = who.is_player and weight.load(who) - (shed or 0) > limit(who) + MARGIN or nil
  if overloaded == who.weight_overloaded then return end
  who.weight_overloaded = overloaded
  who:send(overloaded and T("You are overloaded.") or T("You are no longer overloaded."))
end

signal.on("stats", review)

rules.after("receive", function(action)
  if action.from and action.from.owner == action.actor and not action.actor.weight_overloaded then
    review(action.actor)
  end
end)

rules.after("drop put give sell drink move", function(action)
  if action.actor.weight_overloaded then review(action.actor) end
end)

-- Food is destroyed only after the rules have been told.
rules.after("eat", function(action)
  local eaten = action.thing.location == action.actor and own_weight(action.thing, mud.game().sip_weight)
  if action.actor.weight_overloaded then review(action.actor, eaten or 0) end
end)

rules.after("die", function(action)
  if action.actor.weight_overloaded then action.actor:reset("weight_overloaded") end
end)

signal.on("score", function(player, lines)
  local load, most = shown(weight.load(player)), limit(player)
  lines[#lines + 1] = most == math.huge and T("Your load is $load.", load)
    or T("Your load is $load, and you can carry $most.", load, shown(most))
  if weight.overloaded(player) then lines[#lines + 1] = T("You are overloaded.") end
end)

signal.on("details", function(thing, lines)
  if thing.is_player or thing.creature then return end
  local total = carry.portable(thing) and weight.of(thing) or 0
  if total > 0 then
    lines[#lines + 1] = units.count(thing) > 1 and T("They weigh $weight.", shown(total))
      or T("It weighs $weight.", shown(total))
  end
  if thing.container and limit(thing) < math.huge then
    lines[#lines + 1] = T("It can hold a weight of $most.", shown(limit(thing)))
  end
end)

pages.add("Things", "weight", T([[
You can carry only so much, counting what you wear and what is in your bags. "score" shows your load.
Look at a thing to see what it weighs.]]), { "load", "overloaded" })

return weight
