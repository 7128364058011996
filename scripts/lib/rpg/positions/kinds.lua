-- The positions that there are, and what each does.
local checks = require("lib.rpg.shared.checks")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local wording = require("lib.rpg.shared.wording")

local later = language.later

local kinds = {}

---@class Position
---@field name string
---@field modifiers table<string, Amount>
---@field forbids string actions, or "any"
---@field asleep boolean?
---@field mark string
---@field refusal string
---@field already string
---@field starts string
---@field starts_on string?

---@type table<string, Position>
local all = {}

local SHAPE = {
  modifiers = "table", forbids = "string", asleep = "boolean", mark = "string", refusal = "string",
  already = "string", starts = "string", starts_on = "string",
}

stats.define("recovery", { base = 100, least = 0 })
for _, action in ipairs({ "cast", "craft", "follow", "recall" }) do
  rules.action(action)
end

---Adds a position, or changes the given fields of one.
---@param name string
---@param fields table
function kinds.define(name, fields)
  if type(name) ~= "string" then error("a position needs a name, and then a table of fields", 2) end
  shape(("the position %q"):format(name), fields, SHAPE)
  all[name] = all[name] or {
    name = name, mark = name, modifiers = {}, forbids = "",
    refusal = later("You can't do that until you stand."),
    already = later("You already are."),
    starts = later("$actor settle[s] down."),
  }
  for key, value in pairs(fields) do
    all[name][key] = value
  end
  wording.note(all[name], "mark refusal already starts starts_on")
end

---@param name any
---@return string
local function unknown(name)
  return ("there is no position %q; there are %s"):format(tostring(name), table.concat(text.sorted_keys(all), ", "))
end

---@param name string
---@return Position
function kinds.named(name)
  return all[name] or error(unknown(name), 0)
end

checks.at_load("position", function(id, name)
  if not all[name] and mud.definition(id).fields.creature then checks.warn(id, unknown(name)) end
end)

---Returns the position of a player or creature. One that no file defines counts as standing.
---@param who Entity|table
---@return Position
function kinds.of(who)
  local name = who.position
  if not name or not (who.is_player or who.creature) then return all.standing end
  if not all[name] and who.definition then checks.warn(who, unknown(name)) end
  return all[name] or all.standing
end

---@param kind Position
---@param action string
---@return boolean
function kinds.forbids(kind, action)
  if kind.forbids == "" or action == "position" then return false end
  return kind.forbids == "any" or (" " .. kind.forbids .. " "):find(" " .. action .. " ", 1, true) ~= nil
end

kinds.define("standing", {
  mark = later("standing"),
  already = later("You are already standing."),
  starts = later("$actor stand[s] up."),
})
kinds.define("sitting", {
  modifiers = { healing = "25%", recovery = "25%" },
  forbids = "move follow flee strike recall",
  mark = later("sitting"),
  refusal = later('You are sitting down. Type "stand" first.'),
  already = later("You are already sitting."),
  starts = later("$actor sit[s] down."),
  starts_on = later("$actor sit[s] on $furniture."),
})
kinds.define("resting", {
  modifiers = { healing = "50%", recovery = "50%" },
  forbids = "move follow flee strike recall cast craft",
  mark = later("resting"),
  refusal = later('You are resting. Type "stand" first.'),
  already = later("You are already resting."),
  starts = later("$actor settle[s] down to rest."),
  starts_on = later("$actor settle[s] down to rest on $furniture."),
})
kinds.define("sleeping", {
  modifiers = { healing = "100%", recovery = "100%" },
  forbids = "any",
  asleep = true,
  mark = later("sleeping"),
  refusal = later('You are asleep. Type "wake" first.'),
  already = later("You are already asleep."),
  starts = later("$actor lie[s] down and fall[s] asleep."),
  starts_on = later("$actor fall[s] asleep on $furniture."),
})

mud.on("load", function()
  for name, kind in pairs(all) do
    local mistake = stats.mistake(kind.modifiers)
    -- The rule for "any" watches every action that can be forbidden.
    for action in kind.forbids:gmatch("%S+") do
      if kind.forbids ~= "any" and not rules.watched[action] then mistake = ("there is no action %q"):format(action) end
    end
    if mistake then mud.warn(("the position %q: %s"):format(name, mistake)) end
  end
end)

return kinds
