-- What a choice takes from a player: all of it, or nothing.
local carry = require("lib.util.carry")
local conditions = require("lib.rpg.story.conditions")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spill = require("lib.util.spill")
local stats = require("lib.util.stats")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

local price = {}

---Returns the things that a player would hand over, or nil once they have been told why they cannot.
---@param player Player
---@param takes string|table|nil
---@return Entity[]?
local function things_for(player, takes)
  local things, picked = {}, {}
  for id, count in pairs(conditions.counts(takes)) do
    local lacking, worn = count, nil
    for _, thing in ipairs(carry.of_kind(player, id)) do
      if carry.worn(thing) then
        worn = thing
      elseif lacking > 0 and not picked[thing] then
        local part = units.split(thing, lacking)
        things[#things + 1], picked[part], lacking = part, true, lacking - units.count(part)
      end
    end
    if lacking > 0 then
      local fields = definitions.fields(id) or {}
      local kind = { name = fields.name or id, gender = fields.gender, oblique = fields.oblique }
      return player:send(worn and T("You would have to remove $thing first.", worn)
        or count == 1 and T("For that you need $a(thing).", kind)
        or N("For that you need $n of these: $a(thing).", "For that you need $n of these: $a(thing).", count, kind))
    end
  end
  return things
end

---Returns the things that a choice would take, or nil once the player has been told why it cannot be made.
---@param player Player
---@param creature Entity
---@param choice table
---@return Entity[]?
function price.check(player, creature, choice)
  local held = vitals.gold(player)
  if choice.costs and held < choice.costs then
    return player:send(N("You have only $n gold.", "You have only $n gold.", held))
  end
  local things = things_for(player, choice.takes)
  if not things then return nil end
  for _, thing in ipairs(things) do
    if not carry.permits(thing, "can_drop", player) then return nil end
    if not rules.permits("give", { actor = player, thing = thing, target = creature }) then return nil end
  end
  if choice.costs and not rules.permits("pay", { actor = player, target = creature, amount = choice.costs }) then
    return nil
  end
  local gained = -#things
  for id, count in pairs(conditions.counts(choice.gives)) do
    if not units.divisible(definitions.fields(id) or {}) then
      gained = gained + count
    elseif units.crowded(player, 0, id) then -- as it would join no stack
      gained = gained + 1
    end
  end
  if gained > 0 and player:thing_count() + gained > stats.get(player, "carry_limit") then
    return player:send(T("You can't carry any more."))
  end
  return things
end

---Takes the gold and the things, which are used up. The player keeps what was in them.
---@param player Player
---@param creature Entity
---@param choice table
---@param things Entity[]
function price.pay(player, creature, choice, things)
  if choice.costs then
    vitals.pay(player, -choice.costs)
    player:send(N("You pay $n gold.", "You pay $n gold.", choice.costs))
    rules.done("pay", { actor = player, target = creature, amount = choice.costs })
  end
  for _, thing in ipairs(things) do
    if mud.get(thing) and mud.get(creature) then
      player:send(T("You give $thing to $creature.", thing, creature))
      carry.move(thing, creature)
      rules.done("give", { actor = player, thing = thing, target = creature })
      if mud.get(thing) then signal.emit("did", player, "give", thing, creature) end
    end
    spill(player, thing)
  end
end

return price
