-- Making things out of others, by recipes.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local recall = require("lib.util.recall")
local recipe = require("lib.rpg.crafting.recipe")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local transfer = require("lib.util.transfer")
local units = require("lib.util.units")

local T, later = language.text, language.later

local crafting = {}

local MOST_AT_ONCE = 20
local NONE = {}

---@type table<string, Recipe>
local recipes = {}

rules.action("craft")

---@param name string what players call it
---@param definition table
function crafting.define(name, definition)
  if type(name) ~= "string" or name == "" then error('a recipe needs a name: crafting.define("torch", { ... })', 2) end
  if recipes[name] then error(("the recipe %q is defined twice"):format(name), 2) end
  recipes[name] = recipe.read(name, definition)
end

---@param name any
---@return string
local function unknown(name)
  return hint.unknown("recipe", name, recipes)
end

---@param player Player
---@param name string
---@return boolean
function crafting.knows(player, name)
  local known = recipes[name] or error(unknown(name), 2)
  return not known.learnt or (player.crafting_known or NONE)[name] == true
end

---Teaches a player a recipe, and reports whether it was new to them.
---@param player Player
---@param name string
---@return boolean
function crafting.learn(player, name)
  if crafting.knows(player, name) then return false end
  player.crafting_known = player.crafting_known or {}
  player.crafting_known[name] = true
  player:send(T('You learn a recipe: $recipe. Type "recipes" to see what you can make.', recipes[name].name))
  return true
end

signal.on("did", function(player, action, target)
  local taught = target and action == (target.creature and "talk" or "read") and target.recipes
  for _, name in ipairs(type(taught) == "table" and taught or NONE) do
    if recipes[name] then crafting.learn(player, name) else mud.warn(target.definition .. ": " .. unknown(name)) end
  end
end)

mud.on("load", function()
  for _, name in ipairs(text.sorted_keys(recipes)) do
    for _, id in ipairs(recipe.undefined(recipes[name])) do
      mud.warn(("the recipe %q names %q, which is not defined"):format(name, id))
      recipes[name].broken = true
    end
  end
end)

---@param player Player
---@return Recipe[]
local function known_to(player)
  local known = {}
  for _, name in ipairs(text.sorted_keys(recipes)) do
    if crafting.knows(player, name) and not recipes[name].broken then known[#known + 1] = recipes[name] end
  end
  return known
end

---Reports whether crafting would leave a player with more things than they can carry.
---@param player Player
---@param made Recipe
---@param used table<Entity, integer>
---@return boolean
local function overflows(player, made, used)
  local growth = 0
  for thing, count in pairs(used) do
    if count == units.count(thing) then growth = growth - 1 end
  end
  for _, lot in ipairs(made.results) do
    if not units.divisible(definitions.fields(lot.id)) then
      growth = growth + lot.count
    elseif units.crowded(player, 0, lot.id) then -- as it would join no stack
      growth = growth + 1
    end
  end
  return growth > 0 and units.crowded(player, stats.get(player, "carry_limit") - growth + 1)
end

---Makes a recipe's results in the room, where they stay if the player cannot take them.
---@param player Player
---@param made Recipe
---@return Entity[]
local function produce(player, made)
  local things = {}
  for _, lot in ipairs(made.results) do
    local divisible = units.divisible(definitions.fields(lot.id))
    for _ = 1, divisible and 1 or lot.count do
      things[#things + 1] = mud.spawn(lot.id, player.location)
      if divisible then units.resize(things[#things], lot.count) end
    end
  end
  return things
end

---Has a player make something once, and reports whether they did.
---@param player Player
---@param made Recipe
---@return boolean
local function craft(player, made)
  local room, used, problems = player.location, recipe.plan(player, made)
  if not room or carry.cluttered(room) then problems[#problems + 1] = T("There is no room to work here.") end
  if not problems[1] and overflows(player, made, used) then problems[1] = T("You can't carry any more.") end
  if problems[1] then
    player:send(table.concat(problems, "\n"))
    return false
  end
  local action = { actor = player, recipe = made.id }
  if not rules.permits("craft", action) then return false end
  for thing, count in pairs(used) do
    units.split(thing, count):destroy()
  end
  action.things = produce(player, made)
  if made.message then player:send(made.message) end
  player:send(T("You make $things.", recipe.list(made.results)))
  act.others(room, later("$actor makes $things."), player, recipe.list(made.results))
  for _, thing in ipairs(action.things) do
    local given, reason = true, nil
    if thing.location == room and carry.portable(thing) then given, reason = transfer.give(player, thing) end
    if not given then player:send(reason .. "\n" .. T("You leave $thing at your feet.", thing)) end
  end
  recall.mention(player, action.things)
  rules.done("craft", action)
  for _, thing in ipairs(action.things) do
    signal.emit("did", player, "craft", thing)
  end
  if made.xp and made.xp > 0 then signal.emit("earned", player, made.xp) end
  return true
end

---@param player Player
---@return Place[]
local function book(player)
  return { known_to(player) }
end

local function not_known() return T('You know no such recipe. Type "recipes" to see those that you do.') end

local to_craft = parse.grammar({
  verb = "craft", "<recipe>",
  recipe = { where = book, missing = not_known, many = true, costly = true, endless = function() return true end },
})
local to_consult = parse.grammar({ verb = "recipes", "<recipe>", recipe = { where = book, missing = not_known } })

---@param division Division
---@return any
local function is_too_many(division)
  return not division.missing and division.values.recipe[MOST_AT_ONCE + 1]
end

mud.command("craft <recipe>", function(player, args)
  local found, division = to_craft(player, args.recipe, is_too_many)
  if found == false then return player:send(T("That is too many at once. The most is $most.", MOST_AT_ONCE)) end
  if not found then return end
  local chosen = found.recipe
  if division.found.recipe.all and #chosen ~= 1 then return player:send(T("Say which recipe, and how many times.")) end
  for _, made in ipairs(chosen) do
    if not craft(player, made) then return end
  end
end)

mud.command("recipes", function(player)
  local lines = {}
  for i, made in ipairs(known_to(player)) do
    lines[i] = "  " .. T("$recipe: from $ingredients", made.name, recipe.list(made.ingredients))
  end
  if not lines[1] then return player:send(T("You know no recipes.")) end
  player:send(T("You know how to make:") .. "\n" .. table.concat(lines, "\n"))
end)

mud.command("recipes <recipe>", function(player, args)
  local found = to_consult(player, args.recipe)
  if not found then return end
  local made = found.recipe
  local lines = {
    T("It makes: $things.", recipe.list(made.results)),
    T("It uses up: $things.", recipe.list(made.ingredients)),
  }
  if made.tools[1] then lines[#lines + 1] = T("It needs the tools: $tools.", recipe.list(made.tools)) end
  if made.station then lines[#lines + 1] = T("It is made at: $station.", recipe.label(made.station, 1)) end
  local _, problems = recipe.plan(player, made)
  lines[#lines + 1] = problems[1] and table.concat(problems, "\n") or T("You have all that it takes.")
  player:send(table.concat(lines, "\n"))
end)

pages.add("Things", "craft", T([[
craft <recipe>: make something. "craft 3 torches" does it three times.
recipes: list what you know how to make. "recipes torch" says what one takes, and what you lack.
Ingredients must be in your hands. What you wear or wield, and what has things in it, is never used up.]]),
  { "recipes", "recipe", "crafting" })

return crafting
