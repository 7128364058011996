-- Attributes, mana and moves, the four classes, and what a new character has.
local attributes = require("lib.rpg.attributes")
local carry = require("lib.util.carry")
local classes = require("lib.rpg.classes")
local common = require(".common")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local pools = require("lib.rpg.pools")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local transfer = require("lib.util.transfer")

local T, later = language.text, language.later

local OUTFIT_SECONDS = 600

pools.define("mana", { most = 100, per_level = 2 })
pools.define("moves", { most = 100, per_level = 3, code = "v", regain = function(who)
  return pools.most(who, "moves") / 8
end })

for _, attribute in ipairs({
  { "strength", later("It puts weight behind your blows."), { damage = 0.5 } },
  { "intelligence", later("It feeds your magic, and speeds your learning."), { max_mana = "3%", practice_gain = 1 } },
  { "wisdom", later("It restores your magic, and wards off that of others."), { mana_regain = "5%", saving = 1 } },
  { "dexterity", later("It guides your blows, and spoils your foe's."), { hit_chance = 1, evasion = 1 } },
  { "constitution", later("It keeps you on your feet."), { max_hp = "2%", max_moves = "2%" } },
  { "charisma", later("It softens shopkeepers."), { price = "-1%" } },
}) do
  attributes.define(attribute[1], {
    desc = attribute[2], modifiers = attribute[3], base = 13, least = 3, most = 25, trainable = 5,
  })
end

-- A kit is worth nothing and melts when it is dropped, since "outfit" replaces it.
for id, fields in pairs({
  sword = { name = "a plain short sword", weapon = "1d6+2", attack = "slash", category = "weapon" },
  mace = { name = "a plain mace", weapon = "1d6+2", attack = "pound", category = "weapon" },
  dagger = { name = "a plain dagger", weapon = "1d4+3", attack = "pierce", category = "weapon" },
  jerkin = { name = "a padded jerkin", wear = "body", armor = 4, category = "armor" },
  pebble = { name = "a shining pebble", aliases = "light", light = true, category = "light" },
  bread = { name = "a heel of bread", food = true, heals = 5, category = "food" },
}) do
  fields.melts, fields.diku_kit = true, true
  mud.thing("lib/diku/" .. id, fields)
end

---Reads levels and the skills that come at each.
---@param levels table<integer, string> names with commas between
---@return table<string, integer>
local function by_name(levels)
  local granted = {}
  for level, names in pairs(levels) do
    for name in names:gmatch("[^, ][^,]*") do
      granted[name] = level
    end
  end
  return granted
end

---@param name string
---@param weapon string
---@param fields table
local function class(name, weapon, fields)
  fields.skills, fields.gold = by_name(fields.skills), 50
  fields.equipment = { "lib/diku/" .. weapon, "lib/diku/jerkin" }
  fields.carries = { "lib/diku/pebble", "lib/diku/bread" }
  classes.define(name, fields)
end

class("warrior", "sword", {
  desc = later("Hits hardest, and lasts longest."),
  attributes = { strength = 3, constitution = 1 }, modifiers = { max_hp = 20 }, growth = { max_hp = 6, damage = 0.2 },
  skills = {
    "kick, parry", "bash", "rescue", "enhanced damage", "second attack", "fast healing", [8] = "dirt kicking",
    [9] = "track", [11] = "disarm", [13] = "dodge", [15] = "trip", [17] = "berserk", [20] = "third attack",
  },
})
class("thief", "dagger", {
  desc = later("Strikes from hiding, and goes where doors say no."),
  attributes = { dexterity = 3, strength = 1 }, modifiers = { max_hp = 17 }, growth = { max_hp = 4 },
  skills = {
    "backstab, sneak, dodge", "pick lock", "hide, steal", "trip", "track", "dirt kicking", [9] = "second attack",
    [12] = "kick", [14] = "disarm", [16] = "parry", [19] = "enhanced damage", [27] = "third attack",
  },
})
class("cleric", "mace", {
  desc = later("Heals and protects, and can hold a line."),
  attributes = { wisdom = 3, constitution = 1 }, modifiers = { max_hp = 16 }, growth = { max_hp = 3, max_mana = 4 },
  skills = {
    "cure light, armor, cause light", "create food, create water", "detect alignment, detect poison, refresh",
    "bless, cure blindness", "continual light, meditation", "cure serious, detect invisibility",
    "cause serious, blindness", "protection from evil, protection from good", "remove poison, earthquake",
    "word of recall, summon", "cure critical, sense life", "dispel evil, dispel good, waterwalk",
    "cause critical, cure disease", "call lightning, create spring", "remove curse, group armor",
    "sanctuary, second attack", "flamestrike, calm", "heal, curse", "control weather, fly", "harm, dispel magic",
    [22] = "frenzy, group heal", [24] = "group recall", [26] = "animate dead", [30] = "holy word",
  },
})
class("magic user", "dagger", {
  desc = later("Frail at first, and in the end the most dangerous."),
  attributes = { intelligence = 3, wisdom = 1 }, modifiers = { max_hp = 13 }, growth = { max_hp = 1, max_mana = 7 },
  skills = {
    "magic missile, armor, detect magic", "detect invisibility, infravision", "chill touch, continual light",
    "invisibility, meditation", "burning hands, faerie fire", "strength, refresh", "sleep, locate object",
    "shocking grasp, blindness", "fly, identify", "lightning bolt, weaken", "shield, teleport",
    "poison, detect hidden", "color spray, word of recall", "enchant weapon, curse", "charm person, dispel magic",
    "fireball, enchant armor", "energy drain, cancellation", "haste, slow", "pass door, water breathing",
    "stone skin, gate", [22] = "mass invis, second attack", [25] = "acid blast", [28] = "chain lightning",
  },
})

signal.on("created", function(player)
  player.prompt_format = player.prompt_format or "%h/%H hp %m/%M mana %v/%V moves"
  signal.emit("vitals", player)
  player:send(T('Type "help newcomer" to learn the ways of this world.'))
end)

mud.command("outfit", function(player)
  local own = player.is_player and classes.of(player)
  if not own then return player:send(T("You have no class, so there is no kit for you.")) end
  if mud.now() < (player.diku_outfit_at or 0) then return player:send(T("You had a kit only just now.")) end
  local held = {}
  for _, thing in ipairs(player:things_with("melts", 100) or {}) do
    held[thing.definition] = true
  end
  local given = false
  for _, entry in ipairs(own.kit) do
    if not held[entry.id] then
      player:send(T("You are given $a(thing).", transfer.make(player, entry.id)))
      given = true
    end
  end
  if not given then return player:send(T("You have all of your kit.")) end
  player.diku_outfit_at = mud.now() + OUTFIT_SECONDS
end)

-- The kit stays with the dead, who need a light and a weapon to go back for the rest. Left behind, it would keep
-- a corpse for ever, since "outfit" is easier than fetching it.
rules.after("die", function(death)
  local player = death.actor
  local corpses = player.is_player and death.room and death.room:things_with("rots_at")
  local corpse = corpses and corpses[#corpses]
  local kit = corpse and corpse.owner == player and corpse:things_with("diku_kit")
  if not kit then return end
  for _, thing in ipairs(kit) do
    carry.move(thing, player)
  end
  player:send(corpse:thing_count() > 0 and T('Your first kit has come with you. Type "wear all".')
    or T('You had only your first kit, and that has come with you after all. Type "wear all".'))
end)

rules.before("train", function(action)
  if not (mud.game().train_anywhere or common.with(action.actor.location, "trains")[1]) then
    return false, T("You need a trainer for that. Look for one in a guild.")
  end
end)

-- Each kill moves the killer a little way towards the opposite of the victim.
signal.on("killed", function(victim, _, victors)
  for _, player in ipairs(victors) do
    local own = common.alignment(player)
    local shift = (-common.alignment(victim) - own) / 20
    if math.abs(shift) >= 1 then
      player.alignment = math.floor(own + shift + 0.5)
      stats.changed(player)
    end
  end
end)

local LEANINGS = { good = later("good"), neutral = later("neutral"), evil = later("evil") }

signal.on("score", function(player, lines)
  lines[#lines + 1] = T("Your alignment is $number, which is $leaning. Your armor is $armor.",
    common.alignment(player), T(LEANINGS[common.leaning(player)]), math.floor(stats.get(player, "armor")))
end)

pages.add("Adventure", "newcomer", T([[
"consider" a creature before you "kill" it, and "loot" it afterwards. One of your own level is a fair fight.
"wimpy 10" has you flee at 10 hit points. "rest" or "sleep" between fights, and "stand" to go on.
"skills" and "spells" list what you know. "practice" and "train" with the master of a guild.
"recall" brings you home from anywhere. "outfit" replaces the kit that you began with.
What you drop may be cleared away after a time.]]), { "outfit" })
pages.add("Adventure", "alignment", T([[
Killing the evil makes you good, and killing the good makes you evil. "score" shows where you stand.
Some things can be worn only by the good, the neutral or the evil, and some creatures attack one of those.]]))
