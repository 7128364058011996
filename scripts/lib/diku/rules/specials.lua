-- Special procedures, which a creature names in its field special. They run only in a room with a player.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local data = require("lib.rpg.effects.data")
local daylight = require("lib.rpg.daylight")
local directions = require("lib.util.directions")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")
local vitals = require("lib.util.vitals")
local common = require(".common")

local T, later = language.text, language.later

local specials = {}

local MOST_SWEPT = 20
local NONE = {}

---@alias Special { chance: number?, fight: fun(self: Entity, foe: Entity)?, idle: fun(self: Entity, room: Entity)? }

---@type table<string, Special>
local defined = {}

---Defines a procedure, or replaces one. fight is called in each round, and idle at each pulse, by its chance.
---@param name string
---@param special Special
function specials.define(name, special)
  shape(("the special %q"):format(name), special, { chance = "number", fight = "function", idle = "function" })
  defined[name] = special
end

---@param name string
---@return boolean
function specials.exists(name)
  return defined[name] ~= nil
end

---Calls one part of a creature's procedure, if it has that part and its chance comes up.
local function run(creature, part, argument)
  local special = defined[creature.special]
  if not special then return data.warn(creature, hint.unknown("special", creature.special, defined)) end
  if special[part] and common.chance(special.chance or 100) then special[part](creature, argument) end
end

local thing_kind = mud.extend("mud/thing")

function thing_kind:diku_special()
  local foe = fight.foe(self)
  if foe then run(self, "fight", foe) end
end

-- It waits for the round to end, so that the blow is over before a spell can kill.
rules.after("strike", function(blow)
  local creature = mud.get(blow.actor)
  if not (creature and creature.special) or creature.is_player or creature.diku_struck_at == mud.now() then return end
  creature.diku_struck_at = mud.now()
  creature:after(0, "diku_special")
end)

signal.on("pulse", function(room)
  for _, creature in ipairs(common.with(room, "special")) do
    if common.idle(creature) and creature.location == room then run(creature, "idle", room) end
  end
end)

---Defines one that casts at its foe: any of the last four spells that its level allows.
---@param name string
---@param chance number
---@param spells string each with the level that it takes, as in "1 curse, 9 harm"
local function caster(name, chance, spells)
  specials.define(name, { chance = chance, fight = function(self, foe)
    local known = {}
    for level, spell in spells:gmatch("(%d+) ([%a ]+)") do
      if tonumber(level) <= vitals.level(self) then known[#known + 1] = spell end
    end
    local silenced = self.location.no_magic or common.has(self, "silence")
    if known[1] and not silenced then skills.cast(self, known[math.random(math.max(1, #known - 3), #known)], foe) end
  end })
end

caster("mage", 30, [[1 magic missile, 3 chill touch, 6 burning hands, 8 blindness, 10 shocking grasp,
  12 lightning bolt, 14 weaken, 16 color spray, 19 energy drain, 22 fireball, 26 dispel magic, 30 acid blast]])
caster("cleric", 30, [[1 cause light, 5 blindness, 7 cause serious, 10 earthquake, 12 cause critical, 15 curse,
  17 flamestrike, 21 harm, 25 dispel magic]])
caster("undead", 30, "1 chill touch, 3 curse, 6 weaken, 9 blindness, 12 poison, 15 energy drain, 20 harm, 25 plague")
caster("judge", 30, "1 high explosive")
caster("dragon", 25, "1 fire breath, 1 frost breath, 1 acid breath, 1 lightning breath")
for _, kind in ipairs({ "acid", "fire", "frost", "gas", "lightning" }) do
  caster(kind .. " breath", 25, "1 " .. kind .. " breath")
end

specials.define("poison", { chance = 20, fight = function(self, foe)
  act("$actor sink[s] $their(actor) fangs into $target!", self, foe)
  effects.add(foe, "poison", { by = self, power = vitals.level(self) })
end })

local BLESSINGS = { "cure blindness", "remove poison", "cure light", "armor", "bless", "refresh" }

specials.define("adept", { chance = 50, idle = function(self)
  local players = common.players_seen(self)
  local player = players[1] and players[math.random(#players)]
  for _, spell in ipairs(player and vitals.level(player) <= 10 and BLESSINGS or NONE) do
    local has_it = (spell == "armor" or spell == "bless") and common.has(player, spell)
    if not has_it and skills.cast(self, spell, player) then return end
  end
end })

specials.define("thief", { chance = 10, idle = function(self)
  local player = common.players_seen(self)[1]
  local amount = player and not common.is_staff(player) and math.floor(vitals.gold(player) / 20) or 0
  if amount == 0 then return end
  if rules.allows("notice", { actor = player }) and common.chance(50) then
    return act("$actor [are|is] caught with a hand in $whose(target) pocket!", self, player)
  end
  vitals.pay(player, -amount)
  vitals.pay(self, amount)
end })

---Has a creature attack a player whom a script has marked as a killer or a thief, and reports whether it did.
---@param self Entity
---@return boolean
local function arrest(self)
  for _, player in ipairs(common.players_seen(self)) do
    if (player.killer == true or player.thief == true) and not fight.refusal(self, player) then
      self:say(T("Stand where you are, outlaw!"))
      return fight.start(self, player)
    end
  end
  return false
end

rules.after("die", function(death)
  local who = death.actor
  if who.is_player and (who.killer or who.thief) then who.killer, who.thief = nil, nil end
end)

specials.define("executioner", { idle = arrest })

specials.define("guard", { idle = function(self, room)
  if arrest(self) then return end
  for _, list in ipairs({ common.with(room, "combat_foe"), common.players_seen(self) }) do
    for _, one in ipairs(list) do
      local foe = fight.foe(one)
      if foe and common.leaning(one) == "evil" and common.leaning(foe) ~= "evil" and not fight.refusal(self, one) then
        self:say(T("Not on my watch!"))
        return fight.start(self, one)
      end
    end
  end
end })

specials.define("fido", { chance = 50, idle = function(self, room)
  for _, corpse in ipairs(common.with(room, "rots_at")) do
    if corpse:is_a("lib/corpse") and not corpse.owner then
      act("$actor gulp[s] down $corpse.", self, corpse)
      for _, thing in ipairs(corpse:things()) do
        if not carry.cluttered(room) then carry.move(thing, room) end
      end
      return corpse:destroy()
    end
  end
end })

specials.define("janitor", { chance = 30, idle = function(self, room)
  for _, thing in ipairs(common.with(room, "category")) do
    local cheap = (tonumber(thing.value) or 0) < 10 and thing.category ~= "key" and thing.category ~= "money"
    if carry.portable(thing) and thing:thing_count() == 0 and (cheap or thing.category == "trash") then
      act("$actor sweep[s] up $a(thing).", self, thing)
      if self:thing_count() >= MOST_SWEPT then return thing:destroy() end
      return carry.move(thing, self)
    end
  end
end })

local CIVILITIES = {
  later("A fine town, is it not?"), later("I trust that I can count on your vote."), later("Mind how you go."),
}

-- He never locks a gate, so nobody is shut out for the night.
specials.define("mayor", { chance = 25, idle = function(self, room)
  local night = daylight.is_night()
  for _, way in ipairs(directions.of(room)) do
    local door = room.doors and room.doors[way]
    if door and mud.fit("gate", door) > 0 and not door.locked and (door.closed == true) ~= night then
      act(night and later("$actor shut[s] $gate for the night.") or later("$actor open[s] $gate for the day."),
        self, door.name)
      return signal.emit("reset_door", room, way, night and "closed" or "open", true)
    end
  end
  if common.chance(25) then self:say(T(CIVILITIES[math.random(#CIVILITIES)])) end
end })

return specials
