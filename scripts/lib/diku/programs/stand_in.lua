-- Has a room or an object do a game command, as SMAUG's do, through a stand-in that lasts for that one line.
--
-- What such a program loads or picks up lies in a room between lines, and the run keeps a list of it.
local carry = require("lib.util.carry")
local room_of = require("lib.util.room_of")

local stand_in = {}

local MOST_HELD = 30

-- It has a light, so that it can find things in the dark.
local kind = mud.thing("lib/program/stand-in", { name = "something", hidden = true, fixed = true, light = true })

---Adds a thing that lies in a room to what the run may handle.
---@param run Run
---@param thing Entity
function stand_in.keep(run, thing)
  local held = run.variables.held or ""
  if select(2, held:gsub("\n", "")) < MOST_HELD then run.variables.held = held .. thing.id .. "\n" end
end

---Calls a function with a stand-in, which is in a room and holds what the run does.
---@param run Run
---@param room Entity
---@param act fun(hand: Entity): any
---@return any
function stand_in.lend(run, room, act)
  local hand, homes = mud.spawn(kind, room, { name = run.owner.name }), {}
  for id in (run.variables.held or ""):gmatch("[^\n]+") do
    local thing = mud.get(id)
    -- Someone may have taken it.
    if thing and thing.location and thing.location.is_room then
      homes[thing] = thing.location
      carry.move(thing, hand)
    end
  end
  run.variables.held = nil
  local result = act(hand)
  if not mud.get(hand) then return result end
  for _, thing in ipairs(hand:things()) do
    stand_in.keep(run, thing)
    carry.move(thing, homes[thing] or room_of(run.owner) or room)
  end
  hand:destroy()
  return result
end

return stand_in
