-- What each class can do. A skill's name is its command, and its power is the user's level.
-- Each class's first skill is sure, so that a beginner's first try works. Most others need practice.
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local groups = require("lib.rpg.groups")
local pets = require("lib.rpg.pets")
local pools = require("lib.rpg.pools")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")

-- Each pool belongs to one class. For the others its most is 0, which hides it.
local function only_for(class, most)
  return function(who) return who.class == class and most + 5 * (who.level or 1) or 0 end
end

pools.define("oil", { most = only_for("lamplighter", 20), regain = 4 })
pools.define("stock", { most = only_for("cook", 16), regain = 3 })

local PROMPTS = { lamplighter = "%h/%H hp %o/%O oil", cook = "%h/%H hp %s/%S stock" }
signal.on("created", function(player) player.prompt_format = PROMPTS[player.class] or player.prompt_format end)

local function plus_power(dice)
  return function(power) return dice .. "+" .. power end
end

-- Big foes wind up before their worst blow. Each class has one skill that cures that: shove, dazzle and pepper.

skills.define("wind up", { verb = false, effect = "winding up", cooldown = 18, announce = false })
skills.define("wallop", {
  verb = false, blow = 3, message = "$actor land[s] an almighty wallop on $target ($amount).",
})
effects.define("winding up", {
  seconds = 6, tags = "interruptible",
  start = "{bold yellow}$actor wind[s] up for a huge blow!{/} (A shove, a dazzle or pepper would spoil it.)",
  on_finish = function(who, ran_out)
    if ran_out then return skills.cast(who, "wallop") end
    if who.location then who.location:echo("The huge blow comes to nothing.") end
  end,
})

-- The docker

skills.define("shove", {
  desc = "A hard blow, which also spoils whatever a foe was winding up to.",
  sure = true, blow = 1.5, cures = "interruptible", cooldown = 8,
  message = "$actor put[s] a shoulder into $target ($amount).",
})

effects.define("braced", { seconds = 10, modifiers = { damage_taken = "-35%" }, desc = "Blows hurt you less." })
skills.define("bellow", {
  desc = "Turns your friends' foes onto you, and braces you for them.",
  sure = true, fighting = true, effect = "braced", cooldown = 16,
  message = "$actor bellow[s] something about a foe's mother.",
  run = function(use)
    for _, foe in ipairs(skills.foes(use.actor)) do
      local victim = fight.foe(foe)
      if victim ~= use.actor and victim and groups.together(use.actor, pets.owner(victim) or victim) then
        groups.rescue(use.actor, victim)
      end
    end
  end,
})

skills.define("calluses", {
  desc = "Armour that you grew yourself.", passive = true, sure = true, modifiers = { armor = 3 },
})
skills.define("sweep", {
  desc = "A blow at every foe here, even those who were minding their own business.",
  target = "foes", blow = 1, cooldown = 12, message = "$actor sweep[s] the legs from under $target ($amount).",
})
skills.define("heave", {
  desc = "Three blows' worth at once, and a moment to get over it.",
  blow = 3, wait = 4, cooldown = 20, message = "$actor lift[s] $target, and put[s] $them(target) down hard ($amount).",
})

effects.define("on overtime", { seconds = 12, modifiers = { blows = 1 }, desc = "You strike twice in each round." })
skills.define("overtime", {
  desc = "For a while, you strike twice in each round.",
  sure = true, effect = "on overtime", cooldown = 60, message = "$actor go[es] onto double time.",
})

-- The lamplighter

effects.define("smouldering", {
  harmful = true, seconds = 10, stacking = "stack", most = 3, every = 2, damage = 1, kind = "fire",
  start = "$actor begin[s] to smoulder.",
})
skills.define("spark", {
  desc = "Burns a foe, and leaves it smouldering, up to three times over.",
  sure = true, cost = { oil = 4 }, damage = plus_power("1d4"), kind = "fire", effect = "smouldering",
  message = "$actor flick[s] a spark at $target ($amount).",
})

effects.define("dazzled", { harmful = true, seconds = 8, modifiers = { hit_chance = -30 } })
skills.define("dazzle", {
  desc = "Makes a foe miss, and spoils whatever it was winding up to.",
  cost = { oil = 2 }, effect = "dazzled", cures = "interruptible", cooldown = 10,
  message = "$actor flash[es] a light in the eyes of $target.",
})

skills.define("flare", {
  desc = "Spends a foe's smouldering in one burst. It is best after three sparks.",
  cost = { oil = 5 }, kind = "fire", cures = "smouldering", cooldown = 6,
  damage = function(power, use)
    local smoulder = effects.has(use.target, "smouldering")
    return "1d6+" .. (smoulder and smoulder.stacks or 0) * (power + 3)
  end,
  message = "$actor send[s] $target up with a thump ($amount).",
})
skills.define("refuel", {
  desc = "Finds the other flask of oil.",
  sure = true, target = "self", restores = { oil = 25 }, cooldown = 45, message = "$actor top[s] up $their(actor) oil.",
})
skills.define("blaze", {
  desc = "Burns every foe here, and leaves them all smouldering.",
  target = "foes", cost = { oil = 9 }, damage = plus_power("2d6"), kind = "fire", effect = "smouldering", cooldown = 10,
  message = "A sheet of flame falls on $target ($amount).",
})

effects.define("well lit", { seconds = 20, modifiers = { hit_chance = 15, damage = "25%" } })
skills.define("beacon", {
  desc = "Shows your whole group exactly where to hit.",
  target = "group", cost = { oil = 8 }, effect = "well lit", cooldown = 60,
  announce = "$actor hold[s] up a light that leaves nothing to the imagination.",
})

-- The cook

effects.define("sneezing", {
  harmful = true, seconds = 10, every = 2, modifiers = { hit_chance = -10 },
  damage = function(power) return 1 + math.floor(power / 2) end,
  tick = "$actor sneeze[s] ($amount).",
})
skills.define("pepper", {
  desc = "Sets a foe sneezing, which hurts, and spoils whatever it was winding up to.",
  sure = true, cost = { stock = 3 }, effect = "sneezing", cures = "interruptible", cooldown = 8,
  message = "$actor season[s] $target.",
})
skills.define("ladle", {
  desc = "Heals you, or a friend whom you name.",
  cost = { stock = 5 }, heal = function(power) return "1d6+" .. 3 + 2 * power end,
  message = "$actor ladle[s] hot soup into $target ($amount).",
})

mud.thing("skills/dumpling", {
  name = "a dumpling",
  desc = "It is the size of a bulldog, and has much the same outlook.",
  creature = true, level = 2, max_hp = 20, damage = "1d3", attack = "thud",
})
skills.define("dumpling", {
  desc = "Raises a dumpling, which fights for you for five minutes.",
  sure = true, cost = { stock = 8 }, cooldown = 60, message = "$actor leave[s] some dough in a warm place.",
  check = function(use)
    for _, pet in ipairs(pets.of(use.actor)) do
      if pet:is_a("skills/dumpling") then return false, "One is filling enough." end
    end
  end,
  run = function(use) pets.summon(use.actor, "skills/dumpling", 300) end,
})
skills.define("skillet", {
  desc = "A hard blow, with a pleasant ring to it.",
  blow = 1.5, cooldown = 8, message = "$actor ring[s] a skillet on $target ($amount).",
})

effects.define("simmering", { seconds = 20, every = 2, heal = 2, desc = "You are healing slowly." })
skills.define("simmer", {
  desc = "Heals you or a friend slowly, and cheaply.",
  target = "ally", cost = { stock = 4 }, effect = "simmering", message = "$actor put[s] $target on a low heat.",
})
skills.define("supper", {
  desc = "Heals your whole group.",
  target = "group", cost = { stock = 9 }, heal = plus_power("3d6"), cooldown = 12,
  announce = "$actor bang[s] a pot. Supper!",
})

effects.define("pickled", { seconds = 12, modifiers = { damage_taken = "-50%" }, desc = "You will keep." })
skills.define("pickle", {
  desc = "Halves the harm that you or a friend take, for a while.",
  target = "ally", cost = { stock = 6 }, effect = "pickled", cooldown = 30, message = "$actor pickle[s] $target.",
})
