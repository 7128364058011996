-- Using a thing up, without losing what is in it.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local text = require("lib.util.text")

local T = language.text

---Destroys a thing. What it held goes to the player, who is told.
---@param player Player
---@param thing Entity
return function(player, thing)
  if not mud.get(thing) then return end
  local held = text.things(thing)
  for _, inside in ipairs(thing:things()) do
    carry.move(inside, player)
  end
  if held then player:send(T("You keep what was in $thing: $things", thing, held)) end
  thing:destroy()
end
