-- Equipment that changes stats while it is worn: modifiers = { max_hp = 10, damage = "20%" }.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")

local T = language.text

local NONE = {}

stats.source(function(who, name, add)
  for _, thing in ipairs(who:things_with("modifiers") or NONE) do
    if carry.worn(thing) and type(thing.modifiers) == "table" then add(thing.name, thing.modifiers[name]) end
  end
end)

rules.before("wear", function(action)
  local mistake = action.thing.modifiers and stats.mistake(action.thing.modifiers)
  if mistake then mud.warn(action.thing.definition .. ": " .. mistake) end
end)

-- A worn thing comes off by any of these.
rules.after("wear remove drop put give sell eat", function(action)
  if action.thing.modifiers then stats.changed(action.actor) end
end)

rules.after("die", function(action)
  if action.actor.is_player then stats.changed(action.actor) end
end)

signal.on("details", function(thing, lines)
  local changes = {}
  for i, name in ipairs(type(thing.modifiers) == "table" and text.sorted_keys(thing.modifiers) or NONE) do
    changes[i] = tostring(thing.modifiers[name]):gsub("^%d", "+%0") .. " " .. T((name:gsub("_", " ")))
  end
  if changes[1] then lines[#lines + 1] = T("In use it gives: $changes.", table.concat(changes, ", ")) end
end)
