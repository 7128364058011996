-- Every system at once, for what none shows alone.
local classes = require("lib.rpg.classes")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local follow = require("lib.rpg.follow")
local groups = require("lib.rpg.groups")
local paths = require("lib.rpg.paths")
local patrols = require("lib.rpg.patrols")
local pets = require("lib.rpg.pets")
local pools = require("lib.rpg.pools")
local positions = require("lib.rpg.positions")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")
local stacks = require("lib.rpg.stacks")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")
for name in ([[attributes bank characters clock crafting creation daylight dialogue gear instances magic_items
  races recall scan scenes weather weight where]]):gmatch("%S+") do
  require("lib.rpg." .. name)
end

-- Accounts are asked their class. Guests are not, so most transcripts use them.
mud.game({ start = "yard", first_proficiency = 100, creation_skips = { "pronouns" }, character_delete_wait = 0 })

mud.room("yard", { name = "Yard", exits = { north = "lane", east = "wall", down = "cave/mouth" } })
mud.room("lane", { name = "Lane", exits = { south = "yard", north = "moor" } })
mud.room("moor", { name = "Moor", outdoors = true, exits = { south = "lane" } })
mud.room("wall", { name = "Wall", exits = { west = "yard", east = "tower" } })
mud.room("tower", { name = "Tower", exits = { west = "wall" } })

mud.thing("cave", {
  instanced = true, instance_seconds = 60,
  resets = {
    { spawn = "rat", room = "cave/mouth" },
    { spawn = "tonic", room = "cave/mouth", count = 3 },
    { spawn = "chest", room = "cave/mouth" },
  },
})
mud.room("cave/mouth", { name = "Cave", area = "cave", exits = { up = "yard" } })

mud.thing("rat", { name = "a rat", creature = true, max_hp = 6, xp = 10 })
mud.thing("ox", { name = "an ox", creature = true, max_hp = 500 })
mud.thing("dog", { name = "a dog", creature = true, max_hp = 50 })
mud.thing("imp", { name = "an imp", creature = true, max_hp = 50, skills = "quake" })
mud.thing("sentry", { name = "a sentry", creature = true, max_hp = 50, greeting = function() return "Halt!" end })
mud.thing("cow", { name = "a cow", creature = true, max_hp = 50, can_attack = function() return false, "Sacred." end })
mud.thing("chest", {
  name = "a chest", container = true, fixed = true, closed = true, locked = true,
  carries = { { spawn = "wand", count = 2 } },
})
mud.thing("tonic", { name = "a tonic", stack = "tonics", potion = "vigor" })
mud.thing("wand", { name = "a wand", stack = "wands", wand = "dart", charges = 2 })
mud.thing("ring", { name = "a ring", wear = "finger", modifiers = { max_hp = 5 } })
mud.thing("lens", { name = "a lens", wear = "eye", level = 0, grants = "true sight" })
mud.thing("bubble", { name = "a bubble", on_drop = function(self) self:destroy() end })
mud.thing("cull", { name = "Cull", steps = { { action = "kill", target = "rat" } } })

patrols.define("sentry", { stops = { "wall", "tower" }, pace = 10 })

classes.define("squire", { modifiers = { max_hp = 3 }, growth = { max_hp = 2 } })
classes.define("page", {})
pools.define("mana", { most = 50 })

effects.define("vigor", { seconds = 20, modifiers = { max_hp = 10 } })
effects.define("poison", { harmful = true, seconds = 30, every = 3, damage = 3 })
effects.define("stun", { harmful = true, seconds = 4, refuses = "any" })
effects.define("silence", { harmful = true, seconds = 30, mute = true })
effects.define("unseen", { seconds = 60, invisible = true, ends_on = "attack" })
effects.define("cloak", { seconds = 60, tags = "unseen" })
effects.define("true sight", { sees_invisible = true })
effects.define("slumber", {
  harmful = true, seconds = 30, refuses = "position", refusal = "You sleep on.", ends_on = "hurt",
  on_start = function(who) positions.set(who, "sleeping") end,
  on_finish = function(who) positions.set(who, "standing") end,
})

for name, fields in pairs({
  dart = { damage = 1 },
  quake = { target = "foes", damage = 2 },
  vigor = { effect = "vigor" },
  poison = { effect = "poison" },
  slumber = { effect = "slumber" },
  charm = { target = "foe", run = function(use) pets.charm(use.actor, use.target, 100) end },
}) do
  fields.spell, fields.level, fields.wait = true, 1, 0
  skills.define(name, fields)
end

stats.base("hit_chance", 100)
stats.base("damage", 1)
stats.modify("blows", "truce", function(who) return not who.warlike and 0 or nil end)
stats.base("flee_chance", 100)

signal.on("bad_name", function(name) return name == "Rude" and "Be polite." end)

local function command(pattern, handler)
  mud.command(pattern, function(player, args)
    local who = args.who and (mud.player(args.who) or find.here(player, args.who))
    if who or not args.who then handler(player, who, args) end
  end)
end

command("conjure <id>", function(player, _, args)
  mud.spawn(args.id, mud.definition(args.id).fields.creature and player.location or player)
end)
command("stock <count> <id>", function(player, _, args) stacks.make(player, args.id, tonumber(args.count)) end)
command("afflict <who> <effect>", function(_, who, args) effects.add(who, args.effect) end)
command("wound <who> <amount>", function(_, who, args) fight.hurt(who, args.amount) end)
command("enrage <who>", function(_, who) who.warlike = true end)
command("hp <who>", function(player, who) player:send(("HP %d/%d."):format(vitals.hp(who), vitals.max_hp(who))) end)
command("force <who> <line>", function(_, who, args) who:perform(args.line) end)
command("adopt <who>", pets.adopt)
command("rescue <who>", groups.rescue)
command("tail <who> <leader>", function(player, who, args)
  local leader = find.here(player, args.leader)
  if leader then follow.start(who, leader) end
end)
command("hound <who> <quarry>", function(_, who, args) paths.hunt(who, mud.player(args.quarry)) end)
command("earn <xp>", function(player, _, args) signal.emit("earned", player, tonumber(args.xp)) end)
command("begin", function(player) signal.emit("start_quest", player, "cull") end)
command("timers", function(player)
  local names = {}
  for _, timer in ipairs(mud.timers(100)) do
    if timer.entity ~= player and timer.entity ~= player.location then names[#names + 1] = timer.method end
  end
  player:send("Timers: [" .. table.concat(names, " ") .. "]")
end)
