-- Warns of the keys in a room's desc_when that no circumstance has, when the room is first shown after a load.
local hint = require("lib.util.hint")
local signal = require("lib.util.signal")

---The words that the systems may add to the signal "circumstances", as a set.
---@type table<string, boolean>
local known = {}
local checked = {}
local NONE = {}

mud.on("load", function()
  local game = mud.game()
  for _, month in ipairs(type(game.months) == "table" and game.months or NONE) do
    if type(month) == "table" and month.season then known[month.season] = true end
  end
  for _, name in ipairs(game.circumstances or NONE) do
    known[name] = true
  end
end)

signal.on("circumstances", function(room)
  if checked[room.definition] or type(room.desc_when) ~= "table" then return end
  checked[room.definition] = true
  for name in pairs(room.desc_when) do
    if not known[name] then
      mud.warn(("%s has %q in desc_when, which is no circumstance"):format(room.definition, tostring(name))
        .. hint.near(name, known, "list your own in the setting circumstances"))
    end
  end
end)

return known
