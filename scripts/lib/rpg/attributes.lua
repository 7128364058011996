-- Attributes such as strength: stats that a game defines, which modify other stats, and which players train.
local amounts = require("lib.rpg.attributes.amounts")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local training = require("lib.rpg.attributes.training")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local attributes = {}

---@class Attribute
---@field id string the stat's name
---@field name string
---@field desc string?
---@field help string
---@field base number
---@field most number?
---@field trainable number|boolean|nil
---@field modifiers table<string, Amount>?

local SHAPE = {
  name = "string", desc = "string", base = "number", least = "number", most = "number", modifiers = "table",
  trainable = "number|boolean",
}
local USUAL_BASE = 10

---@type Attribute[]
local all = training.attributes
---@type table<string, Attribute>
local named = {}
---By stat, the attributes that modify it.
---@type table<string, Attribute[]>
local affecting = {}
---The definitions whose field has been checked since the files loaded.
local checked = {}

---Warns of what is wrong in the attributes that someone's definition gives them.
---@param who Entity
local function check_own(who)
  checked[who.definition] = true
  local own = who.attributes
  for id, value in pairs(type(own) == "table" and own or { [tostring(own)] = false }) do
    if not (named[id] and type(value) == "number") then
      mud.warn(("%s has %q in attributes, which needs a defined attribute and a number, as in { %s = 12 }")
        :format(who.definition, tostring(id), all[1].id))
    end
  end
end

---@param attribute Attribute
---@param who Entity
---@return number
local function base_of(attribute, who)
  local own = who.attributes
  if not own then return attribute.base end
  if not checked[who.definition] then check_own(who) end
  return type(own) == "table" and tonumber(own[attribute.id]) or attribute.base
end

---@param attribute Attribute
---@return string
local function page_of(attribute)
  local lines = { attribute.desc }
  lines[#lines + 1] = T("$name is an attribute, and is usually $base.", mud.capital(attribute.name), attribute.base)
  local changes = amounts.describe(attribute.modifiers)
  if changes then lines[#lines + 1] = T("Each point above that gives: $changes. Each below takes as much.", changes) end
  return table.concat(lines, "\n")
end

---Raises if an attribute would modify another, or itself, as working one out might then never end.
---@param attribute Attribute
local function check_circles(attribute)
  local by, target = affecting[attribute.id] and affecting[attribute.id][1], attribute
  for stat in pairs(attribute.modifiers or {}) do
    if named[stat] then by, target = attribute, named[stat] end
  end
  if by then error(("the attribute %q cannot modify %q, which is an attribute"):format(by.id, target.id), 0) end
end

---Defines an attribute, and a stat of the same name.
---@param id string
---@param fields table?
function attributes.define(id, fields)
  if type(id) ~= "string" or not id:find("^[^%s%d%u][^%s%u]*$") then
    error('an attribute\'s name is one word in lower case, such as "strength"', 2)
  end
  local what = ("the attribute %q"):format(id)
  fields = fields or {}
  shape(what, fields, SHAPE)
  amounts.check("modifiers, in " .. what .. ",", fields.modifiers)
  if stats.exists(id) then error(what .. " has the name of a stat that is defined already", 2) end
  local attribute = {
    id = id, name = wording.own(fields.name or id:gsub("_", " ")), desc = wording.own(fields.desc),
    base = fields.base or USUAL_BASE, most = fields.most, trainable = fields.trainable, modifiers = fields.modifiers,
  }
  all[#all + 1], named[id] = attribute, attribute
  check_circles(attribute)
  wording.entitle("stat", id, attribute.name)
  stats.define(id, {
    base = function(who) return base_of(attribute, who) end, least = fields.least or 0, most = fields.most,
  })
  stats.source(function(who, _, add) add("training", training.spent_on(who, id)) end, id)
  for stat in pairs(attribute.modifiers or {}) do
    affecting[stat] = affecting[stat] or {}
    table.insert(affecting[stat], attribute)
  end
  attribute.help = page_of(attribute)
  pages.add("Attributes", mud.lower(attribute.name), attribute.help)
end

---Returns how many points a player has yet to spend.
attributes.points = training.points

stats.source(function(who, stat, add)
  if not affecting[stat] then return end
  for _, attribute in ipairs(affecting[stat]) do
    add(attribute.name, amounts.times(attribute.modifiers[stat], stats.get(who, attribute.id) - attribute.base))
  end
end)

signal.on("score", function(player, lines)
  local parts = {}
  for i, attribute in ipairs(all) do
    parts[i] = T("$attribute $value", mud.capital(attribute.name), stats.get(player, attribute.id))
  end
  if parts[1] then lines[#lines + 1] = table.concat(parts, ", ") end
  lines[#lines + 1] = training.reminder(player)
end)

mud.on("load", function()
  for _, attribute in ipairs(all) do
    local mistake = attribute.modifiers and stats.mistake(attribute.modifiers)
    if mistake then mud.warn(("the attribute %q: %s"):format(attribute.id, mistake)) end
  end
end)

return attributes
