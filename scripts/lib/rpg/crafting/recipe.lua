-- A recipe: reading its data, and finding what a player has and lacks for it.
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local shape = require("lib.util.shape")
local text = require("lib.util.text")
local units = require("lib.util.units")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local recipe = {}

local SHAPE = {
  ingredients = "table!", results = "table!", tools = "table", station = "string", condition = "function",
  xp = "number", learnt = "boolean", aliases = "string|table", message = "string",
}

---@alias Lot { id: string, count: integer }

---@class Recipe
---@field id string the name that it is defined under
---@field name string the one that players know
---@field aliases string|string[]|nil
---@field ingredients Lot[]
---@field tools Lot[]
---@field results Lot[]
---@field station string?
---@field condition (fun(player: Player): boolean?, string?)?
---@field xp number?
---@field learnt boolean?
---@field message string?
---@field broken boolean? it names something undefined, so nobody knows it

---Reads { "a", "a", b = 3 } as two of a and three of b.
---@param what string
---@param given table?
---@return Lot[]
local function lots_in(what, given)
  local counts, lots = {}, {}
  for key, value in pairs(given or {}) do
    local id, count = key, value
    if type(key) == "number" then id, count = value, 1 end
    if type(id) ~= "string" or type(count) ~= "number" or count < 1 or count % 1 ~= 0 then
      error(what .. ' are ids, alone or with a whole count, as in { "mill/sack", ["mill/wheat"] = 3 }', 0)
    end
    counts[id] = (counts[id] or 0) + count
  end
  for i, id in ipairs(text.sorted_keys(counts)) do
    lots[i] = { id = id, count = counts[id] }
  end
  return lots
end

---@param name string
---@param given table
---@return Recipe
function recipe.read(name, given)
  local what, read = ("the recipe %q"):format(name), { id = name, name = wording.own(name) }
  shape(what, given, SHAPE)
  for field in pairs(SHAPE) do
    read[field] = given[field]
  end
  read.message = wording.own(read.message)
  for _, field in ipairs({ "ingredients", "tools", "results" }) do
    read[field] = lots_in("the " .. field .. " of " .. what, given[field])
  end
  if not (read.ingredients[1] and read.results[1]) then error(what .. " needs an ingredient and a result", 0) end
  return read
end

---Returns the ids that a recipe names and no file defines.
---@param made Recipe
---@return string[]
function recipe.undefined(made)
  local ids = {}
  for _, lots in ipairs({ made.ingredients, made.tools, made.results, { made.station and { id = made.station } } }) do
    for _, lot in ipairs(lots) do
      if not definitions.fields(lot.id) then ids[#ids + 1] = lot.id end
    end
  end
  return ids
end

---@param id string
---@param count integer
---@return string
function recipe.label(id, count)
  local fields = definitions.fields(id)
  if count == 1 then return fields.name or id end
  if type(fields.stack) == "string" then return T("$count $things", count, fields.stack) end
  return T("$thing ($count)", fields.name or id, count)
end

---@param lots Lot[]
---@return string
function recipe.list(lots)
  local labels = {}
  for i, lot in ipairs(lots) do
    labels[i] = recipe.label(lot.id, lot.count)
  end
  return table.concat(labels, ", ")
end

---@param id string?
---@return integer
local function ancestry(id)
  local definition = id and mud.definition(id)
  return definition and 1 + ancestry(definition.is) or 0
end

---Sets aside some lots from a list of things, and returns what is lacking.
---@param lots Lot[]
---@param things Entity[]
---@param taken table<Entity, integer> gains what is set aside
---@return Lot[]
local function set_aside(lots, things, taken)
  -- "Any herb" must not take the one herb that is asked for by name.
  local ordered, lacking = { unpack(lots) }, {}
  table.sort(ordered, function(a, b) return ancestry(a.id) > ancestry(b.id) end)
  for _, lot in ipairs(ordered) do
    local left = lot.count
    for _, thing in ipairs(things) do
      local count = left > 0 and thing:is_a(lot.id) and math.min(left, units.count(thing) - (taken[thing] or 0)) or 0
      if count > 0 then taken[thing], left = (taken[thing] or 0) + count, left - count end
    end
    if left > 0 then lacking[#lacking + 1] = { id = lot.id, count = left } end
  end
  return lacking
end

---@param room Entity?
---@param id string
---@return boolean
local function has_station(room, id)
  return room ~= nil and (room:is_a(id) or carry.of_kind(room, id)[1] ~= nil)
end

---Returns how many of each carried thing a recipe would use up, and a sentence for each thing that is amiss.
---@param player Player
---@param made Recipe
---@return table<Entity, integer>
---@return string[]
function recipe.plan(player, made)
  local spare, kept, used, problems = {}, {}, {}, {}
  for _, thing in ipairs(player:things()) do
    table.insert(carry.loose(thing) and thing:thing_count() == 0 and spare or kept, thing)
  end
  local lacking = set_aside(made.ingredients, spare, used)
  if lacking[1] then
    problems[1] = T("You still need: $things.", recipe.list(lacking))
    local in_use = {}
    set_aside(lacking, kept, in_use)
    if next(in_use) then problems[2] = T("What you are using, and what has things in it, does not count.") end
  end
  lacking = set_aside(made.tools, player:things(), setmetatable({}, { __index = used }))
  if lacking[1] then problems[#problems + 1] = T("You lack the tools: $tools.", recipe.list(lacking)) end
  if made.station and not has_station(player.location, made.station) then
    problems[#problems + 1] = T("You must be at: $station.", recipe.label(made.station, 1))
  end
  if made.condition then
    local met, reason = made.condition(player)
    if not met then problems[#problems + 1] = reason or T("You can't make that just now.") end
  end
  return used, problems
end

return recipe
