-- Starting fights and doing harm, between any two of players and creatures. The rounds are lib/mud/combat's.
local arms = require("lib.util.arms")
local dice = require("lib.util.dice")
local foes = require("lib.util.foes")
local hooks = require("lib.util.hooks")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local slay = require("lib.util.fight.slay")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local witnesses = require("lib.util.fight.witnesses")

local T, later = language.text, language.later
local announce, as_seen = witnesses.announce, witnesses.as_seen

local fight = {}

local NONE = {}
local HARM = { kind = "string", indirect = "boolean", tell = "function" }

-- The words for a blow. A game adds its own to its catalogue.
local BLOWS = "hit bite claw crush peck pierce pound slash smash stab sting whip"
language.mark("blow by you", BLOWS)
language.mark("blow by another", BLOWS)

---@param name string
---@param who any
local function check_entity(name, who)
  if type(who) ~= "userdata" then error(name .. " needs a player or a creature, not " .. tostring(who), 0) end
end

---Returns why nobody may fight a creature, or nil.
---@param creature Entity
---@return string?
local function immunity(creature)
  if not creature.creature or creature.location.is_player then return T("You can't fight $target.", creature) end
  if creature.peaceful or creature.shop or not (creature.max_hp or creature.hit_dice) then
    return T("$target will not fight you.", creature)
  end
  return nil
end

---Returns why one may not fight the other, before any rule is asked, or nil.
---@param attacker Entity
---@param victim Entity
---@return string?
function fight.refusal(attacker, victim)
  if not victim.location then return T("You can't fight $target.", victim) end
  if victim.location.peaceful then return T("This is no place for a fight.") end
  if victim.is_player and attacker.is_player and not mud.game().players_fight then
    return T("You can't attack other players.")
  end
  local reason = not victim.is_player and immunity(victim)
    or not attacker.is_player and attacker.location and immunity(attacker)
  if reason then return reason end
  if attacker == victim then return T("You think better of it.") end
  local absent = victim.is_player and not foes.present(victim) or attacker.is_player and not foes.present(attacker)
  return (absent or attacker.location ~= victim.location) and T("$target is not here.", victim) or nil
end

---Asks the hook and the rules about an attack, and tells nobody. It returns the action, whose target a rule may have
---changed; or nil and a reason.
---@param attacker Entity
---@param victim Entity
---@return Deed?
---@return string? reason
function fight.allows(attacker, victim)
  local allowed, reason = true, fight.refusal(attacker, victim)
  if reason then return nil, reason end
  if attacker.is_player and victim.can_attack then allowed, reason = victim:can_attack(attacker) end
  if type(allowed) == "string" then hooks.returned_text(victim, "can_attack", allowed) end
  local attack = { actor = attacker, target = victim }
  if allowed ~= false then allowed, reason = rules.allows("attack", attack) end
  if not allowed then return nil, reason or T("You can't do that.") end
  reason = attack.target ~= victim and fight.refusal(attacker, attack.target) or nil
  return not reason and attack or nil, reason
end

---Does the same, and tells the attacker of a refusal.
---@param attacker Entity
---@param victim Entity
---@return Deed?
local function permitted(attacker, victim)
  local attack, reason = fight.allows(attacker, victim)
  if reason then attacker:send(reason) end
  return attack
end

---Returns whom someone is fighting, or nil.
---@param who Entity
---@return Entity?
function fight.foe(who)
  local foe = who.combat_foe
  return foe and foe.location == who.location and (who.is_player or foes.busy(who)) and foe or nil
end

---Has one attack the other, or turn on them. The first blow falls in the next round.
---It reports whether they are now fighting. If not, the attacker has been told why.
---@param attacker Entity
---@param victim Entity
---@return boolean
function fight.start(attacker, victim)
  check_entity("fight.start", attacker)
  check_entity("fight.start", victim)
  if fight.foe(attacker) == victim then return true end
  local attack = permitted(attacker, victim)
  if not attack then return false end
  victim = attack.target
  attacker:send(T("You attack $target!", victim))
  local warning = T("$attacker attacks you!", as_seen(attacker, victim))
  victim:send(attacker.is_player and warning or mud.fmt("{red}%s{/}", warning))
  announce(attacker.location, later("$attacker attacks $target!"), attacker, victim)
  foes.face(attacker, victim)
  foes.provoke(victim, attacker)
  rules.done("attack", attack)
  return true
end

---Takes someone out of a fight. Those who faced them turn to another foe, if they have one.
---@param who Entity
function fight.stop(who)
  check_entity("fight.stop", who)
  if who.is_player then return foes.disengage(who) end
  who.combat_foe = nil
  for _, creature in ipairs(foes.attackers(who)) do
    creature.combat_foe = nil
  end
  for _, player in ipairs(who.location and who.location:players() or NONE) do
    if player.combat_foe == who then
      player.combat_foe = nil
      foes.settle(player)
    end
  end
end

---@class Harm
---@field kind string? a word for rules to go by, such as "fire". A blow's is "blow".
---@field indirect boolean? it starts no fight, and comes even where nobody may fight, as poison does
---@field tell fun(amount: number, left: number)? words it, once the amount is known and before any death

---@param victim Entity
---@param amount number
---@param by Entity?
---@param harm Harm
---@return number done
---@return boolean killed
local function wound(victim, amount, by, harm)
  local hurt = { actor = victim, by = by, amount = amount, kind = harm.kind }
  local allowed, reason = rules.allows("hurt", hurt)
  if not allowed then
    if reason then (by or victim):send(reason) end
    return 0, false
  end
  hurt.amount = math.max(0, hurt.amount)
  local left = vitals.heal(victim, -hurt.amount)
  if harm.tell then harm.tell(hurt.amount, left) end
  rules.done("hurt", hurt)
  if not mud.get(victim) or victim.combat_dying then return hurt.amount, true end
  return hurt.amount, vitals.hp(victim) <= 0 and slay(victim, mud.get(by) or victim)
end

---Takes hit points, and kills at none. Harm by a player or creature in the same room is an attack: it is
---refused where a fight would be, and otherwise starts one.
---@param victim Entity
---@param amount Dice
---@param by Entity? who or what did it
---@param harm Harm?
---@return number done the hit points that it came to; 0 if it was refused
---@return boolean killed
function fight.hurt(victim, amount, by, harm)
  check_entity("fight.hurt", victim)
  if by and type(by) ~= "userdata" then
    error('fight.hurt takes who did it, or nil, before its options: fight.hurt(who, 5, nil, { kind = "fire" })', 0)
  end
  if harm then shape("fight.hurt", harm, HARM) end
  amount, harm = dice.roll(amount), harm or NONE
  if amount < 0 or amount ~= amount then error("fight.hurt takes 0 or more; to heal, use vitals.heal", 2) end
  if not (mud.get(victim) and victim.location) or victim.combat_dying then return 0, false end
  local living = by and by ~= victim and (by.is_player or by.creature) and not by.combat_dying
  local attack = living and not harm.indirect and by.location == victim.location and fight.foe(by) ~= victim
  if attack then
    attack = permitted(by, victim)
    if not attack then return 0, false end
    victim = attack.target
    if not fight.foe(by) then foes.face(by, victim) end
    foes.provoke(victim, by)
    rules.done("attack", attack)
  elseif not victim.is_player and immunity(victim) then
    return 0, false
  end
  if not (victim.is_player or foes.busy(victim)) then signal.emit("roused", victim) end
  if living then foes.credit(victim, by) end
  local done, killed = wound(victim, amount, by, harm)
  if victim.is_player then victim:reprompt() end
  return done, killed
end

---Says how hurt someone is, in a word or two.
---@param who Entity
---@return string
function fight.condition(who)
  local left = vitals.hp(who) / vitals.max_hp(who)
  -- TRANSLATORS: how hurt someone is, as in "The rat is unhurt."
  return left >= 1 and T("unhurt") or left > 0.66 and T("scratched") or left > 0.33 and T("wounded") or T("badly hurt")
end

---@param blow Blow
---@param damage number
---@param left number
local function word_blow(blow, damage, left)
  local attacker, victim = blow.actor, blow.target
  if attacker.is_player then
    local seen, verb = as_seen(victim, attacker), language.word("blow by you", blow.verb)
    attacker:send(mud.fmt("{green}%s{/}", left > 0
      -- TRANSLATORS: $verb is from the context "blow by you", such as "slash". $state is like "wounded".
      and T("You $verb $target, who is $state ($damage).", verb, seen, fight.condition(victim), damage)
      or T("You $verb $target ($damage).", verb, seen, damage)))
  end
  if victim.is_player then
    local verbs = mud.translate(blow.verb, "blow by another") or language.english and text.third_person(blow.verb)
    -- TRANSLATORS: $verbs is from the context "blow by another", such as "bites".
    local line = T("$attacker $verbs you ($damage).", as_seen(attacker, victim), verbs or blow.verb, damage)
    victim:send(mud.fmt("{red}%s{/}", line))
  end
end

---Plays one blow of a fight, and reports whether it killed. Only the two read it.
---@param attacker Entity
---@param victim Entity
---@return boolean
function fight.strike(attacker, victim)
  local blow = arms.blow(attacker, victim)
  local allowed, reason = rules.allows("strike", blow)
  if not allowed then
    if reason then attacker:send(reason) end
    return false
  end
  local aimed = victim
  victim = blow.target
  if math.random(100) > stats.get(attacker, "hit_chance", blow) then
    if attacker.is_player then attacker:send(T("You miss $target.", as_seen(victim, attacker))) end
    if victim.is_player then victim:send(T("$attacker misses you.", as_seen(attacker, victim))) end
    rules.done("strike", blow)
    return false
  end
  blow.roll = dice.roll(blow.dice)
  local function tell(damage, left)
    blow.damage = damage
    word_blow(blow, damage, left)
    rules.done("strike", blow)
  end
  local _, killed = wound(victim, stats.get(attacker, "damage", blow), attacker, { kind = "blow", tell = tell })
  return killed and victim == aimed
end

return fight
