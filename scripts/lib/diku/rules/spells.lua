-- The spells that harm, heal, cure or leave an effect.
local affects = require(".affects")
local common = require(".common")
local effects = require("lib.rpg.effects")
local language = require("lib.util.language")
local skills = require("lib.rpg.skills")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

---@param name string
---@param mana integer
---@param fields table
local function spell(name, mana, fields)
  fields.spell, fields.cost = true, { mana = mana }
  skills.define(name, fields)
end

---Returns an amount that is so much and so much a level, up to a level, give or take a quarter.
---@return fun(power: number): number
local function scaled(first, each, top)
  return function(power) return (first + each * math.min(power, top)) * (0.75 + math.random() / 2) end
end

for name, affect in pairs(affects) do
  spell(name, affect.mana, { effect = name, desc = affect.desc, wasteful = true })
end

-- A name, its mana, its kind of harm, and the three numbers of scaled.
for _, row in ipairs({
  { "magic missile", 8, "energy", 5, 1, 10 },
  { "cause light", 10, "negative", 4, 0.8, 10 },
  { "chill touch", 10, "cold", 6, 1.2, 14, effect = "weaken" },
  { "burning hands", 12, "fire", 8, 1.4, 16 },
  { "cause serious", 14, "negative", 7, 1.1, 20 },
  { "shocking grasp", 14, "lightning", 10, 1.5, 20 },
  { "lightning bolt", 16, "lightning", 11, 1.7, 25 },
  { "cause critical", 18, "negative", 10, 1.3, 30 },
  { "color spray", 18, "light", 12, 1.9, 30 },
  { "flamestrike", 22, "fire", 12, 1.6, 40 },
  { "heat metal", 22, "fire", 10, 1.4, 40 },
  { "demonfire", 25, "negative", 12, 1.9, 50 },
  { "ray of truth", 25, "holy", 12, 1.9, 50 },
  { "fireball", 22, "fire", 14, 2.2, 45 },
  { "harm", 35, "negative", 20, 2, 60 },
  { "acid blast", 28, "acid", 15, 2.6, 100 },
  { "general purpose", 25, "pierce", 20, 1, 40 },
  { "high explosive", 30, "pierce", 25, 1.3, 40 },
  { "acid breath", 40, "acid", 10, 2, 100 },
  { "fire breath", 40, "fire", 10, 2, 100 },
  { "frost breath", 40, "cold", 10, 2, 100 },
  { "lightning breath", 40, "lightning", 10, 2, 100 },
  { "gas breath", 50, "poison", 8, 1.6, 100, target = "foes" },
  { "earthquake", 20, "blunt", 6, 1, 40, target = "foes" },
  { "chain lightning", 40, "lightning", 12, 1.8, 100, target = "foes" },
  { "holy word", 80, "holy", 20, 2, 100, target = "foes" },
}) do
  spell(row[1], row[2], { kind = row[3], damage = scaled(unpack(row, 4, 6)), effect = row.effect, target = row.target })
end

spell("call lightning", 18, {
  kind = "lightning", damage = scaled(14, 1.9, 40), desc = later("It needs an open sky."),
  check = function(use)
    return not use.actor.is_player or use.actor.location.outdoors == true, T("That takes an open sky above you.")
  end,
})

for _, leaning in ipairs({ "evil", "good" }) do
  spell("dispel " .. leaning, 18, {
    kind = "holy", damage = scaled(12, 1.7, 40), desc = later("It harms only those of that alignment."),
    check = function(use)
      if common.leaning(use.target) ~= leaning then return false, T("It would not touch $target.", use.target) end
    end,
  })
end

spell("energy drain", 28, {
  kind = "negative", damage = scaled(8, 1.5, 50), desc = later("Half of what it takes comes to you."),
  run = function(use)
    if use.actor ~= use.target and (use.actor.is_player or use.actor.creature) then
      vitals.heal(use.actor, math.floor(use.amount / 2))
    end
  end,
})

spell("cure light", 10, { heal = scaled(8, 0.7, 15) })
spell("cure serious", 15, { heal = scaled(14, 1, 25) })
spell("cure critical", 20, { heal = scaled(22, 1.3, 35) })
spell("heal", 45, { heal = scaled(80, 1.5, 100), cures = "blindness" })
spell("group heal", 80, { heal = scaled(60, 1.5, 100), target = "group" })
spell("mass healing", 80, { heal = scaled(60, 1.5, 100), target = "group" })
spell("refresh", 10, { restores = { moves = scaled(30, 2, 50) }, target = "ally" })
spell("restore mana", 100, { restores = { mana = scaled(20, 1, 50) }, target = "ally" })

spell("cure blindness", 8, { cures = { "blindness", "dirt in the eyes" } })
spell("remove poison", 10, { cures = "poison" })
spell("cure disease", 15, { cures = "plague" })
spell("cancellation", 20, { cures = "magic", target = "self", desc = later("It ends every spell on you.") })
spell("group armor", 30, { effect = "armor", target = "group" })
spell("mass invis", 40, { effect = "invisibility", target = "group" })
spell("know alignment", 8, { effect = "detect alignment" })
spell("inner warmth", 15, { effect = "ice shield" })

spell("faerie fog", 12, {
  target = "self", desc = later("It shows up those who have made themselves hidden or invisible here."),
  message = later("$actor breathe[s] out a violet fog."),
  run = function(use)
    -- This comes first, as only the players who are seen are shown up.
    if not common.has(use.target, "true sight") then effects.add(use.target, "true sight", { seconds = 30 }) end
    for _, list in ipairs({ common.with(use.target.location, "creature"), common.players_seen(use.target) }) do
      for _, one in ipairs(list) do
        if one ~= use.target then effects.remove(one, { "hide", "sneak", "invisibility" }) end
      end
    end
  end,
})

return spell
