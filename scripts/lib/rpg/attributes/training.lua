-- Spending points on attributes: the train command, and the step of character creation.
local amounts = require("lib.rpg.attributes.amounts")
local choices = require("lib.rpg.creation.choices")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local steps = require("lib.rpg.creation.steps")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T, N, later = language.text, language.plural, language.later

local training = {}

local FIRST_POINTS, POINTS_PER_LEVEL, LONGEST = 3, 1, 200
local NO_POINTS = vocabulary.set("none")

---The game's attributes, in the order in which they were defined.
---@type Attribute[]
training.attributes = {}

rules.action("train")

---@param who Entity
---@param id string
---@return number
function training.spent_on(who, id)
  local trained = who.attributes_trained
  return trained and trained[id] or 0
end

---Returns the points that a player has yet to spend. They are worked out and not stored, so a change of the
---settings reaches everyone, and what was spent on an attribute that has left the files comes back.
---@param player Entity
---@return integer
function training.points(player)
  local game = mud.game()
  local points = (game.attribute_points or FIRST_POINTS) + (tonumber(player.attribute_points) or 0)
    + (game.attribute_points_per_level or POINTS_PER_LEVEL) * (vitals.level(player) - 1)
  for _, attribute in ipairs(training.attributes) do
    points = points - training.spent_on(player, attribute.id)
  end
  return math.max(0, math.floor(points))
end

---Returns how many more points an attribute can take.
---@param player Player
---@param attribute Attribute
---@return number
local function room_in(player, attribute)
  local room = (tonumber(attribute.trainable) or math.huge) - training.spent_on(player, attribute.id)
  return math.min(room, (attribute.most or math.huge) - stats.get(player, attribute.id))
end

---Returns the attributes that can be trained, as choices, and by their ids.
---@param player Player
---@return Choice[]
---@return table<string, Attribute>
local function on_offer(player)
  local list, named = {}, {}
  for _, attribute in ipairs(training.attributes) do
    if attribute.trainable ~= false then
      local value = stats.get(player, attribute.id)
      local desc = attribute.desc and T("$value. $desc", value, attribute.desc) or tostring(value)
      list[#list + 1] = { name = attribute.name, value = attribute.id, desc = desc, help = attribute.help }
      named[attribute.id] = attribute
    end
  end
  return list, named
end

---Returns the attributes that a line names, once for each time, with any number that follows a name.
---@param list Choice[]
---@param line string
---@return { id: string, count: number? }[]?
---@return string? reason
local function parse(list, line)
  local wanted, last, words = {}, nil, ""
  for word in line:gmatch("[^ ,]+") do
    local number = word:find("^%d+$") and tonumber(word)
    local longer = last and not number and choices.pick(list, words .. " " .. word)
    if last and number then
      last.count, last = number, nil
    elseif longer then -- a name of several words
      last.id, words = longer.value, words .. " " .. word
    else
      local choice, reason = choices.pick(list, word)
      if not choice then return nil, reason end
      wanted[#wanted + 1] = { id = choice.value }
      last, words = not number and wanted[#wanted] or nil, word
    end
  end
  return wanted
end

---Reads a line such as "strength 2 wits", and returns the points for each attribute, or why they cannot be spent.
---@param player Player
---@param line string
---@return table<string, number>?
---@return string? reason
local function plan(player, line)
  if #line > LONGEST then return nil, T("That is too long.") end
  local list, named = on_offer(player)
  local wanted, reason = parse(list, line)
  if not wanted then return nil, reason end
  local spending, total, points = {}, 0, training.points(player)
  for _, entry in ipairs(wanted) do
    local count = entry.count or 1
    if count > 0 then spending[entry.id], total = (spending[entry.id] or 0) + count, total + count end
  end
  if total == 0 then return nil, T("Name an attribute, and then how many points if more than one.") end
  if total > points then return nil, N("You have only $n point.", "You have only $n points.", points) end
  for _, choice in ipairs(list) do
    if spending[choice.value] and spending[choice.value] > room_in(player, named[choice.value]) then
      return nil, T("Your $attribute cannot be trained so far.", choice.name)
    end
  end
  return spending
end

---Returns a sentence if a player has points, and something to spend them on.
---@param player Player
---@return string?
function training.reminder(player)
  local points = training.points(player)
  for _, attribute in ipairs(points > 0 and training.attributes or {}) do
    if attribute.trainable ~= false and room_in(player, attribute) >= 1 then
      return N('You have $n point to "train".', 'You have $n points to "train".', points)
    end
  end
  return nil
end

mud.command("train", function(player)
  local list = on_offer(player)
  if not list[1] then return player:send(T("There is nothing to train.")) end
  player:send(choices.show(list, player, "train") .. "\n"
    .. N("You have $n point to spend.", "You have $n points to spend.", training.points(player)))
end)

mud.command("train <attribute>", function(player, args)
  if training.points(player) == 0 then return player:send(T("You have no points to spend.")) end
  local spending, reason = plan(player, args.attribute)
  if not spending then return player:send(reason) end
  for _, attribute in ipairs(training.attributes) do
    local id = attribute.id
    local action = spending[id] and { actor = player, attribute = id, points = spending[id] }
    if action then
      if not rules.permits("train", action) then return end
      player.attributes_trained = player.attributes_trained or {}
      player.attributes_trained[id] = training.spent_on(player, id) + spending[id]
      player:send(T("Your $attribute rises to $value.", attribute.name, stats.get(player, id)))
      stats.changed(player)
      rules.done("train", action)
    end
  end
end)

signal.on("leveled", function(player)
  local reminder = training.reminder(player)
  if reminder then player:send(reminder) end
end)

steps.add("attributes", {
  order = 40, field = "attributes_trained", label = later("Attributes"), default = {},
  when = function(player) return mud.game().attribute_points ~= 0 and training.reminder(player) end,
  choices = function(player) return (on_offer(player)) end,
  question = function(player)
    return N('You have $n point for your attributes. Type the one to raise, or "none" to keep it for later.',
      'You have $n points for your attributes. Type those to raise, as in "$example 2", or "none". The rest are kept.',
      training.points(player), on_offer(player)[1].name)
  end,
  read = function(player, line)
    if NO_POINTS[mud.lower(line)] then return {} end
    return plan(player, line)
  end,
  show = function(_, spending) return amounts.describe(spending) or T("none") end,
  apply = stats.changed,
})

pages.add("Adventure", "train", T([[
train: list your attributes, and the points that you have to spend on them.
train <attribute> [points]: raise one for good.]]), { "attributes" })

return training
