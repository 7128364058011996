-- Equipment that changes stats while it is worn: modifiers = { max_hp = 10, damage = "20%" }.
local carry = require("lib.util.carry")
local changes = require("lib.rpg.shared.changes")
local checks = require("lib.rpg.shared.checks")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")

local T = language.text

local NONE = {}

stats.source(function(who, name, add)
  for _, thing in ipairs(who:things_with("modifiers") or NONE) do
    if carry.worn(thing) and type(thing.modifiers) == "table" then add(thing.name, thing.modifiers[name]) end
  end
end)

checks.at_load("modifiers", function(id, modifiers) checks.warn(id, stats.mistake(modifiers)) end)

rules.before("wear", function(action)
  if action.thing.modifiers then checks.warn(action.thing, stats.mistake(action.thing.modifiers)) end
end)

-- A worn thing comes off by any of these.
rules.after("wear remove drop put give sell eat", function(action)
  if not mud.get(action.thing) or action.thing.modifiers then stats.changed(action.actor) end
end)

rules.after("die", function(action)
  if action.actor.is_player then stats.changed(action.actor) end
end)

signal.on("details", function(thing, lines)
  local given = type(thing.modifiers) == "table" and changes(thing.modifiers)
  if given then lines[#lines + 1] = T("In use it gives: $changes.", given) end
end)
