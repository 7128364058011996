-- The flags of rooms: what it takes to enter them, what walking costs, and death traps.
local carry = require("lib.util.carry")
local common = require(".common")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local pools = require("lib.rpg.pools")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T = language.text

local places = {}

local EFFORT = { field = 2, forest = 2, hills = 3, mountain = 4, water = 3, desert = 4, swamp = 4, underwater = 4 }

---@param who Entity
---@return boolean
local function has_boat(who)
  return who:things_with("boat", 1) ~= nil
end

---Returns why a player may not be in a room, or nil.
---@param who Entity
---@param room Entity
---@return string?
function places.refusal(who, room)
  if not who.is_player or common.is_staff(who) then return nil end
  local needs = room.needs
  if needs == "boat" and not (has_boat(who) or common.has(who, "fly", "waterwalk")) then
    return T("Without a boat you would sink there.")
  end
  if needs == "flight" and not common.has(who, "fly") then return T("You would have to fly. That is open air.") end
  if needs == "gills" and not common.has(who, "water breathing") then return T("You could not breathe there.") end
  if room.staff_only then return T("That place is not for mortals.") end
  if vitals.level(who) > (room.top_level or math.huge) then return T("That place is for newcomers.") end
  if room:player_count() >= (room.most_players or math.huge) then return T("That place is full of people.") end
  return nil
end

---@param step Deed
---@return integer
local function effort(step)
  local cost = EFFORT[step.to.terrain] or 1
  return cost > 1 and common.has(step.actor, "fly") and 1 or cost
end

rules.before("move", function(step)
  local who = step.actor
  step.to = mud.get(step.to) or step.to
  if not who.is_player then
    local astray = who.stays and not who.pet_owner and (who.stays == "outdoors") ~= (step.to.outdoors == true)
    return not (astray or step.to.death_trap)
  end
  local reason = places.refusal(who, step.to)
  if reason then return false, reason end
  if pools.get(who, "moves") < effort(step) then
    return false, T('Your legs will carry you no further. "rest" a while.')
  end
end)

rules.after("move", function(step)
  if step.actor.is_player and not common.is_staff(step.actor) then pools.add(step.actor, "moves", -effort(step)) end
end)

rules.before("cast", function(use)
  local room = use.actor.location
  if room and room.no_magic and (use.spoken or use.thing and not use.thing.potion and not use.thing.pill) then
    return false, T("Magic dies on the air here.")
  end
end)

rules.before("shout", function(action)
  local room = action.actor.location
  if room and room.soundproof then return false, T("These walls would swallow the sound.") end
end)

local player_kind = mud.extend("mud/player")

function player_kind:diku_death_trap()
  local trap = self.location
  if not (trap and trap.death_trap and self.session) then return end
  -- Nobody could come back here for a corpse, so their things are set aside while they die.
  local things = self:things()
  for _, thing in ipairs(things) do
    thing:move(nil)
  end
  fight.hurt(self, 10 * vitals.max_hp(self) + 1000)
  for _, thing in ipairs(things) do
    if mud.get(thing) then carry.move(thing, self) end
  end
  self:send(T("Your things have come with you, but you will have to put them on again."))
end

signal.on("arrived", function(player, room)
  if room.death_trap and not common.is_staff(player) then player:after(0, "diku_death_trap") end
end)

pages.add("Moving", "terrain", T([[
Each step costs moves, and rough country costs more. They come back faster if you rest.
Deep water takes a boat, which you need only carry, and the open air takes the spell of flight.
Some places are simply deadly. Read before you leap.]]), { "boat" })

return places
