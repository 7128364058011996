-- Who faces whom in a fight. Games use lib.util.fight.
--
-- Each fighting player has one timer. It plays their blows and those of the creatures that face them.
-- A creature has a timer of its own only while it faces another creature, and a player is there to see it.
local signal = require("lib.util.signal")

local foes = {}

local MOST_CREDITED = 10
local NONE = {}

---Returns the creatures that are attacking someone.
---@param who Entity
---@return Entity[]
function foes.attackers(who)
  local found = {}
  for _, creature in ipairs(who.location and who.location:things_with("combat_foe") or NONE) do
    if creature.combat_foe == who then found[#found + 1] = creature end
  end
  return found
end

---@param creature Entity
---@return boolean
function foes.busy(creature)
  local foe = creature.combat_foe
  return foe ~= nil and foe.location == creature.location and foe.combat_foe ~= nil
end

---@param who Entity
---@param foe Entity
function foes.face(who, foe)
  local before = who.combat_foe
  if not who.is_player then
    if not foes.busy(who) then signal.emit("roused", who) end
    who.combat_foe = foe
    local has_timer = before and not before.is_player
    if not (foe.is_player or has_timer) then who:every(mud.game().round_seconds, "combat_turn") end
    return
  end
  who.combat_foe = foe
  if not before then who:every(mud.game().round_seconds, "combat_round") end
  signal.emit("vitals", who)
  who:reprompt()
end

---Takes a player out of the fight.
---@param player Player
function foes.disengage(player)
  for _, creature in ipairs(foes.attackers(player)) do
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
function foes.present(player)
  return player.session ~= nil or mud.now() < (player.combat_lingers_until or 0)
end

---Keeps a player facing a foe who is still there, or ends the fight.
---@param player Player
---@return Entity? foe
function foes.settle(player)
  local foe = player.combat_foe
  local there = foe and foe.location == player.location and (not foe.is_player or foes.present(foe) and foe.combat_foe)
  foe = foes.present(player) and (there and foe or foes.attackers(player)[1]) or nil
  if foe then player.combat_foe = foe else foes.disengage(player) end
  return foe
end

---Has a creature remember that a player is owed a share of the credit for it.
---@param creature Entity
---@param player Entity
function foes.credit(creature, player)
  if creature.is_player or not player.is_player then return end
  creature.combat_credit = creature.combat_credit or {}
  for _, id in ipairs(creature.combat_credit) do
    if id == player.id then return end
  end
  table.insert(creature.combat_credit, player.id)
  if #creature.combat_credit > MOST_CREDITED then table.remove(creature.combat_credit, 1) end
end

---Has a foe answer an attack, unless it is fighting already.
---@param foe Entity
---@param attacker Entity
function foes.provoke(foe, attacker)
  local engaged = foe.combat_foe and (foe.is_player or foes.busy(foe))
  if not engaged then foes.face(foe, attacker) end
  foes.credit(foe, attacker)
end

---Returns the players who share in a kill: the killer, and those who helped and are still there.
---@param victim Entity
---@param killer Entity
---@return Player[]
function foes.victors(victim, killer)
  if victim.is_player then return {} end
  local victors = { killer.is_player and killer or nil }
  for _, helper in ipairs(victim.combat_credit or NONE) do
    local player = mud.get(helper)
    if player and player ~= killer and player.session and player.location == victim.location then
      victors[#victors + 1] = player
    end
  end
  return victors
end

return foes
