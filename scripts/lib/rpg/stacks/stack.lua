-- One stack: its count, its name, and cutting a piece from it.
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")

local T = language.text

local stack = {}

local NONE = {}
-- A stack of several overwrites these, and keeps what it had of its own in stacks_unit.
local LABELS = { name = true, long = true, aliases = true }
local BOOKKEEPING = { quantity = true, stacks_unit = true, stacks_lent = true }

---@param thing Entity|table
---@return boolean
function stack.divisible(thing)
  return type(thing.stack) == "string" and not (thing.creature or thing.is_player or thing.category == "money")
end

---@param thing Named
---@return integer
function stack.count(thing)
  local quantity = type(thing) == "userdata" and tonumber(thing.quantity)
  return quantity and quantity > 1 and stack.divisible(thing) and math.floor(quantity) or 1
end

---Returns a label as it would be on just one.
---@param thing Entity|table
---@param field string
---@return any
local function single(thing, field)
  local unit = thing.stacks_unit
  if not unit then return thing[field] end
  if unit.own[field] ~= nil then return unit.own[field] end
  return (definitions.fields(thing.definition) or NONE)[field]
end

---@param word string
---@param aliases string|string[]|nil
---@return string[]
local function with_alias(word, aliases)
  local list = { word }
  for _, alias in ipairs(type(aliases) == "table" and aliases or { aliases or nil }) do
    list[#list + 1] = alias
  end
  return list
end

---@param thing Entity|table
---@return string? name of one
---@return string|string[]|nil aliases with the plural among them
function stack.names(thing)
  if not stack.divisible(thing) then return thing.name, thing.aliases end
  return single(thing, "name") or thing.definition, with_alias(thing.stack, single(thing, "aliases"))
end

---@param thing Named
---@param words string?
---@return boolean
function stack.is_plural(thing, words)
  if not words or stack.count(thing) == 1 then return false end
  -- Where a name may take endings, its plural fits the singular as well, so only the spelling tells.
  local last = not language.english and " " .. words:match("[^ ]*$") .. " "
  if last and mud.lower(" " .. thing.stack .. " "):find(last, 1, true) then
    return not mud.lower(" " .. stack.names(thing) .. " "):find(last, 1, true)
  end
  return tonumber(words:match("^(%d+) ")) == stack.count(thing) and mud.fit(words, (stack.names(thing))) == 0
    or mud.fit(words, thing.name) > mud.fit(words, (stack.names(thing)))
end

---Returns the fields that each of its units has of its own.
---@param thing Entity
---@return table<any, any> fields
---@return any[] names of them, with those that are nil and so hide the definition's
function stack.own_fields(thing)
  local fields, names, unit = {}, {}, thing.stacks_unit
  for _, name in ipairs(thing:changed()) do
    if not (BOOKKEEPING[name] or unit and LABELS[name]) then fields[name], names[#names + 1] = thing[name], name end
  end
  for name, value in pairs(unit and unit.own or NONE) do
    fields[name], names[#names + 1] = value, name
  end
  return fields, names
end

---Sets how many a thing stands for, and names it so.
---@param thing Entity
---@param count integer
function stack.resize(thing, count)
  local fields, own = stack.own_fields(thing), {}
  for label in pairs(LABELS) do
    own[label] = fields[label]
    thing:reset(label)
    if own[label] ~= nil then thing[label] = own[label] end
  end
  thing:reset("stacks_unit")
  thing:reset("quantity")
  if count ~= (thing.quantity or 1) then thing.quantity = count end
  if count == 1 then return end
  thing.stacks_unit = { own = own, count = count }
  thing.aliases = with_alias(thing.name, thing.aliases)
  thing.name, thing.long = T("$count $things", count, thing.stack), false
end

---Names a thing afresh if a script has assigned its quantity.
---@param thing Entity
function stack.refresh(thing)
  local count, unit = stack.count(thing), thing.stacks_unit
  if count ~= (unit and unit.count or 1) then stack.resize(thing, count) end
end

---Makes so many like a thing, beside it. The fields and contents that on_spawn gives are undone, as
---the units are not new.
---@param thing Entity
---@param count integer
---@return Entity
function stack.copy(thing, count)
  local copy = mud.spawn(thing.definition, thing.location)
  for _, inside in ipairs(copy:things()) do
    inside:destroy()
  end
  for _, name in ipairs(copy:changed()) do
    copy:reset(name)
  end
  if not thing:timers()[1] then copy:cancel() end
  local fields, names = stack.own_fields(thing)
  for _, name in ipairs(names) do
    copy[name] = fields[name]
  end
  stack.resize(copy, count)
  return copy
end

return stack
