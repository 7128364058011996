-- What creatures do by their flags: help each other, bear grudges, pick fights and scavenge.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local common = require(".common")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local positions = require("lib.rpg.positions")
local pulse = require("lib.util.pulse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local later = language.later

local GRUDGE_SECONDS, MOST_GRUDGES = 3600, 10
local MOST_ATTACKERS, MOST_SCAVENGED = 5, 10
local HELP_CHANCE, SCAVENGE_CHANCE = 50, 5

---@param creature Entity
---@param player Player
---@return boolean
local function set_on(creature, player)
  return #foes.attackers(player) < MOST_ATTACKERS and fight.start(creature, player)
end

rules.after("attack", function(action)
  local creature, player = action.target, action.actor
  if not (mud.get(creature) and creature.remembers and player.is_player) then return end
  local kept, count = { [player.id] = mud.now() + GRUDGE_SECONDS }, 1
  for id, ends in pairs(creature.diku_grudges or {}) do
    if ends > mud.now() and not kept[id] and count < MOST_GRUDGES then kept[id], count = ends, count + 1 end
  end
  creature.diku_grudges = kept
end)

-- Death settles a grudge, so that a player can come back for their corpse.
rules.after("die", function(death)
  for _, creature in ipairs(death.actor.is_player and common.with(death.room, "diku_grudges") or {}) do
    creature.diku_grudges[death.actor.id] = nil
  end
end)

---@param creature Entity
local function pick_fight(creature)
  for _, player in ipairs(common.idle(creature) and common.players_seen(creature) or {}) do
    local grudge = creature.diku_grudges and (creature.diku_grudges[player.id] or 0) > mud.now()
    local hated = common.lists(creature.hates, common.leaning(player))
      or common.lists(creature.hates, "sleepers") and positions.of(player) == "sleeping"
    if (grudge or hated) and not fight.refusal(creature, player) then
      if grudge then act("$actor know[s] $target again.", creature, player) end
      if set_on(creature, player) then return end
    end
  end
end

---Whether a helper takes the side of another creature, by each word of its field helps.
local BONDS = {
  all = function() return true end,
  kind = function(helper, other) return helper.definition == other.definition end,
  race = function(helper, other) return helper.race ~= nil and helper.race == other.race end,
  alignment = function(helper, other) return common.leaning(helper) == common.leaning(other) end,
}

---@param helper Entity
---@param room Entity
local function help(helper, room)
  for _, other in ipairs(common.with(room, "combat_foe")) do
    local foe = not other.pet_owner and fight.foe(other)
    if foe and foe.is_player then
      if common.lists(helper.helps, "players") then return fight.start(helper, other) end
      for word, bound in pairs(BONDS) do
        if common.lists(helper.helps, word) and bound(helper, other) then return set_on(helper, foe) end
      end
    end
  end
end

---@param creature Entity
---@param room Entity
local function scavenge(creature, room)
  local best
  for _, thing in ipairs(common.with(room, "value")) do
    if carry.portable(thing) and (tonumber(thing.value) or 0) > (best and best.value or 0) then best = thing end
  end
  if not best or creature:thing_count() >= MOST_SCAVENGED then return end
  act("$actor pick[s] up $a(thing).", creature, best)
  carry.move(best, creature)
end

---@param room Entity
local function pick_fights(room)
  for _, field in ipairs({ "hates", "diku_grudges" }) do
    for _, creature in ipairs(common.with(room, field)) do
      pick_fight(creature)
    end
  end
end

signal.on("entered", function(_, room)
  if not room:things_with("creature", 1) then return end
  pulse.start(room)
  pick_fights(room)
end)

signal.on("pulse", function(room)
  pick_fights(room)
  for _, helper in ipairs(room:things_with("combat_foe", 1) and common.with(room, "helps") or {}) do
    if common.idle(helper) and common.chance(HELP_CHANCE) then help(helper, room) end
  end
  for _, creature in ipairs(common.with(room, "scavenges")) do
    -- What cannot be fought would never give it back.
    local fair = not (creature.peaceful or creature.shop or room.peaceful)
    if fair and common.chance(SCAVENGE_CHANCE) and common.idle(creature) then scavenge(creature, room) end
  end
end)

rules.before("move", function(step)
  local who = step.actor
  for _, guard in ipairs(who.is_player and not common.is_staff(who) and common.with(step.from, "guards") or {}) do
    local post = guard.guards
    local barred = type(post) == "table" and post.direction == step.direction and post.class ~= who.class
    if barred and (post.room or step.from.id) == step.from.id and rules.allows("notice", { actor = guard }) then
      return false, act.text(who, later("$guard bars your way."), guard)
    end
  end
end)
