-- What pets do by themselves, and what they may not do.
local act = require("lib.util.act")
local bond = require("lib.rpg.pets.bond")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

local NONE = {}

rules.action("follow")

---@param room Entity?
---@param sentence string
---@param pet Entity
---@param owner Player
local function announce(room, sentence, pet, owner)
  if room and room:player_count() <= (mud.game().crowd or 0) then act.others(room, sentence, pet, owner) end
end

---Brings a pet to its owner, from wherever it was left.
---@param pet Entity
---@param owner Player
---@param left Entity? where the owner was
local function heel(pet, owner, left)
  local from, to = pet.location, owner.location
  if not to or from == to or pet.pet_stays then return end
  if to.no_pets then return from == left and owner:send(T("$pet waits outside.", pet)) end
  local step = { actor = pet, target = owner, to = to }
  if not rules.allows("follow", step) then return from == left and owner:send(T("$pet stays behind.", pet)) end
  if pet.combat_foe then fight.stop(pet) end
  if not step.quiet then
    announce(from, later("$pet goes after $owner."), pet, owner)
    announce(to, later("$a(pet) comes in with $owner."), pet, owner)
  end
  pet:move(to)
  rules.done("follow", step)
end

mud.on("move", function(who, from)
  for _, pet in ipairs(who.pet_flock and bond.of(who) or NONE) do
    if mud.get(pet) then heel(pet, who, from) end
  end
end)

rules.before("attack", function(action)
  local actor, target = action.actor, action.target
  if not (actor.pet_owner or target.pet_owner) then return end
  local one, other = actor.pet_owner or actor, target.pet_owner or target
  if one == other then return false, T("$target is on your side.", target) end
  if actor.pet_owner and target.can_attack then
    local allowed, reason = target:can_attack(one)
    if allowed == false then return false, reason end
  end
  if not (one.is_player and other.is_player) then return end
  if not mud.game().players_fight then return false, T("You can't attack other players, or their pets.") end
  -- A game's own rules about who may fight whom know only of the owners.
  return rules.allows("attack", { actor = one, target = other })
end)

rules.before("get receive buy", function(action)
  if action.actor.pet_owner then return false, T("$pet carries nothing for anyone.", action.actor) end
end)

rules.before("put pay", function(action)
  if action.target.pet_owner then return false, T("$pet carries nothing for anyone.", action.target) end
end)

-- Nobody earns anything by a pet's death, or pets would be bred for it.
rules.before("die", function(death)
  if death.actor.pet_owner then death.victors = {} end
end)

rules.after("hurt", function(hurt)
  local owner = hurt.by and hurt.by.pet_owner
  if owner and mud.get(hurt.actor) then foes.credit(hurt.actor, owner) end
end)

---Shows an owner a blow that their pet has dealt or taken.
---@param owner Player?
---@param blow Blow
local function report(owner, blow)
  local actor, target = blow.actor, blow.target
  if not owner or owner.location ~= actor.location or not rules.allows("notice", { actor = owner }) then return end
  owner:send(blow.damage and act.text(owner, later("$attacker hit[s] $target ($damage)."), actor, target, blow.damage)
    or act.text(owner, later("$attacker miss[es] $target."), actor, target))
end

---@param owner Entity
---@param foe Entity
local function rally(owner, foe)
  for _, pet in ipairs(owner.pet_flock and bond.of(owner) or NONE) do
    local idle = mud.get(pet) and pet.location == owner.location and not (pet.pet_stays or fight.foe(pet))
    if idle and mud.get(foe) then fight.start(pet, foe) end
  end
end

rules.after("strike", function(blow)
  local actor, target = blow.actor, blow.target
  if not (mud.get(actor) and mud.get(target)) then return end
  report(actor.pet_owner, blow)
  report(target.pet_owner, blow)
  if vitals.hp(target) <= 0 then return end
  rally(actor, target)
  rally(target, actor)
end)

rules.before("buy", function(sale)
  if not sale.thing.pet then return end
  local reason = bond.refusal({ actor = sale.actor, target = sale.thing, how = "buy" })
  if reason then return false, reason end
end)

rules.after("buy", function(sale)
  if mud.get(sale.thing) and sale.thing.pet then bond.tie({ actor = sale.actor, target = sale.thing, how = "buy" }) end
end)

marks.add(function(one, viewer)
  local owner = one.pet_owner
  return owner and (owner == viewer and T("your pet") or T("$whose(owner) pet", owner))
end)

signal.on("details", function(one, lines, viewer)
  if one.pet_owner then lines[#lines + 1] = act.text(viewer, later("$pet obeys $owner."), one, one.pet_owner) end
end)
