-- A place to try effects, pools, skills and magic items, with commands that set a scene.
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local pools = require("lib.rpg.pools")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")
require("lib.rpg.gear")
require("lib.rpg.magic_items")

mud.game({ start = "yard", first_proficiency = 100, practice_limit = 90 })

mud.room("yard", { name = "Yard", exits = { north = "school", east = "pit" } })
mud.room("school", { name = "School", peaceful = true, exits = { south = "yard" } })
mud.room("pit", { name = "Pit", exits = { west = "yard" } })

mud.thing("rat", { name = "a rat", creature = true, max_hp = 10, damage = 1, xp = 7 })
mud.thing("dummy", { name = "a dummy", creature = true, max_hp = 100 })
mud.thing("dog", { name = "a dog", creature = true, max_hp = 100 })
mud.thing("monk", { name = "a monk", creature = true, teaches = { "bash", "magic missile" } })
mud.thing("troll", { name = "a troll", creature = true, max_hp = 100, effects = "regeneration", immune = "control" })
mud.thing("ghost", { name = "a ghost", creature = true, effects = { "invisibility" } })
mud.thing("lich", {
  name = "the lich", creature = true, max_hp = 100, level = 3,
  skills = { { use = "cure light", below = 50 }, "quake", { use = "magic missile", aim = "weakest" } },
})
local dunce = mud.thing("dunce", { name = "a dunce", creature = true, max_hp = 100 })
mud.thing("lens", { name = "a lens", wear = "eye", grants = { "true sight", regeneration = 3 } })
mud.thing("ring", { name = "a ring", wear = "finger", modifiers = { max_mana = 30 } })
mud.thing("sword", { name = "a sword", weapon = 4 })
mud.thing("well", { name = "a well", drink = "water", fixed = true })
mud.thing("potion", { name = "a potion of holy water", potion = { "cure light", "armor" }, power = 4 })
mud.thing("tonic", { name = "a tonic", potion = "cure light", charges = 2 })
mud.thing("bane", { name = "a bane", potion = { "magic missile", "poison" }, power = 50, unidentified = true })
local dud = mud.thing("dud", { name = "a dud" })
mud.thing("pill", { name = "a pill", food = true, pill = "armor" })
mud.thing("scroll", { name = "a scroll", scroll = "enchant" })
mud.thing("note", { name = "a note", scroll = "locate" })
mud.thing("wand", { name = "a long wand of darts", wand = "magic missile", charges = 3, power = 3 })
mud.thing("staff", { name = "a staff", staff = "magic missile", charges = 2 })
mud.spawn("monk", "school")

-- Slips that a script makes are found only when they are used.
function dunce:on_spawn() self.skills = { "quaek", { below = 1 } } end
function dud:on_spawn() self.potion = "cure lihgt" end

pools.define("mana", { most = 30, per_level = 5, regain = 2 })
pools.define("stamina", { most = function(who) return who.class == "thief" and 10 or 0 end })

-- No blow of a round lands, so that only skills and effects change hit points.
stats.base("blows", 0)
stats.base("healing", 0)
stats.modify("flee_chance", "sure", function() return 100 end)
stats.modify("learning", "study", function(who) return who.studious and 100 or 0 end)
stats.modify("skill_chance", "clumsiness", function(who) return who.clumsy and 0 or nil end)

signal.on("allies", function(who, allies)
  for _, one in ipairs(who.team and who.location:contents() or {}) do
    if one.team == who.team then allies[one] = true end
  end
end)

signal.on("talents", function(who, granted)
  if who.class == "thief" then granted.backstab, granted.sneak, granted.toughness = 1, 1, 2 end
end)

local function someone(player, name)
  return name == "me" and player or mud.player(name) or find.at_hand(player, name)
end

mud.command("conjure <id>", function(player, args)
  local fields = mud.definition(args.id).fields
  mud.spawn(args.id, (fields.creature or fields.fixed) and player.location or player)
end)
mud.command("set <who> <field> <value>", function(player, args)
  someone(player, args.who)[args.field] = tonumber(args.value) or args.value
end)
mud.command("afflict <who> <power> <effect>", function(player, args)
  local _, reason = effects.add(someone(player, args.who), args.effect, { power = tonumber(args.power), by = player })
  if reason then player:send(reason) end
end)
mud.command("dispel <label>", function(player, args) player:send(effects.remove(player, args.label) .. " gone.") end)
mud.command("wound <who> <amount>", function(player, args) fight.hurt(someone(player, args.who), args.amount) end)
mud.command("hp <who>", function(player, args) player:send("HP " .. vitals.hp(someone(player, args.who)) .. ".") end)
mud.command("stat <name>", function(player, args) player:send("Stat " .. stats.get(player, args.name) .. ".") end)
mud.command("earn <xp>", function(player, args) signal.emit("earned", player, tonumber(args.xp)) end)
mud.command("learn <percent> <skill>", function(player, args)
  skills.learn(player, args.skill, tonumber(args.percent))
end)
mud.command("forget <skill>", function(player, args) skills.forget(player, args.skill) end)
mud.command("trap <skill>", function(player, args) skills.cast(player.location, args.skill, player, { power = 5 }) end)
mud.command("timers", function(player)
  local count = 0
  for _, timer in ipairs(mud.timers(1000)) do
    if timer.method:find("^effects") or timer.method:find("^pools") or timer.method:find("^skills") then
      count = count + 1
    end
  end
  player:send("Timers: " .. count .. ".")
end)
