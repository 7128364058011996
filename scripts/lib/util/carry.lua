-- What the modules that move things share: taking, letting go, and what is worn.
local hooks = require("lib.util.hooks")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local units = require("lib.util.units")

local T = language.text

local carry = {}

---@param thing Entity
---@return boolean
function carry.portable(thing)
  return not (thing.fixed or thing.creature or thing.is_player)
end

---@param thing Entity
---@return boolean
function carry.worn(thing)
  local wearer = thing.worn_by
  return wearer ~= nil and wearer == thing.location
end

---@param thing Entity
---@return boolean
function carry.loose(thing)
  return not carry.worn(thing)
end

---Returns what who wears and wields.
---@param who Entity
---@return Entity[]
function carry.equipment(who)
  local worn = {}
  for _, thing in ipairs(who:things_with("worn_by") or {}) do
    if thing.worn_by == who then worn[#worn + 1] = thing end
  end
  return worn
end

---Returns the things in who's hands that are of a kind.
---@param who Entity
---@param id string
---@return Entity[]
function carry.of_kind(who, id)
  local found = {}
  for _, thing in ipairs(who:things()) do
    if thing:is_a(id) then found[#found + 1] = thing end
  end
  return found
end

stats.define("carry_limit", { base = function() return mud.game().carry_limit or math.huge end })

---@param who Entity
---@param thing Entity|string|nil what they are to take, or its id
---@return boolean
function carry.full(who, thing)
  return units.crowded(who, stats.get(who, "carry_limit"), thing)
end

---@param room Entity
---@return boolean
function carry.cluttered(room)
  return room:thing_count() >= (mud.game().room_limit or math.huge)
end

---Returns how much gold a thing is a heap of, or nil. A wallet with a field called money is no heap.
---@param thing Entity
---@return number?
function carry.heap(thing)
  local plain = thing.category == "money" and not thing.container and thing:thing_count() == 0
  return plain and tonumber(thing.money) or nil
end

---Moves a thing, which is then no longer worn.
---@param thing Entity
---@param to Entity
function carry.move(thing, to)
  thing.worn_by = nil
  thing:move(to)
  units.placed(thing)
end

---Calls a method that may refuse with false and a reason, which the player then sees.
---@param entity Entity
---@param method string
---@param player Player
---@return boolean
function carry.permits(entity, method, player, ...)
  if not entity[method] then return true end
  local allowed, reason = entity[method](entity, player, ...)
  if allowed == false then player:send(reason or T("You can't do that.")) end
  if type(allowed) == "string" then hooks.returned_text(entity, method, allowed) end
  return allowed ~= false
end

---@param player Player
---@param thing Entity
---@param container Entity?
local function take_one(player, thing, container)
  local action = { actor = player, thing = thing, from = thing.location }
  if not (rules.permits("get", action) and rules.permits("receive", action)) then return end
  carry.move(thing, player)
  if container then
    narrate.deed(player, "You take $thing from $container.", "$name(player) takes $a(thing) from $container.",
      thing, container)
  else
    narrate.deed(player, "You take $thing.", "$name(player) takes $a(thing).", thing)
  end
  if thing.on_get then thing:on_get(player) end
  rules.done("get", action)
  rules.done("receive", action)
  signal.emit("did", player, "get", thing)
end

---Has a player take things, as far as they can, saying what happens.
---@param player Player
---@param things Entity[]
---@param container Entity? where the things are, if not in the room
function carry.take(player, things, container)
  if container and not carry.permits(container, "can_take_from", player) then return end
  local from = container or player.location
  for _, thing in ipairs(things) do
    if not carry.portable(thing) then
      player:send(type(thing.fixed) == "string" and thing.fixed or T("You can't take $thing.", thing))
    elseif carry.full(player, thing) and not carry.heap(thing) then
      return player:send(T("You can't carry any more."))
    elseif thing.location == from and carry.permits(thing, "can_get", player) then
      take_one(player, thing, container)
    end
  end
end

return carry
