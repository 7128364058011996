-- Fighting, in rounds.
if require("lib.mud") ~= "on" then return end

-- Each fighting player has one timer. It plays their blow and the blows of the
-- creatures that face them, and only they read those: onlookers see a fight start and end.
local carry = require("lib.util.carry")
local directions = require("lib.util.directions")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local pulse = require("lib.util.pulse")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

mud.game({ round_seconds = 2, players_fight = false })

local MOST_ATTACKERS, MOST_CREDITED = 5, 10
local FLEE_CHANCE = 0.75
local LINGER_SECONDS = 120
local NONE = {}

---@param room Entity
---@param line string
---@param except Entity|Entity[]
local function announce(room, line, except)
  if room:player_count() <= (mud.game().crowd or 0) then room:echo(line, except) end
end

---Returns the creatures that are attacking a player.
---@param player Player
---@return Entity[]
local function attackers(player)
  local found = {}
  for _, creature in ipairs(player.location and player.location:things_with("combat_foe") or NONE) do
    if creature.combat_foe == player then found[#found + 1] = creature end
  end
  return found
end

---@param creature Entity
---@return boolean
local function busy(creature)
  local foe = creature.combat_foe
  return foe ~= nil and foe.location == creature.location and foe.combat_foe ~= nil
end

---@param player Player
---@param foe Entity
local function face(player, foe)
  local fresh = not player.combat_foe
  player.combat_foe = foe
  if fresh then player:every(mud.game().round_seconds, "combat_round") end
  signal.emit("vitals", player)
  player:reprompt()
end

---Takes a player out of the fight.
---@param player Player
local function disengage(player)
  for _, creature in ipairs(attackers(player)) do
    creature.combat_foe = nil
  end
  player.combat_foe, player.combat_lingers_until = nil, nil
  player:cancel("combat_round")
  signal.emit("vitals", player)
  player:reprompt()
end

---Reports whether a player is there to fight. One who drops the link in a fight stays in it for a time.
---@param player Player
---@return boolean
local function present(player)
  return player.session ~= nil or mud.now() < (player.combat_lingers_until or 0)
end

---Keeps a player facing a foe who is still there, or ends the fight.
---@param player Player
---@return Entity? foe
local function settle(player)
  local foe = player.combat_foe
  local there = foe and foe.location == player.location and (not foe.is_player or present(foe) and foe.combat_foe)
  foe = present(player) and (there and foe or attackers(player)[1])
  if foe then player.combat_foe = foe else disengage(player) end
  return foe
end

---Returns why nobody may fight an entity, or nil.
---@param target Entity
---@return string?
local function protection(target)
  if target.location.peaceful then return "This is no place for a fight." end
  if target.is_player then return not mud.game().players_fight and "You can't attack other players." or nil end
  if not target.creature or target.location.is_player then return "You can't fight " .. text.the(target) .. "." end
  if target.peaceful or target.shop or not (target.max_hp or target.hit_dice) then
    return text.subject(target) .. " will not fight you."
  end
  return nil
end

---Tries each exit in a random order, and reports whether who got away.
---@param who Entity
---@param only string? the one direction to try
---@return boolean
local function run_away(who, only)
  local room = who.location
  local ways = only and { only } or directions.of(room)
  while who.go and ways[1] do
    local way = table.remove(ways, math.random(#ways))
    local to = directions.destination(room, way)
    if to and (who.is_player or not to.no_wanderers) and who:go(way) then return true end
  end
  return false
end

---@param victim Entity
---@param killer Entity
local function slay(victim, killer)
  local room, victors = victim.location, {}
  killer:send(mud.fmt("{bold}You have killed %s!{/}", text.the(victim)))
  announce(room, text.subject(killer) .. " has killed " .. text.the(victim) .. "!", { killer, victim })
  if victim.is_player then
    disengage(victim)
    victim:send(mud.fmt("{bold red}%s has killed you!{/}", text.subject(killer)))
    victim.combat_slain_by = not victim.session and text.the(killer) or nil
    vitals.heal(victim, math.ceil(vitals.max_hp(victim) / 2))
  else
    victors[1] = killer
    for _, helper in ipairs(victim.combat_credit or NONE) do
      local player = mud.get(helper)
      if player and player ~= killer and player.session and player.location == room then
        victors[#victors + 1] = player
      end
    end
  end
  if victim.on_death then victim:on_death(killer) end
  if not mud.get(victim) then return end
  signal.emit("killed", victim, killer, victors)
  for _, player in ipairs(victors) do
    signal.emit("did", player, "kill", victim)
  end
  if victim.is_player then return end
  victim:destroy()
  for _, player in ipairs(victors) do
    settle(player)
  end
end

---Returns the dice, the verb and the armour that someone fights with.
---@param who Entity
---@return string|number dice
---@return string verb
---@return number armor
local function arms(who)
  local dice, verb, armor = vitals.dice(who.damage), who.attack, tonumber(who.armor) or 0
  for _, thing in ipairs(carry.equipment(who)) do
    armor = armor + (tonumber(thing.armor) or 0)
    local weapon = vitals.dice(thing.weapon)
    if weapon then dice, verb = not who.is_player and dice or weapon, thing.attack or verb end
  end
  return dice or "1d3", type(verb) == "string" and verb or "hit", armor
end

---@param who Entity
---@return string
local function condition(who)
  local left = vitals.hp(who) / vitals.max_hp(who)
  return left >= 1 and "unhurt" or left > 0.66 and "scratched" or left > 0.33 and "wounded" or "badly hurt"
end

---Plays one blow, and reports whether it killed.
---@param attacker Entity
---@param victim Entity
---@return boolean
local function strike(attacker, victim)
  local dice, verb = arms(attacker)
  local _, _, armor = arms(victim)
  local chance = 75 + 2 * (vitals.level(attacker) - vitals.level(victim)) - 2 * armor
  if math.random(100) > math.max(20, math.min(95, chance)) then
    attacker:send("You miss " .. text.the(victim) .. ".")
    victim:send(text.subject(attacker) .. " misses you.")
    return false
  end
  local damage = math.max(1, vitals.roll(dice) + (attacker.is_player and math.floor(vitals.level(attacker) / 2) or 0))
  local left = vitals.heal(victim, -damage)
  local state = left > 0 and ", who is " .. condition(victim) or ""
  attacker:send(mud.fmt("{green}You %s %s%s (%s).{/}", verb, text.the(victim), state, damage))
  victim:send(mud.fmt("{red}%s %s you (%s).{/}", text.subject(attacker), text.third_person(verb), damage))
  if left > 0 then return false end
  slay(victim, attacker)
  return true
end

---Lets the creatures that face a player strike, and reports whether the player lives.
---@param player Player
---@return boolean
local function suffer(player)
  for _, creature in ipairs(attackers(player)) do
    if creature.flees and vitals.hp(creature) < vitals.max_hp(creature) / 4 then
      creature.combat_foe = nil
      if run_away(creature) then
        player:send(text.subject(creature) .. " has fled!")
      else
        creature.combat_foe = player
      end
    end
    if creature.combat_foe == player and strike(creature, player) then return false end
  end
  return true
end

---Has a foe answer a player's attack, and remember who is owed a share of the credit.
---@param foe Entity
---@param player Player
local function provoke(foe, player)
  if foe.is_player then
    if not foe.combat_foe then face(foe, player) end
    return
  end
  if not busy(foe) then
    signal.emit("roused", foe)
    foe.combat_foe = player
  end
  foe.combat_credit = foe.combat_credit or {}
  for _, id in ipairs(foe.combat_credit) do
    if id == player.id then return end
  end
  table.insert(foe.combat_credit, player.id)
  if #foe.combat_credit > MOST_CREDITED then table.remove(foe.combat_credit, 1) end
end

local player_kind = mud.extend("mud/player")

function player_kind:combat_round()
  local foe = settle(self)
  if not foe then return end
  provoke(foe, self)
  strike(self, foe)
  if suffer(self) then settle(self) end
  self:reprompt()
end

---@param costly boolean
---@return Slot
local function foe_slot(costly)
  return {
    where = "here", costly = costly, cannot = "You can't fight that.",
    suits = function(one) return one.creature or one.is_player and mud.game().players_fight end,
    prefer = function(one) return one.location and not protection(one) end,
  }
end

local to_kill = parse.grammar({ verb = "kill", "<foe>", "<foe> with <weapon>", foe = foe_slot(true) })
local to_consider = parse.grammar({ verb = "consider", "<foe>", foe = foe_slot(false) })

mud.command("kill <creature>", function(player, args)
  local found = to_kill(player, args.creature)
  if not found then return end
  local foe = found.foe
  local reason = foe == player and "You think better of it." or protection(foe)
  if reason then return player:send(reason) end
  if foe == player.combat_foe then return player:send("You are doing your best.") end
  if not carry.permits(foe, "can_attack", player) then return end
  local fresh = not player.combat_foe
  player:send("You attack " .. text.the(foe) .. "!")
  foe:send(player.name .. " attacks you!")
  announce(player.location, player.name .. " attacks " .. text.the(foe) .. "!", { player, foe })
  face(player, foe)
  provoke(foe, player)
  -- Neither changing foes, nor breaking off and coming back, earns an extra blow.
  if fresh and mud.now() - (player.combat_left_at or 0) >= mud.game().round_seconds then player:combat_round() end
end)
text.shorthand("attack", "kill")
text.shorthand("k", "kill")

---@param player Player
---@param args { direction: string? }
local function flee(player, args)
  local foe = player.combat_foe and settle(player)
  if not foe then return player:send("You are not fighting.") end
  if math.random() >= FLEE_CHANCE then
    player:send("You try to flee, but stumble!")
    if suffer(player) then settle(player) end
    return
  end
  local facing = attackers(player)
  player:send("You turn and run!")
  disengage(player)
  player.combat_left_at = mud.now()
  if run_away(player, args.direction and directions.expand(mud.lower(args.direction))) then return end
  player:send("There is no way out!")
  for _, creature in ipairs(facing) do
    creature.combat_foe = player
  end
  face(player, foe)
  suffer(player)
end

mud.command("flee", flee)
mud.command("flee <direction>", flee)

local ODDS = { "an easy fight", "a fair fight", "a hard fight", "the end of you" }

mud.command("consider <creature>", function(player, args)
  local found = to_consider(player, args.creature)
  if not found then return end
  local foe = found.foe
  local gap = vitals.level(foe) - vitals.level(player)
  local odds = ODDS[gap < 0 and 1 or gap <= 1 and 2 or gap <= 3 and 3 or 4]
  player:send(foe.location and protection(foe) or text.subject(foe) .. " would be " .. odds .. ".")
end)

---Has the idle aggressive creatures in a room set on a player.
---@param player Player
---@param room Entity
---@param hostile Entity[]
local function ambush(player, room, hostile)
  local count = #attackers(player)
  for _, creature in ipairs(hostile) do
    if count >= MOST_ATTACKERS then return end
    if not busy(creature) and not protection(creature) then
      signal.emit("roused", creature)
      creature.combat_foe, count = player, count + 1
      player:send(mud.fmt('{red}%s attacks you!{/}', text.subject(creature)))
      announce(room, text.subject(creature) .. " attacks " .. player.name .. "!", player)
      if not player.combat_foe then face(player, creature) end
    end
  end
end

signal.on("entered", function(player, room)
  local hostile = room:things_with("aggressive")
  if not hostile then return end
  pulse.start(room)
  ambush(player, room, hostile)
end)

signal.on("pulse", function(room)
  local hostile = room:things_with("aggressive")
  local players = hostile and room:players()
  if players and players[1] then ambush(players[math.random(#players)], room, hostile) end
end)

signal.on("barred", function(who)
  if who.is_player then return who.combat_foe and settle(who) and 'You are in a fight! Try "flee".' end
  return busy(who) and "It is in a fight."
end)

signal.on("details", function(who, lines)
  if not (who.creature and tonumber(who.hp) and (who.max_hp or who.hit_dice)) then return end
  if not busy(who) then signal.emit("roused", who) end
  lines[#lines + 1] = text.subject(who) .. " is " .. condition(who) .. "."
end)

signal.on("detained", function(player)
  return player.combat_foe and settle(player) and 'You are in a fight! Try "flee" first.'
end)

mud.on("part", function(player, reason)
  if not player.combat_foe then return end
  if reason ~= "shutdown" and not player.guest then
    player.combat_lingers_until = mud.now() + LINGER_SECONDS
    return
  end
  disengage(player)
  player.combat_left_at = mud.now()
end)

signal.on("joined", function(player)
  if player.combat_slain_by then
    player:send(mud.fmt("{bold red}You were killed by %s, in the fight that you left.{/}", player.combat_slain_by))
    player.combat_slain_by = nil
  elseif player.combat_lingers_until and settle(player) then
    player:send("You are still in a fight!")
  end
end)

pages.add("Adventure", "kill", [[
kill <creature> (or attack, k): start a fight. It goes on by itself, a round at a time.
flee [direction]: try to run from it.
consider <creature>: weigh your chances first.]], { "attack", "k", "flee", "consider", "combat" })
