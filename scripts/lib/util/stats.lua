-- Numbers such as armour and prices, each a base and a stack of modifiers. Nothing here is stored.
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local signal = require("lib.util.signal")

local T = language.text

local stats = {}

---@alias Base fun(who: Entity, context: table): number
---@alias Amount number|string a number to add, or a share such as "10%" or "-25%"
---@alias Source fun(who: Entity, name: string, add: fun(label: string, amount: Amount?))

---@class StatDefinition
---@field base Base|number?
---@field least number?
---@field most number?
---@field fraction boolean? keeps a modified value from being rounded
---@field example (fun(who: Entity): table?)? the context that @examine uses, or nil to leave it out there

---@class Stat: StatDefinition
---@field replaced boolean? whether the base is a game's
---@field sources Source[]
---@field modifiers { label: string, change: function }[]

---@type table<string, Stat>
local all = {}
---@type Source[]
local sources = {}
local NONE = {}

---@return string[]
function stats.names()
  local names = {}
  for name in pairs(all) do
    names[#names + 1] = name
  end
  table.sort(names)
  return names
end

---@param name any
---@return string
local function unknown(name)
  if type(name) == "userdata" then return 'whose stat it is comes first: stats.get(who, "armor")' end
  return hint.unknown("stat", name, all, "first require the module that has it, or call stats.define")
end

---@param name string
---@return Stat
local function named(name)
  return all[name] or error(unknown(name), 0)
end

---Declares a stat. One that is declared again keeps its modifiers.
---@param name string
---@param definition StatDefinition?
function stats.define(name, definition)
  local stat = all[name] or { base = 0, sources = {}, modifiers = {} }
  for key, value in pairs(definition or NONE) do
    if not (" base least most fraction example "):find(" " .. key .. " ", 1, true) then
      error("a stat has base, least, most, fraction and example, but not " .. key, 2)
    end
    stat[key] = value
  end
  all[name] = stat
  mud.translate((tostring(name):gsub("_", " ")), "stat") -- which has mudd messages list it
end

---@param name string
---@return boolean
function stats.exists(name)
  return all[name] ~= nil
end

---@param base Base|number
---@param who Entity
---@param context table
---@return number
local function base_of(base, who, context)
  if type(base) == "function" then return base(who, context) end
  return base
end

---Replaces a stat's base. The function also gets what the base was until now.
---@param name string
---@param base number|fun(who: Entity, context: table, usual: number): number
function stats.base(name, base)
  local stat = named(name)
  local usual = stat.base
  if type(base) ~= "number" and type(base) ~= "function" then error("a base is a number or a function", 2) end
  stat.replaced, stat.base = true, type(base) == "number" and base or function(who, context)
    return base(who, context, base_of(usual, who, context))
  end
end

---Adds a modifier, which returns the new value, or nothing to leave it be.
---@param name string
---@param label string what @examine calls it
---@param change fun(who: Entity, value: number, context: table): number?
function stats.modify(name, label, change)
  if type(label) ~= "string" or type(change) ~= "function" then
    error('write a stat, a label and a function: stats.modify("armor", "rain", function(who, value) ... end)', 2)
  end
  table.insert(named(name).modifiers, { label = label, change = change })
end

---Adds a function that lists amounts for one stat, or for any. Equipment and effects are such sources.
---@param source Source
---@param name string?
function stats.source(source, name)
  table.insert(name and named(name).sources or sources, source)
end

---Returns 10 for "10%", or nil for what is no share.
---@param amount any
---@return number?
function stats.percent(amount)
  return type(amount) == "string" and tonumber(amount:match("^([+-]?[%d.]+)%%$")) or nil
end

---Returns what is wrong with a table of amounts by stat, or nil.
---@param modifiers any
---@return string?
function stats.mistake(modifiers)
  if type(modifiers) ~= "table" then return 'modifiers are a table, such as { armor = 2, damage = "10%" }' end
  for name, amount in pairs(modifiers) do
    if not all[name] then return unknown(name) end
    if not (tonumber(amount) or stats.percent(amount)) then
      return name .. ' needs a number, or a share such as "10%"'
    end
  end
  return nil
end

---@alias StatStep { label: string, change: number|string }

---Returns a value with the amounts of every source: first those that add, then the sum of the shares.
---@param who Entity
---@param name string
---@param value number
---@param steps StatStep[]?
---@return number
local function with_amounts(who, name, value, steps)
  local percent = 0
  local function add(label, amount)
    if not amount or amount == 0 then return end
    local share = stats.percent(amount)
    if not (share or tonumber(amount)) then
      error(('%s gives %s %q, which is no number, nor a share such as "10%%"'):format(label, name, tostring(amount)), 0)
    end
    if share then percent = percent + share else value = value + amount end
    if steps then steps[#steps + 1] = { label = label, change = share and amount or tonumber(amount) } end
  end
  for _, source in ipairs(all[name].sources) do
    source(who, name, add)
  end
  for _, source in ipairs(sources) do
    source(who, name, add)
  end
  return percent == 0 and value or value + math.abs(value) * percent / 100
end

---@param who Entity
---@param name string
---@param context table?
---@param steps StatStep[]?
---@return number value
---@return number base
local function compute(who, name, context, steps)
  local stat = all[name] or named(name)
  context = context or NONE
  local base = base_of(stat.base, who, context)
  if type(base) ~= "number" or base ~= base then
    error(("the base of %s is not a number: its function returned %s"):format(name, tostring(base)), 0)
  end
  local value = (sources[1] or stat.sources[1]) and with_amounts(who, name, base, steps) or base
  for _, modifier in ipairs(stat.modifiers) do
    local changed = modifier.change(who, value, context) or value
    if type(changed) ~= "number" or changed ~= changed then
      error(("the modifier %q of %s did not return a number"):format(modifier.label, name), 0)
    end
    if steps and changed ~= value then steps[#steps + 1] = { label = modifier.label, change = changed - value } end
    value = changed
  end
  if (value ~= base or stat.replaced) and not stat.fraction then value = math.floor(value + 0.5) end
  if stat.least and value < stat.least then return stat.least, base end
  if stat.most and value > stat.most then return stat.most, base end
  return value, base
end

---@param who Entity
---@param name string
---@param context table? what else the stat depends on, such as the target of a blow
---@return number
function stats.get(who, name, context)
  return (compute(who, name, context))
end

---Returns a line for each of someone's stats that anything has changed.
---@param who Entity
---@return string[]
function stats.explain(who)
  local lines = {}
  for _, name in ipairs(stats.names()) do
    local stat, steps = all[name], {}
    local changeable = stat.replaced or sources[1] or stat.sources[1] or stat.modifiers[1]
    local context = changeable and (not stat.example and NONE or stat.example(who))
    local value, base
    if context then value, base = compute(who, name, context, steps) end
    if value and (steps[1] or stat.replaced) then
      local parts = { T("$stat = $value: $base as a base", name, ("%g"):format(value), ("%g"):format(base)) }
      for i, step in ipairs(steps) do
        local change = type(step.change) == "number" and ("%+g"):format(step.change) or step.change:gsub("^%d", "+%0")
        parts[i + 1] = T("$change from $source", change, mud.plain(step.label))
      end
      lines[#lines + 1] = table.concat(parts, ", ")
    end
  end
  return lines
end

---Says that what modifies someone's stats has changed, so that hit points and prompts keep up.
---@param who Entity
function stats.changed(who)
  signal.emit("stats", who)
  if who.is_player then signal.emit("vitals", who) end
end

-- These are declared here, so that a modifier for one still loads when its module is left out.
for name in ("armor blows carry_limit damage flee_chance healing hit_chance max_hp offer price"):gmatch("%S+") do
  stats.define(name)
end

return stats
