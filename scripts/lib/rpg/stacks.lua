-- Things of which one entity stands for many: stack = "arrows".
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local merge = require("lib.rpg.stacks.merge")
local pages = require("lib.util.pages")
local portion = require("lib.rpg.stacks.portion")
local signal = require("lib.util.signal")
local stack = require("lib.rpg.stacks.stack")
local transfer = require("lib.util.transfer")
local units = require("lib.util.units")

local T = language.text

local stacks = {}

local MOST_COUNTED = 1000
local NONE = {}

---@param count any
local function check_count(count)
  if type(count) ~= "number" or count < 1 or count % 1 ~= 0 then
    error("a count is a whole number from 1 up, not " .. tostring(count), 3)
  end
end

---@param id string
---@return table
local function fields_of(id)
  return definitions.fields(id) or error(("there is no definition %q"):format(tostring(id)), 3)
end

---Returns what a holder has of a kind that is neither worn nor holding anything.
---@param holder Entity
---@param id string
---@return Entity[]
---@return integer units
local function spare(holder, id)
  local things, total = {}, 0
  for _, thing in ipairs(carry.of_kind(holder, id)) do
    if carry.loose(thing) and thing:thing_count() == 0 then
      things[#things + 1], total = thing, total + stack.count(thing)
    end
  end
  return things, total
end

---Returns how many an entity stands for.
---@type fun(thing: Entity): integer
stacks.quantity = stack.count

---Returns an entity beside a thing that stands for so many of it, or the thing itself if it has no more.
---@param thing Entity
---@param count integer
---@return Entity
function stacks.split(thing, count)
  check_count(count)
  return merge.split(thing, count)
end

---Returns how many of a kind could be taken from a holder.
---@param holder Entity
---@param id string
---@return integer
function stacks.count(holder, id)
  fields_of(id)
  return (select(2, spare(holder, id)))
end

---Returns entities in a holder that come to just so many of a kind, or nil if it has fewer.
---@param holder Entity
---@param id string
---@param count integer
---@return Entity[]?
function stacks.take(holder, id, count)
  fields_of(id)
  check_count(count)
  local things, total = spare(holder, id)
  if total < count then return nil end
  local taken = {}
  for _, thing in ipairs(things) do
    if count == 0 then break end
    taken[#taken + 1] = merge.split(thing, count)
    count = count - stack.count(taken[#taken])
  end
  return taken
end

---Destroys so many of a kind in a holder, or none if it has fewer, and reports which.
---@param holder Entity
---@param id string
---@param count integer
---@return boolean
function stacks.use_up(holder, id, count)
  local taken = stacks.take(holder, id, count)
  for _, thing in ipairs(taken or NONE) do
    thing:destroy()
  end
  return taken ~= nil
end

---Makes a stack and gives it to someone, or leaves it at their feet if a rule refuses.
---@param who Entity
---@param id string
---@param count integer
---@return Entity
function stacks.make(who, id, count)
  check_count(count)
  if not stack.divisible(fields_of(id)) then error(id .. ' does not stack; give it a plural: stack = "arrows"', 2) end
  local thing = mud.spawn(id, who.location or who)
  stack.resize(thing, count)
  local given, reason = transfer.give(who, thing)
  if not given then who:send(reason .. "\n" .. T("You find $thing at your feet.", thing)) end
  return thing
end

---Returns how many more of a kind a limit allows.
---@param id string
---@param limit integer?
---@return number
local function allowance(id, limit)
  if not limit then return math.huge end
  local things = mud.instances(id, { limit = MOST_COUNTED })
  for _, thing in ipairs(things) do
    if thing.definition == id and thing.location then limit = limit - stack.count(thing) end
  end
  return things[MOST_COUNTED] and 0 or limit
end

-- Units have no identity to follow, so a reset just makes up the number that is in the place.
function units.restock(entry, place, run)
  local fields = definitions.fields(entry.spawn)
  if not stack.divisible(fields) then return nil end
  local id, wanted, present = mud.definition(entry.spawn).id, entry.count or fields.quantity or 1, 0
  if run then
    local key = id .. "#" .. place.id
    run[key] = (run[key] or 0) + wanted -- entries for one thing and place add up
    wanted = run[key]
    for _, thing in ipairs(place:things_with("stack", MOST_COUNTED) or NONE) do
      if thing.definition == id then present = present + stack.count(thing) end
    end
  end
  local missing = wanted > present and math.min(wanted - present, allowance(id, entry.limit)) or 0
  if missing <= 0 then return {} end
  local thing = mud.spawn(id, place)
  stack.resize(thing, missing)
  merge.soon(place)
  return { thing }
end

function units.placed(thing)
  if not (thing.stack and stack.divisible(thing) and mud.get(thing)) then return end
  if thing.stacks_lent then thing:reset("stacks_lent") end
  stack.refresh(thing)
  merge.soon(thing.location)
end

units.count, units.divisible, units.names, units.is_plural = stack.count, stack.divisible, stack.names, stack.is_plural
units.split, units.resize, units.crowded = merge.split, stack.resize, merge.crowded
units.singly, units.portion = portion.singly, portion.of_line

-- This also catches what a script has moved by itself, of which nobody is told.
mud.on("input", function(player)
  merge.release(player)
  merge.catch_up()
  merge.now(player)
  if player.location then merge.now(player.location) end
end)
mud.on("part", merge.release)
signal.on("joining", merge.release)

pages.add("Things", "stacks", T([[
Some things are counted together, such as "20 arrows". You can name as many as you like:
"drop arrow" is one, "drop 3 arrows" is three, and "drop arrows" is all of them.]]), { "stack" })

return stacks
