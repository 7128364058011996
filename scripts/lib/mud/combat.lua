-- Fighting, in rounds.
if require("lib.mud") ~= "on" then return end

local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local pulse = require("lib.util.pulse")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

mud.game({ round_seconds = 2, players_fight = false })

local MOST_ATTACKERS = 5
local LINGER_SECONDS = 120

stats.define("flee_chance", { base = 75, least = 0, most = 100 })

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

---Plays someone's blows for a round, and reports whether the foe was killed.
---@param who Entity
---@param foe Entity
---@return boolean
local function strike(who, foe)
  for _ = 1, stats.get(who, "blows") do
    -- A rule may have killed either, or sent them away.
    if not mud.get(who) or who.combat_foe ~= foe or foe.location ~= who.location then return false end
    if fight.strike(who, foe) then return true end
  end
  return false
end

---Has a creature run from its foe, if it has one, and reports whether it got away.
---@param creature Entity
---@param foe Entity?
---@return boolean
local function bolt(creature, foe)
  local flight = { actor = creature }
  if foe and rules.allows("flee", flight) then
    creature.combat_foe = nil
    if run_away(creature) then
      foe:send(T("$creature has fled!", creature))
      rules.done("flee", flight)
      return true
    end
    creature.combat_foe = foe
  end
  return false
end

---Has a creature strike or run, and reports whether its foe was killed.
---@param creature Entity
---@param foe Entity
---@return boolean
local function take_turn(creature, foe)
  local afraid = creature.flees and vitals.hp(creature) < vitals.max_hp(creature) / 4
  return not (afraid and bolt(creature, foe)) and strike(creature, foe)
end

---Lets the creatures that face a player strike, and reports whether the player lives.
---@param player Player
---@return boolean
local function suffer(player)
  for _, creature in ipairs(foes.attackers(player)) do
    if mud.get(creature) and creature.combat_foe == player and take_turn(creature, player) then return false end
  end
  return true
end

local player_kind, thing_kind = mud.extend("mud/player"), mud.extend("mud/thing")

function player_kind:combat_round()
  local foe = foes.settle(self)
  if not foe then return end
  foes.provoke(foe, self)
  strike(self, foe)
  if suffer(self) then foes.settle(self) end
  self:reprompt()
end

function thing_kind:combat_turn()
  local foe, room = self.combat_foe, self.location
  if foe and not foe.is_player then
    if foe.location == room and room and room:player_count() > 0 then
      foes.provoke(foe, self)
      return take_turn(self, foe)
    end
    self.combat_foe = nil
  end
  self:cancel("combat_turn")
end

---@param costly boolean
---@return Slot
local function foe_slot(costly)
  return {
    where = "here", costly = costly, cannot = T("You can't fight that."),
    suits = function(one) return one.creature or one.is_player and mud.game().players_fight end,
    prefer = function(one, player) return not fight.refusal(player, one) end,
  }
end

local to_kill = parse.grammar({ verb = "kill", "<foe>", "<foe> with <weapon>", foe = foe_slot(true) })
local to_consider = parse.grammar({ verb = "consider", "<foe>", foe = foe_slot(false) })

mud.command("kill <creature>", function(player, args)
  local found = to_kill(player, args.creature)
  if not found then return end
  local foe, fresh = found.foe, not player.combat_foe
  if foe == player then return player:send(T("You think better of it.")) end
  local reason = fight.refusal(player, foe)
  if reason then return player:send(reason) end
  if foe == player.combat_foe then return player:send(T("You are doing your best.")) end
  if not fight.start(player, foe) then return end
  if not player.is_player then return end
  -- Neither changing foes, nor breaking off and coming back, earns an extra blow.
  local rested = mud.now() - (player.combat_left_at or 0) >= mud.game().round_seconds
  if fresh and rested then player:combat_round() end
end)
text.shorthand("attack", "kill")
text.shorthand("k", "kill")

---@param player Player
---@param args { direction: string? }
local function flee(player, args)
  if not player.is_player then
    bolt(player, fight.foe(player))
    return
  end
  local foe = player.combat_foe and foes.settle(player)
  if not foe then return player:send(T("You are not fighting.")) end
  local flight = { actor = player }
  if not rules.permits("flee", flight) then return end
  if math.random() >= stats.get(player, "flee_chance") / 100 then
    player:send(T("You try to flee, but stumble!"))
    if suffer(player) then foes.settle(player) end
    return
  end
  local facing = foes.attackers(player)
  player:send(T("You turn and run!"))
  foes.disengage(player)
  player.combat_left_at = mud.now()
  if run_away(player, args.direction and directions.expand(mud.lower(args.direction))) then
    return rules.done("flee", flight)
  end
  player:send(T("There is no way out!"))
  for _, creature in ipairs(facing) do
    creature.combat_foe = player
  end
  foes.face(player, foe)
  suffer(player)
end

mud.command("flee", flee)
mud.command("flee <direction>", flee)

local ODDS = {
  later("$foe would be an easy fight."), later("$foe would be a fair fight."), later("$foe would be a hard fight."),
  later("$foe would be the end of you."),
}

mud.command("consider <creature>", function(player, args)
  local found = to_consider(player, args.creature)
  if not found then return end
  local foe = found.foe
  local gap = vitals.level(foe) - vitals.level(player)
  local odds = ODDS[gap < 0 and 1 or gap <= 1 and 2 or gap <= 3 and 3 or 4]
  local reason = foe.location and (foe ~= player or not mud.game().players_fight) and fight.refusal(player, foe)
  player:send(reason or T(odds, foe))
end)

---Has the idle aggressive creatures in a room set on a player.
---@param player Player
---@param hostile Entity[]
local function ambush(player, hostile)
  local count = #foes.attackers(player)
  for _, creature in ipairs(hostile) do
    if count >= MOST_ATTACKERS then return end
    local ready = creature.creature and not foes.busy(creature) and not sight.hidden_from(creature, player)
    if ready and fight.start(creature, player) then count = count + 1 end
  end
end

signal.on("entered", function(player, room)
  local hostile = room:things_with("aggressive")
  if not hostile then return end
  pulse.start(room)
  ambush(player, hostile)
end)

signal.on("pulse", function(room)
  local hostile = room:things_with("aggressive")
  local players = hostile and room:players()
  if players and players[1] then ambush(players[math.random(#players)], hostile) end
end)

signal.on("barred", function(who)
  if who.is_player then return who.combat_foe and foes.settle(who) and T('You are in a fight! Try "flee".') end
  return foes.busy(who) and T("It is in a fight.")
end)

signal.on("details", function(who, lines)
  if not (who.creature and tonumber(who.hp) and (who.max_hp or who.hit_dice)) then return end
  if not foes.busy(who) then signal.emit("roused", who) end
  lines[#lines + 1] = T("$creature is $condition.", who, fight.condition(who))
end)

signal.on("detained", function(player)
  return player.combat_foe and foes.settle(player) and T('You are in a fight! Try "flee" first.')
end)

mud.on("part", function(player, reason)
  if not player.combat_foe then return end
  if reason ~= "shutdown" and not player.guest then
    player.combat_lingers_until = mud.now() + LINGER_SECONDS
    return
  end
  foes.disengage(player)
  player.combat_left_at = mud.now()
end)

signal.on("joined", function(player)
  if player.combat_slain_by then
    player:send(T("{bold red}You were killed by $killer, in the fight that you left.{/}", player.combat_slain_by))
    player.combat_slain_by = nil
  elseif player.combat_lingers_until and foes.settle(player) then
    player:send(T("You are still in a fight!"))
  end
end)

pages.add("Adventure", "kill", T([[
kill <creature> (or attack, k): start a fight. It goes on by itself, a round at a time.
flee [direction]: try to run from it.
consider <creature>: weigh your chances first.]]), { "attack", "k", "flee", "consider", "combat" })
