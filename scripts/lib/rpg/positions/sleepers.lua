-- A sleeper sees and notices nothing.
local kinds = require("lib.rpg.positions.kinds")
local language = require("lib.util.language")
local rules = require("lib.util.rules")

local T = language.text

rules.before("see notice", function(action)
  local who, target = action.actor, action.target
  if not who.position then return end
  local kind = kinds.of(who)
  -- What they carry is still found, so that they are told the true reason why they cannot use it.
  if kind.asleep and not (target and target.location == who) then return false, T(kind.refusal) end
end)

local room_kind = mud.extend("mud/room")

---Leaves sleepers out of the engine's echo, which asks no rule, so that no script need think of them.
---@param line string
---@param except Entity|Entity[]|nil
function room_kind:echo(line, except)
  local left_out = {}
  for _, player in ipairs(self:players()) do
    if player.position and kinds.of(player).asleep then left_out[#left_out + 1] = player end
  end
  if not left_out[1] then return mud.super(self):echo(line, except) end
  for _, one in pairs(type(except) == "table" and except or { except }) do
    left_out[#left_out + 1] = one
  end
  mud.super(self):echo(line, left_out)
end
