-- Gives triggers the spells, effects, attributes, followers, time and weather of the rules.
local book = require("lib.rpg.skills.book")
local classes = require("lib.rpg.classes")
local clock = require("lib.rpg.clock")
local common = require(".common")
local effects = require("lib.rpg.effects")
local follow = require("lib.rpg.follow")
local language = require("lib.util.language")
local paths = require("lib.rpg.paths")
local pools = require("lib.rpg.pools")
local positions = require("lib.rpg.positions")
local raw = require(".raw")
local skills = require("lib.rpg.skills")
local stats = require("lib.util.stats")
local systems = require("lib.diku.triggers.systems")
local text = require("lib.util.text")
local weather = require("lib.rpg.weather")

local later = language.later

local NONE = {}

for _, feature in ipairs({ "cast", "affect", "follow", "hunt", "values", "flags" }) do
  systems.lacking[feature] = nil
end

mud.on("load", function() systems.hour_seconds = clock.seconds(1) end)

-- The traits that are stats of the same name.
local STATS = {
  strength = true, dexterity = true, constitution = true, intelligence = true, wisdom = true, charisma = true,
  max_mana = true, max_moves = true,
}
local plain_get, plain_set = systems.get, systems.set

stats.source(function(who, name, add)
  if who.diku_gifts then add("a trigger", who.diku_gifts[name]) end
end)
stats.source(function(who, _, add) add("a trigger", 2 * (tonumber(who.hit_roll) or 0)) end, "hit_chance")
stats.source(function(who, _, add) add("a trigger", tonumber(who.damage_roll)) end, "damage")

function systems.get(who, trait)
  if not (who.is_player or who.creature) then return plain_get(who, trait) end
  if STATS[trait] then return stats.get(who, trait) end
  if trait == "mana" or trait == "moves" then return pools.get(who, trait) end
  return trait == "practices" and skills.practices(who) or plain_get(who, trait)
end

function systems.set(who, trait, value)
  if STATS[trait] then
    local change = value - stats.get(who, trait)
    who.diku_gifts = who.diku_gifts or {}
    who.diku_gifts[trait] = (who.diku_gifts[trait] or 0) + change
    stats.changed(who)
  elseif trait == "mana" or trait == "moves" then
    pools.add(who, trait, value - pools.get(who, trait))
  elseif trait == "practices" then
    skills.practices(who, value - skills.practices(who))
  elseif trait == "position" then
    positions.set(who, common.lists({ "sitting", "resting", "sleeping" }, value) and value or "standing")
  elseif trait == "class" then
    if classes.of({ class = value }) then classes.set(who, value) end
  else
    plain_set(who, trait, value)
  end
end

function systems.charmed(who)
  return who.pet_owner ~= nil
end

local OTHER_NAMES = {
  ["cure poison"] = "remove poison", ["giant strength"] = "strength", ["colour spray"] = "color spray",
  ["detect evil"] = "detect alignment", ["protection evil"] = "protection from evil", pick = "pick lock",
  ["protection good"] = "protection from good", fireshield = "fire shield", shockshield = "shock shield",
  iceshield = "ice shield", ["kindred strength"] = "strength", ["aqua breath"] = "water breathing",
}
local sorted

---Returns the skill that has a name, or else the first that starts so.
---@param name string
---@return string?
local function skill_named(name)
  name = OTHER_NAMES[name] or name
  if book.defined[name] or name == "" then return book.defined[name] and name end
  sorted = sorted or text.sorted_keys(book.defined)
  for _, known in ipairs(sorted) do
    if known:sub(1, #name) == name then return known end
  end
  return nil
end

function systems.skill(who, name, value)
  name = skill_named(name)
  if name and value then
    if value > 0 then skills.learn(who, name, value) else skills.forget(who, name) end
  end
  return name and skills.knows(who, name) or 0
end

function systems.has_spell(name)
  name = skill_named(name)
  return name ~= nil and book.defined[name].spell == true
end

function systems.cast(caster, spell, target)
  local name = skill_named(spell)
  local aim = book.defined[name].target
  -- A room or an object has no body for a spell to fall back on.
  if not (caster.is_player or caster.creature) and (aim == "text" or not target and aim ~= "foes") then return end
  if aim == "self" and target and not (target.is_player or target.creature) then return end
  -- One who cannot be fought, or is in a peaceful room, still does what its script says.
  local indirect = caster.peaceful or caster.shop or caster.location and caster.location.peaceful
  skills.cast(caster, name, target, { power = not caster.creature and 25 or nil, indirect = indirect and true or nil })
end

-- The stat behind each of dg_affect's properties, and how much of it one of the property is.
local PROPERTIES = {
  str = { "strength", 1 }, dex = { "dexterity", 1 }, con = { "constitution", 1 }, int = { "intelligence", 1 },
  wis = { "wisdom", 1 }, cha = { "charisma", 1 }, maxmana = { "max_mana", 1 }, maxhit = { "max_hp", 1 },
  maxmove = { "max_moves", 1 }, armor = { "armor", -1 }, hitroll = { "hit_chance", 2 }, damroll = { "damage", 1 },
  saving = { "saving", -2 },
}

-- An effect's power is above 0, so there is one for more of each stat and one for less.
for _, property in pairs(PROPERTIES) do
  local stat = property[1]
  for word, sign in pairs({ more = 1, less = -1 }) do
    effects.define(word .. " " .. stat:gsub("_", " "), {
      tags = "scripted", modifiers = function(power) return { [stat] = sign * power } end,
    })
  end
end

function systems.affect(who, name, amount, hours)
  local property, effect = PROPERTIES[name:match("^saving") or name], raw.AFFECTS[name]
  local seconds = hours * systems.hour_seconds
  if not amount then
    effects.remove(who, { "scripted", effect })
  elseif effect then
    effects.add(who, effect, { seconds = seconds })
  elseif property and amount ~= 0 then
    amount = amount * property[2]
    effect = (amount > 0 and "more " or "less ") .. property[1]:gsub("_", " ")
    effects.add(who, effect, { seconds = seconds, power = math.abs(amount) })
  end
end

-- Nothing softens the harm of a DG script.
stats.modify("damage_taken", "a script", function(_, _, hurt)
  return hurt and hurt.kind == "script" and hurt.amount or nil
end)

effects.define("stunned", {
  harmful = true, refuses = "any", refusal = later("You are too stunned to do that."),
  start = later("$actor [are|is] stunned."), finish = later("$actor come[s] round."),
})

function systems.stun(who)
  effects.add(who, "stunned", { seconds = systems.hour_seconds / 2 })
end

function systems.affected(who, spell)
  local name = raw.AFFECTS[spell] or skill_named(spell)
  return name ~= nil and not effects.mistake(name) and effects.list(who, name)[1] ~= nil
end

function systems.follow(who, leader)
  if follow.leader(who) then follow.stop(who) end
  if leader and leader ~= who then follow.start(who, leader) end
end

function systems.master(who)
  return who.pet_owner or follow.leader(who)
end

function systems.follower(who)
  return follow.followers(who)[1] or next(who.pet_flock or NONE)
end

function systems.hunt(who, prey)
  if who.creature and prey and prey ~= who then paths.hunt(who, prey) end
end

systems.raw = raw.field

function systems.time()
  local date = clock.date()
  return { hour = clock.hour(), day = date.day, month = date.month, year = date.year }
end

local SKIES = {
  clear = "sunny", cloudy = "cloudy", fog = "cloudy", rain = "rainy", snow = "rainy", storm = "lightning",
}

function systems.weather(room)
  return SKIES[weather.at(room)] or ""
end
