-- Putting a thing in someone's hands, if the rules for "receive" allow it.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local rules = require("lib.util.rules")

local T = language.text

local transfer = {}

---Moves a thing to someone, or returns false and a reason that is worded for them.
---@param who Entity
---@param thing Entity
---@return boolean
---@return string? reason
function transfer.give(who, thing)
  if type(thing) == "string" then error("transfer.give takes a thing; for an id, use transfer.make", 0) end
  local receipt = { actor = who, thing = thing, from = thing.location }
  local allowed, reason = rules.allows("receive", receipt)
  if not allowed then return false, reason or T("You can't take $thing.", thing) end
  carry.move(thing, who)
  rules.done("receive", receipt)
  return true
end

---Makes a thing and gives it to someone. If that is refused, it is left at their feet, and they are told.
---@param who Entity
---@param id string
---@param fields table?
---@return Entity
function transfer.make(who, id, fields)
  if type(who) == "string" then error("transfer.make takes who gets it first, and then the id", 0) end
  if not (rules.watched.receive and who.location) then return mud.spawn(id, who, fields) end
  local thing = mud.spawn(id, who.location, fields)
  if not mud.get(thing) then return thing end
  local given, reason = transfer.give(who, thing)
  if not given then who:send(reason .. "\n" .. T("$thing is left at your feet.", thing)) end
  return thing
end

return transfer
