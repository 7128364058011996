-- The things and gold that a class or a race starts with.
local carry = require("lib.util.carry")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local slot_of = require("lib.util.slot_of")
local transfer = require("lib.util.transfer")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local kit = {}

local ENTRY = { spawn = "string!", count = "number" }
local PARTS = { "equipment", "carries" }

---Returns the things of a class or a race: each one's id, any count, and whether it is put on.
---@param what string names it in an error
---@param fields table
---@return { id: string, count: integer?, worn: boolean }[]
function kit.read(what, fields)
  local things = {}
  for _, part in ipairs(PARTS) do
    local entries = fields[part] or {}
    if next(entries) and not entries[1] then error(("%s needs %s to be a list of ids"):format(what, part), 0) end
    for _, entry in ipairs(entries) do
      if type(entry) == "string" then entry = { spawn = entry } end
      local where, count = ("an entry of %s, in %s,"):format(part, what), type(entry) == "table" and entry.count
      shape(where, entry, ENTRY)
      if count and (count < 1 or count % 1 ~= 0) then error(where .. " needs count to be a whole number from 1", 0) end
      things[#things + 1] = { id = entry.spawn, count = count, worn = part == "equipment" }
    end
  end
  return things
end

---Returns what is wrong with a kit, or nil.
---@param origin Origin
---@return string?
function kit.mistake(origin)
  for _, entry in ipairs(origin.kit) do
    local definition = mud.definition(entry.id)
    if not definition or definition.is_room then return ("its kit has %q, which is no thing"):format(entry.id) end
    if entry.worn and not slot_of(definition.fields) then
      return ("its equipment has %q, which is neither worn nor a weapon; put it in carries"):format(entry.id)
    end
  end
  return nil
end

---Puts a thing on, or one of a stack, without a word, if its place is free and the rules allow.
---@param player Player
---@param thing Entity
local function put_on(player, thing)
  local slot = slot_of(thing)
  if not slot then return end
  local free = (mud.game().slots or {})[slot] or 1
  for _, other in ipairs(carry.equipment(player)) do
    if slot_of(other) == slot then free = free - 1 end
  end
  if free < 1 then return end
  local action = { actor = player, thing = units.split(thing, 1), slot = slot }
  if not rules.allows("wear", action) then return end
  action.thing.worn_by = player
  rules.done("wear", action)
end

---@param player Player
---@param origin Origin
function kit.give(player, origin)
  for _, entry in ipairs(origin.kit) do
    local definition = mud.definition(entry.id)
    local sound = definition and not definition.is_room
    local quantity = sound and units.divisible(definition.fields) and entry.count or nil
    for _ = 1, not sound and 0 or quantity and 1 or entry.count or 1 do
      -- A guest's kit leaves with the guest, or each visit would litter the start.
      local thing = transfer.make(player, entry.id, { personal = player.guest or nil, quantity = quantity })
      if entry.worn and mud.get(thing) and thing.location == player then put_on(player, thing) end
    end
  end
  if origin.gold then vitals.pay(player, origin.gold) end
end

return kit
