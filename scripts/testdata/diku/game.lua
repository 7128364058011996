-- A small world for the Diku rules, with commands that set a scene.
require("lib.diku.rules")
require("lib.diku.dg")
local book = require("lib.rpg.skills.book")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local pools = require("lib.rpg.pools")
local pulse = require("lib.util.pulse")
local skills = require("lib.rpg.skills")
local socials = require("lib.diku.socials")
local stats = require("lib.util.stats")
local systems = require("lib.diku.triggers.systems")
local text = require("lib.util.text")

mud.game({ start = "temple", recall_seconds = 0, creation_skips = { "attributes", "pronouns" } })

stats.modify("skill_chance", "no luck in tests", function() return 100 end)

mud.room("temple", {
  name = "Temple", peaceful = true,
  exits = { north = "yard", east = "lake", west = "closet", down = "oubliette", up = "peak", south = "tip" },
})
mud.room("yard", {
  name = "Yard", outdoors = true, exits = { south = "temple", north = "cellar", east = "vault", west = "nursery" },
  doors = { north = { name = "the hatch", locked = true }, east = { locked = true, pickproof = true } },
})
mud.room("cellar", { name = "Cellar", dark = true, no_magic = true, exits = { south = "yard" } })
mud.room("vault", { name = "Vault", staff_only = true })
mud.room("nursery", { name = "Nursery", top_level = 5 })
mud.room("wall", {
  name = "Wall", exits = { south = "temple" }, doors = { south = { name = "the gate", closed = true } },
})
mud.room("lake", { name = "Lake", needs = "boat", exits = { west = "temple", down = "deep" } })
mud.room("deep", { name = "Deep", needs = "gills" })
mud.room("closet", { name = "Closet", most_players = 1, no_recall = true })
mud.room("oubliette", { name = "Oubliette", death_trap = true })
mud.room("peak", {
  name = "Peak", terrain = "mountain", exits = { down = "temple", east = "wall", up = "green" },
})
mud.room("booth", { name = "Booth", area = "fair", soundproof = true })
mud.room("green", { name = "Green", area = "fair", exits = { down = "peak", east = "booth", west = "shrine" } })
mud.room("shrine", { name = "Shrine", can_enter = function() return false, "The shrine is shut." end })
mud.room("tip", { name = "Tip", dump = true, exits = { north = "temple" } })

for id, fields in pairs({
  dummy = { gold = 100, carries = { "gem" } },
  rat = { max_hp = 1, alignment = -1000 },
  saint = { alignment = 1000 },
  imp = { alignment = -1000 },
  ghost = { effects = { "invisibility" }, resists = { weapons = 100 } },
  lurker = { effects = { "hide" } },
  brother = { helps = "all" },
  elephant = { remembers = true },
  bigot = { hates = "neutral" },
  coward = { hates = "sleepers" },
  magpie = { scavenges = true },
  warlock = { special = "mage", level = 3 },
  wyrm = { special = "fire breath" },
  cutpurse = { special = "thief" },
  watchman = { special = "guard" },
  cur = { special = "fido" },
  sweeper = { special = "janitor" },
  adept = { special = "adept" },
  mayor = { special = "mayor" },
  leech = { healer = true },
  pilgrim = { carries = { "relic" } },
  hermit = { gold = 50, can_attack = function() return false, "You would not dare." end },
  genie = { triggers = { "wishes" }, level = 20 },
}) do
  fields.name, fields.creature, fields.damage, fields.max_hp = "the " .. id, true, 1, fields.max_hp or 5000
  mud.thing(id, fields)
end

mud.thing("gem", { name = "a gem", value = 100 })
mud.thing("rag", { name = "a rag", category = "trash" })
mud.thing("canoe", { name = "a canoe", boat = true })
mud.thing("collar", { name = "a collar", wear = "neck", no_remove = true })
mud.thing("pike", { name = "a pike", weapon = "2d6", two_handed = true })
mud.thing("buckler", { name = "a buckler", wear = "shield" })
mud.thing("toadstool", { name = "a toadstool", food = true, heals = -1 })
mud.thing("relic", { name = "a relic", value = 9, can_get = function() return false, "It burns your fingers." end })
mud.thing("hoop", { name = "a hoop", portal = "shrine", fixed = true })
mud.thing("sabre", { name = "a sabre", weapon = "1d6", modifiers = { damage = "20%" } })

mud.thing("wishes", { is = "lib/dg/mob", events = "speech", number = 1, words = "wish", script = [[
dg_cast 'sanct' %actor%
dg_affect %actor% str 2 1
nop %actor.mana(-30)%
%echo% %actor.class%, strength %actor.str%, mana %actor.mana%, shining %actor.affect(sanct)%, kick %actor.skill(kick)%.
beam %actor.name%
mfollow %actor%
]] })

socials.define("beam", {
  alone = { "You beam.", "$n beams." },
  other = { "You beam at $M.", "$n beams at $N.", "$n beams at you with all $s might." },
})

mud.command("warp <room>", function(player, args) player:move(args.room) end)
mud.command("make <id>", function(player, args)
  mud.spawn(args.id, mud.definition(args.id).fields.creature and player.location or player)
  pulse.start(player.location)
end)
mud.command("place <id>", function(player, args) mud.spawn(args.id, player.location) end)
mud.command("write home", function(player) player:send("You write home.") end)
mud.command("gag", function(player) effects.add(player, "silence") end)
mud.command("level <n>", function(player, args)
  player.level, player.max_hp, player.hp = tonumber(args.n), 1000, nil
end)
mud.command("master <skill>", function(player, args) skills.learn(player, args.skill, 100) end)
mud.command("tire", function(player) pools.add(player, "moves", -1000) end)
mud.command("outlaw", function(player) player.killer = true end)
mud.command("brawl", function(player)
  fight.start(mud.spawn("imp", player.location), mud.spawn("saint", player.location))
end)

-- Casts the next few spells in every way that a player or a trigger can.
mud.command("try spells", function(player)
  local names = text.sorted_keys(book.defined)
  for _ = 1, 3 do
    player.tried = (player.tried or 0) + 1
    local name = names[player.tried]
    if not name then return player:send("All have been tried.") end
    local room = mud.get("yard")
    local dummy, gem = mud.spawn("dummy", room), mud.spawn("gem", room)
    for _, caster in ipairs(book.defined[name].spell and { room, gem, dummy, player } or {}) do
      for _, target in ipairs({ false, gem, dummy, player }) do
        player:move(room)
        player.hp = nil
        systems.cast(caster, name, target or nil)
      end
    end
    fight.stop(player)
    effects.remove(player, { "harmful", "helpful" })
    player.position = nil
    for _, holder in ipairs({ room, player }) do
      for _, thing in ipairs(holder:things()) do
        thing:destroy()
      end
    end
  end
end)

mud.command("timers", function(player)
  local others = 0
  for _, timer in ipairs(mud.timers(1000)) do
    if timer.entity ~= player and timer.entity ~= player.location then others = others + 1 end
  end
  player:send("Timers elsewhere: " .. others .. ".")
end)

mud.command("perish", function(player) fight.hurt(player, 100000) end)
mud.command("tally <id>", function(player, args) player:send(#mud.instances(args.id) .. " of them") end)
