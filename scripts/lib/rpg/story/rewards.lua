-- What a choice in a dialogue, or a step of a scene, grants a player.
local carry = require("lib.util.carry")
local conditions = require("lib.rpg.story.conditions")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local names = require("lib.rpg.story.names")
local signal = require("lib.util.signal")
local transfer = require("lib.util.transfer")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

local rewards = {}

local SHAPE = {
  gives = "string|table", gold = "number", xp = "number", quest = "string", did = "string",
  remember = "string", forget = "string",
}

---Adds the fields of rewards to a shape, and returns it.
---@param shape table<string, string>
---@return table<string, string>
function rewards.shape(shape)
  for field, kinds in pairs(SHAPE) do
    shape[field] = kinds
  end
  return shape
end

---@param owner table
---@return boolean
function rewards.any(owner)
  for field in pairs(SHAPE) do
    if owner[field] then return true end
  end
  return false
end

---@param what string
---@param owner table
function rewards.check(what, owner)
  conditions.check_things(what, owner.gives)
  names.check_range(what, owner, "gold", 1)
  names.check_range(what, owner, "xp", 1)
  names.want(what, "quest", owner.quest)
  names.sets(owner.remember)
  if owner.did == "talk" or owner.did == "give" then
    error(("%s needs did to be a word of your own, not %q"):format(what, owner.did), 0)
  end
end

---@param player Entity
---@param id string
---@param quantity integer? for a stack
local function give(player, id, quantity)
  local fields = { quantity = quantity }
  if carry.full(player, quantity and id) and player.location then
    return player:send(T("$thing is left at your feet.", mud.spawn(id, player.location, fields)))
  end
  local thing = transfer.make(player, id, fields)
  if mud.get(thing) and thing.location == player then player:send(T("You receive $a(thing).", thing)) end
end

---@param owner table
---@param player Entity
---@param target Entity what the signal "did" names
function rewards.grant(owner, player, target)
  if owner.remember then conditions.remember(player, owner.remember, true) end
  if owner.forget then conditions.remember(player, owner.forget, false) end
  for id, count in pairs(conditions.counts(owner.gives)) do
    local divisible = units.divisible(definitions.fields(id) or {})
    for _ = 1, divisible and 1 or count do
      give(player, id, divisible and count or nil)
    end
  end
  if owner.gold then
    vitals.pay(player, owner.gold)
    player:send(N("You receive $n gold.", "You receive $n gold.", owner.gold))
  end
  if owner.xp then signal.emit("earned", player, owner.xp) end
  if owner.quest then signal.emit("start_quest", player, owner.quest) end
  if owner.did then signal.emit("did", player, owner.did, target) end
end

return rewards
