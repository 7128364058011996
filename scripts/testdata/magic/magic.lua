-- Some of each kind of effect and skill.
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local skills = require("lib.rpg.skills")

effects.define("poison", {
  harmful = true, seconds = 9, every = 3, damage = 2, stacking = "stack", most = 2,
  start = "$actor turn[s] green.", tick = "$actor retch[es] ($amount).", finish = "You feel less sick.",
  look = "$actor look[s] sick.",
})
effects.define("regeneration", { every = 2, heal = function(power) return power end, finish = "The itching stops." })
effects.define("armor", {
  seconds = 100, stacking = "stronger", modifiers = function(power) return { armor = power } end,
  start = "You feel protected.", finish = "You feel exposed.",
})
effects.define("vigor", { seconds = 10, stacking = "extend", most = 2, modifiers = { max_hp = 10 } })
effects.define("fury", { seconds = 10, stacking = "stack", modifiers = { flee_chance = 1, max_mana = "10%" } })
effects.define("sanctuary", { seconds = 60, stacking = "refuse", modifiers = { damage_taken = "-50%" } })
effects.define("stun", { harmful = true, tags = "control", seconds = 4, refuses = "any", refusal = "You reel." })
effects.define("root", { harmful = true, tags = "control", seconds = 4, refuses = "move flee" })
effects.define("silence", { harmful = true, seconds = 60, mute = true })
effects.define("blindness", { harmful = true, seconds = 60, blind = true })
effects.define("invisibility", { seconds = 60, invisible = true, ends_on = "attack cast", start = "$actor fade[s]." })
effects.define("true sight", { seconds = 60, sees_invisible = true, start = "Your eyes tingle." })
effects.define("sneaking", { seconds = 60, sneaks = true, look = false })
effects.define("curse", { harmful = true, outlasts_death = true })
effects.define("sleep", {
  harmful = true, seconds = 60, refuses = "any notice", refusal = "You are asleep.", ends_on = "hurt",
  on_start = function(who) fight.stop(who) end, finish = "$actor wake[s].",
})
effects.define("fuse", {
  seconds = 4, on_finish = function(who, ran_out) if ran_out then skills.cast(who, "quake") end end,
})

local function spell(name, fields)
  fields.spell, fields.level = true, 1
  skills.define(name, fields)
end

spell("magic missile", { cost = { mana = 4 }, damage = function(power) return 2 + power end, desc = "A dart." })
spell("cure light", { cost = { mana = 4 }, heal = 8 })
spell("cure poison", { cures = "poison" })
spell("armor", { effect = "armor" })
spell("poison", { effect = "poison" })
spell("sleep", { effect = "sleep" })
spell("invisibility", { target = "any", effect = "invisibility" })
spell("quake", { target = "foes", damage = 3, cooldown = 10, announce = "$actor stamp[s]." })
spell("prayer", { target = "group", heal = 5 })
spell("meditate", { restores = { mana = 5 }, fighting = false })
spell("locate", { target = "text", run = function(use) use.actor:send("You seek " .. (use.words or "nothing")) end })
spell("recall", { run = function(use) use.target:move("school") end })
spell("enchant", {
  target = "thing", message = "$target glows.",
  check = function(use) return use.target.weapon ~= nil, "That is no weapon." end,
  run = function(use) use.target.modifiers = { damage = use.power } end,
})

skills.define("bash", {
  level = 1, damage = 1, effect = "stun", cooldown = 6, wait = 4,
  message = "$actor bash[es] $target ($amount).", failure = "$actor fall[s] on $their(actor) face.",
})
skills.define("backstab", { blow = 3, fighting = false, cost = { stamina = 6 } })
skills.define("sneak", { effect = "sneaking", announce = "You tread softly." })
skills.define("toughness", { passive = true, modifiers = function(percent) return { max_hp = percent / 10 } end })
skills.define("rescue", {
  level = 1, target = "ally",
  run = function(use)
    for _, creature in ipairs(skills.foes(use.actor)) do
      if fight.foe(creature) == use.target then fight.start(creature, use.actor) end
    end
  end,
})
