-- How a creature becomes a pet and stops being one, and where it is while its owner is away.
local act = require("lib.util.act")
local definitions = require("lib.util.definitions")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")

local T, later = language.text, language.later

local bond = {}

-- What a creature does by itself, and a pet does not.
local WILD = { aggressive = true, wanders = true, flees = true, greeting = true }
local MOST_SENT_AWAY = 50
local NONE = {}

mud.game({ pet_limit = 2 })
stats.define("pet_limit", { base = function() return mud.game().pet_limit end, least = 0, most = 20 })

rules.action("tame")

---@param owner Entity
---@return Entity[]
function bond.of(owner)
  local pets = {}
  for pet in pairs(owner.pet_flock or NONE) do
    pets[#pets + 1] = pet
  end
  return pets
end

---@param pet Entity
---@return Player?
function bond.owner(pet)
  return pet.pet_owner
end

---Returns why a player cannot have a creature as a pet, or nil. It asks the rules.
---@param action Deed|table the fields of the action "tame"
---@return string?
function bond.refusal(action)
  local owner, creature = action.actor, action.target
  if not owner.is_player then return T("Only a player can keep a pet.") end
  if not creature.creature or creature.is_player then return T("$creature cannot be tamed.", creature) end
  if creature.pet_owner then return T("$creature has an owner already.", creature) end
  if #bond.of(owner) >= stats.get(owner, "pet_limit") then return T("You can't look after any more pets.") end
  local allowed, reason = rules.allows("tame", action)
  return not allowed and (reason or T("$creature cannot be tamed.", creature)) or nil
end

---Makes the bond, once it has been allowed.
---@param action Deed|table
function bond.tie(action)
  local owner, pet, wild = action.actor, action.target, {}
  if pet.combat_foe then fight.stop(pet) end
  for _, field in ipairs(pet:changed()) do
    if WILD[field] then wild[field] = pet[field] or false end
  end
  for field in pairs(WILD) do
    if pet[field] then pet[field] = false end
  end
  if action.how == "charm" then
    pet.pet_charm = { home = pet.location, wild = wild }
  else
    pet.unstocked, pet.gold = true, 0
  end
  pet.pet_owner, pet.pet_ends, pet.combat_credit = owner, action.seconds and mud.now() + action.seconds, nil
  owner.pet_flock = owner.pet_flock or {}
  owner.pet_flock[pet] = true
  owner:send(T("$pet is now yours to command.", pet))
  if not owner.session then
    bond.send_away(pet)
  else
    if action.seconds then pet:after(action.seconds, "pet_expire") end
    if pet.location ~= owner.location then pet:move(owner.location) end
  end
  rules.done("tame", action)
end

---@param owner Player
---@param creature Entity
---@param how "adopt"|"charm"|"summon"
---@param seconds number?
---@return boolean
local function tame(owner, creature, how, seconds)
  if type(owner) ~= "userdata" or type(creature) ~= "userdata" then
    error(("pets.%s takes a player, and then a creature"):format(how), 0)
  end
  if seconds ~= nil and not (type(seconds) == "number" and seconds > 0) then
    error(("pets.%s takes a number of seconds above 0, or none"):format(how), 0)
  end
  local action = { actor = owner, target = creature, how = how, seconds = seconds }
  local proof = how == "charm" and (creature.no_charm and T("$creature cannot be tamed.", creature)
    or not creature.is_player and fight.refusal(owner, creature))
  local reason = proof or bond.refusal(action)
  if reason then owner:send(reason) else bond.tie(action) end
  return not reason
end

---Makes a creature a player's for good, so that its area replaces it. If it cannot, it tells the player why.
---@param owner Player
---@param creature Entity
---@return boolean
function bond.adopt(owner, creature)
  return tame(owner, creature, "adopt")
end

---Borrows a creature that the player could fight. When the charm ends, it goes back to what and where it was.
---@param owner Player
---@param creature Entity
---@param seconds number?
---@return boolean
function bond.charm(owner, creature, seconds)
  return tame(owner, creature, "charm", seconds)
end

---Makes a new creature as a player's pet, and returns it, or tells them why not and returns nil.
---@param owner Player
---@param id string
---@param seconds number? how long it lasts
---@return Entity?
function bond.summon(owner, id, seconds)
  local fields = definitions.fields(type(id) == "string" and id or id.id)
  if not (fields and fields.creature) then
    error(("pets.summon needs a creature's id, not %s"):format(tostring(id)), 2)
  end
  local creature = mud.spawn(id, owner.location)
  if tame(owner, creature, "summon", seconds) then return creature end
  creature:destroy()
  return nil
end

---Ends the bond. A charmed creature goes home, and any other leaves the world with all that it has.
---@param pet Entity
function bond.dismiss(pet)
  local owner, charm, room = pet.pet_owner, pet.pet_charm, pet.location
  if not owner then return end
  fight.stop(pet)
  owner.pet_flock[pet] = nil
  owner:send(T("$pet is no longer yours.", pet))
  local home = charm and charm.home
  if room and room ~= home then act.others(room, later("$pet slips away."), pet) end
  if home then
    for field in pairs(WILD) do
      if charm.wild[field] == nil then pet:reset(field) else pet[field] = charm.wild[field] end
    end
    pet.pet_owner, pet.pet_charm, pet.pet_ends, pet.pet_stays = nil, nil, nil, nil
    pet:cancel("pet_expire")
    pet:move(home)
  end
  signal.emit("pet_released", pet, owner)
  if not home then pet:destroy() end
end

local thing_kind = mud.extend("mud/thing")

function thing_kind:pet_expire()
  bond.dismiss(self)
end

---Takes a pet out of play until its owner is back. A charm does not last, or it would keep a creature from its area.
---@param pet Entity
function bond.send_away(pet)
  if pet.pet_charm or pet.pet_owner.guest then return bond.dismiss(pet) end
  fight.stop(pet)
  pet:cancel("pet_expire")
  pet:cancel("combat_turn")
  pet:move(nil)
end

mud.on("part", function(player)
  for _, pet in ipairs(player.pet_flock and bond.of(player) or NONE) do
    bond.send_away(pet)
  end
end)

mud.on("player_deleted", function(player)
  for _, pet in ipairs(bond.of(player)) do
    bond.dismiss(pet)
  end
end)

-- A crash leaves pets where they were, with their owners gone.
signal.on("entering", function(_, room)
  for _, pet in ipairs(room:things_with("pet_owner", MOST_SENT_AWAY) or NONE) do
    if not pet.pet_owner.session then bond.send_away(pet) end
  end
end)

signal.on("joined", function(player)
  for _, pet in ipairs(player.pet_flock and bond.of(player) or NONE) do
    local left = pet.pet_ends and pet.pet_ends - mud.now()
    if left and left <= 0 or not pet.creature then
      bond.dismiss(pet)
    elseif not pet.location then
      if left then pet:after(left, "pet_expire") end
      pet.pet_stays = nil
      if player.location and not player.location.no_pets then
        act("$actor [are|is] joined by $a(pet).", player, pet)
        pet:move(player.location)
      end
    end
  end
end)

signal.on("killed", function(victim)
  if victim.pet_owner then victim.pet_owner:send(T("You have lost $pet.", victim)) end
end)

signal.on("allies", function(who, allies)
  local owner = who.pet_owner or who
  if owner ~= who then allies[owner] = true end
  for pet in pairs(owner.pet_flock or NONE) do
    allies[pet] = true
  end
end)

return bond
