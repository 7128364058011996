-- The timed effects. Most are also a spell of the same name, which rules/spells defines from this list.
local act = require("lib.util.act")
local amounts = require("lib.rpg.attributes.amounts")
local common = require(".common")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local fighting = require(".fighting")
local groups = require("lib.rpg.groups")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local positions = require("lib.rpg.positions")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T, later = language.text, language.later

---The mana that each effect costs as a spell, and what its help page says.
---@type table<string, { mana: integer, desc: string|function|nil, harmful: boolean? }>
local spells = {}

local function long(power) return 600 + 30 * power end
local function brief(power) return 120 + 8 * power end
local function fleeting(power) return 30 + 3 * power end

---@param name string
---@param mana integer
---@param start string
---@param fields table
local function magic(name, mana, start, fields)
  fields.start, fields.tags = start, { "magic", fields.tags }
  fields.seconds = fields.seconds or fields.harmful and fleeting or long
  local on_finish = fields.on_finish
  function fields.on_finish(who)
    if not fields.finish then who:send(T("The spell of $name wears off.", T(name))) end
    if on_finish then on_finish(who) end
  end
  effects.define(name, fields)
  local changes = amounts.describe(type(fields.modifiers) == "function" and fields.modifiers(1) or fields.modifiers)
  local desc = fields.desc or changes and function() return T("For a while, it gives: $changes.", changes) end
  spells[name] = { mana = mana, desc = desc, harmful = fields.harmful }
end

---Returns modifiers that grow by one for each so many levels of power.
local function growing(stat, first, levels)
  return function(power) return { [stat] = first + math.floor(power / levels) } end
end

local WARDED, KEEN = later("The air thickens around you."), later("Your senses sharpen.")
local GIFTED = later("You feel more than you were.")

magic("armor", 12, WARDED, { modifiers = { armor = 20 } })
magic("shield", 15, WARDED, { modifiers = { armor = 20 } })
magic("stone skin", 25, later("Your skin grows hard and grey."), { modifiers = { armor = 40 } })
magic("dragonskin", 25, later("Scales creep over your skin."), { modifiers = { armor = 30 } })
magic("bless", 10, later("You feel watched over."), { modifiers = { hit_chance = 5, saving = 5 } })
magic("valiance", 15, GIFTED, { modifiers = { saving = 15 } })
magic("sanctuary", 70, later("A pale light closes around $actor."), {
  seconds = brief, modifiers = { damage_taken = "-50%" },
})
magic("protection from evil", 15, WARDED, { desc = later("The evil do you a quarter less harm.") })
magic("protection from good", 15, WARDED, { desc = later("The good do you a quarter less harm.") })
magic("strength", 20, later("Your muscles swell."), { modifiers = growing("strength", 2, 12) })
magic("dragon wit", 20, GIFTED, { modifiers = growing("intelligence", 2, 12) })
magic("sagacity", 20, GIFTED, { modifiers = growing("wisdom", 2, 12) })
magic("slink", 20, GIFTED, { modifiers = growing("dexterity", 2, 12) })
magic("trollish vigor", 20, GIFTED, { modifiers = growing("constitution", 2, 12) })
magic("elven beauty", 20, GIFTED, { modifiers = growing("charisma", 2, 12) })
magic("haste", 35, later("The world slows around you."), { seconds = brief, modifiers = { blows = 1, dexterity = 2 } })
magic("frenzy", 30, later("A red joy fills you."), {
  seconds = brief, modifiers = { damage = "25%", hit_chance = 5, armor = -20 },
})
magic("regeneration", 30, GIFTED, { modifiers = { healing = "100%" } })
magic("detect alignment", 5, KEEN, { desc = later("You see who is good, and who is evil.") })
magic("detect magic", 5, KEEN, { desc = later("You see which things are magical.") })
magic("detect poison", 5, KEEN, { desc = later("You see which food and drink is tainted.") })
magic("detect invisibility", 8, KEEN, { sees_invisible = true, desc = later("You see the invisible.") })
magic("detect hidden", 8, KEEN, { desc = later("You see those who hide.") })
magic("sense life", 8, KEEN, { desc = later("You see those who hide.") })
magic("true sight", 40, KEEN, { sees_invisible = true, desc = later("Nothing is hidden from you, even in the dark.") })
magic("infravision", 8, KEEN, { desc = later("You see in the dark.") })
magic("invisibility", 15, later("$actor fade[s] from sight."), {
  invisible = true, ends_on = "attack", finish = later("$actor come[s] back into sight."),
  desc = later("Few can see you, until you attack."),
})
magic("fly", 15, later("$actor rise[s] off the ground."), { desc = later("You cross air and water, and hardly tire.") })
magic("waterwalk", 15, later("Your feet feel light."), { desc = later("You need no boat.") })
magic("water breathing", 15, later("Your lungs feel cool."), { desc = later("You can go under water.") })
magic("pass door", 25, later("$actor grow[s] thin as mist."), {
  seconds = brief, desc = later("You walk through any door that could be picked."),
})
for _, name in ipairs({ "fire shield", "ice shield", "shock shield" }) do
  magic(name, 50, WARDED, { seconds = brief, modifiers = { damage_taken = "-15%" } })
end

local OTHER_SEX = { he = "she", she = "he" }
local function change_sex(who) who.pronouns = OTHER_SEX[who.pronouns] or who.pronouns end

magic("change sex", 15, later("You feel unlike yourself."), {
  seconds = brief, on_start = change_sex, on_finish = change_sex, desc = later("He is she, and she is he."),
})

magic("blindness", 15, later("$actor [are|is] struck blind."), {
  harmful = true, blind = true, modifiers = { hit_chance = -20, evasion = -10 },
})
magic("curse", 20, later("A shadow settles on $actor."), {
  harmful = true, seconds = brief, modifiers = { hit_chance = -5, saving = -10 },
})
magic("poison", 15, later("$actor turn[s] a sickly green."), {
  harmful = true, every = 10, damage = function(power) return 1 + power / 6 end,
  modifiers = { strength = -2, healing = "-75%" }, tick = later("The poison burns in you."),
  finish = later("The poison has run its course."),
})
magic("plague", 25, later("Sores break out on $actor."), {
  harmful = true, every = 10, kind = "disease", damage = function(power) return 1 + power / 4 end,
  modifiers = { strength = -4, healing = "-75%" }, tick = later("You shake with fever."),
})
magic("weaken", 15, later("$actor sag[s]."), { harmful = true, modifiers = { strength = -4 } })
magic("slow", 25, later("$actor [are|is] slowed."), {
  harmful = true, modifiers = { hit_chance = -15, dexterity = -4 },
})
magic("faerie fire", 8, later("A rosy glow outlines $actor."), { harmful = true, modifiers = { evasion = -12 } })
magic("blazebane", 15, later("$actor look[s] brittle."), { harmful = true, modifiers = { saving = -20 } })
magic("silence", 20, later("$actor [are|is] struck dumb."), { harmful = true, mute = true })
magic("sleep", 20, later("$actor [are|is] overcome by sleep."), {
  harmful = true, desc = later("Only an attack will wake you before it ends."),
  on_start = function(who) positions.set(who, "sleeping") end,
  on_finish = function(who)
    if not who.is_player then positions.set(who, "standing") end
  end,
})

effects.define("sneak", { seconds = long, sneaks = true, look = false, desc = later("You come and go unannounced.") })
effects.define("hide", { ends_on = "move attack", look = false, desc = later("Few can see you, until you move.") })
effects.define("berserk", { seconds = fleeting, modifiers = { damage = "25%", evasion = -10 }, stacking = "refuse" })
effects.define("off balance", {
  harmful = true, tags = "bash", seconds = 2.5, modifiers = { hit_chance = -40 }, refuses = "flee",
  refusal = later("You have yet to find your feet."),
})
effects.define("disarmed", { harmful = true, seconds = 6, modifiers = { damage = "-50%" } })
effects.define("dirt in the eyes", { harmful = true, seconds = 6, modifiers = { hit_chance = -25 } })

rules.before("affect", function(action)
  local who, by = action.actor, action.by
  local resisted = by and by ~= who and (spells[action.effect] or {}).harmful and not by.is_room
    and (type(who.resists) == "table" and who.resists.magic == 100 or fighting.saves(who, action.power))
  if resisted then return false, act.text(by, later("$target shrug[s] it off."), who) end
end)

-- These are no attacks, but they can do a player an ill turn.
local MEDDLING = { ["change sex"] = true, frenzy = true }

rules.before("cast", function(use)
  local who, target = use.actor, use.target
  local meddles = MEDDLING[use.skill] and who.is_player and target.is_player and target ~= who
  if meddles and not (mud.game().players_fight or groups.together(who, target)) then
    return false, T("That spell is only for yourself and your group.")
  end
end)

rules.before("position", function(change)
  if not change.startled and change.from == "sleeping" and common.has(change.target, "sleep") then
    return false, T("That is no natural sleep. It must wear off.")
  end
end)

rules.after("position", function(change)
  if change.startled then effects.remove(change.target, "sleep") end
end)

rules.before("see", function(action)
  local viewer, target = action.actor, action.target
  if not (target.effects or target.effects_added or target.is_player) or target.is_room then return end
  if not effects.has(target, "hide") or fight.foe(target) then return end
  if not common.has(viewer, "detect hidden", "sense life", "true sight") then return false end
end)

-- Creatures know their own haunts, and their scripts must work by night.
signal.on("sees_in_dark", function(viewer)
  return not viewer.is_player or common.has(viewer, "infravision", "true sight")
end)

signal.on("passes_door", function(who, door)
  return not door.pickproof and common.has(who, "pass door")
end)

local AURAS = { good = later("golden aura"), evil = later("red aura") }

marks.add(function(one, viewer)
  local aura = one.alignment and AURAS[common.leaning(one)]
  return aura and common.has(viewer, "detect alignment") and T(aura)
end)

for name, mark in pairs({ sanctuary = later("shining"), invisibility = later("invisible") }) do
  marks.add(function(one)
    return (one.effects or one.effects_added) and effects.has(one, name) and T(mark)
  end)
end

return spells
