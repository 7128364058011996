-- Attributes, races, classes, character creation and several characters, all together.
local attributes = require("lib.rpg.attributes")
local classes = require("lib.rpg.classes")
local creation = require("lib.rpg.creation")
local races = require("lib.rpg.races")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
require("lib.rpg.characters")
require("lib.rpg.gear")

mud.game({ start = "yard", max_characters = 3, players_fight = true })

mud.room("yard", { name = "Yard", exits = { east = "pit" } })
mud.room("pit", { name = "Pit", exits = { west = "yard" } })
mud.room("tower", { name = "Tower" })

attributes.define("strength", { desc = "Lifting and hitting.", most = 14, modifiers = { carry_limit = 5 } })
attributes.define("stamina", { trainable = 2, modifiers = { max_hp = 2, flee_chance = "2%" } })
attributes.define("sixth_sense")
attributes.define("luck", { base = 3, trainable = false })

races.define("human", { desc = "Everywhere.", gold = 1 })
races.define("wood elf", { attributes = { stamina = -1 }, skills = { spark = 1, hide = 2 }, carries = { "bread" } })
races.define("ogre", { playable = false, attributes = { strength = 2 } })

classes.define("warrior", {
  desc = "Hits things.",
  attributes = { strength = 2 }, modifiers = { max_hp = 10 }, growth = { max_hp = 4 },
  equipment = { "sword", "ring" }, carries = { { spawn = "bread", count = 2 } }, gold = 5,
  proficiencies = { "blades" }, skills = { bash = 1 },
})
classes.define("wizard", {
  help = "Long years of study.", races = { "wood elf" }, proficiencies = {}, skills = { spark = 3, hide = 1 },
})
classes.define("thief", {})

creation.step("motto", {
  question = "What is your motto?",
  when = function(player) return player.class == "wizard" end,
  read = function(_, line)
    if #line < 3 then return nil, "Longer, please." end
    return line
  end,
  apply = function(player) player:move("tower") end,
})

mud.thing("sword", { name = "a sword", weapon = "1d2", proficiency = "blades" })
mud.thing("ring", { name = "a ring", wear = "finger", modifiers = { stamina = 1 } })
mud.thing("bread", { name = "a loaf", food = true })
mud.thing("hat", { name = "a hat", wear = "head", classes = { "wizard", "thief" } })
mud.thing("cloak", { name = "a cloak", wear = "body", races = "wood elf" })
mud.thing("cake", { name = "a cake", food = true, min_level = 2 })
mud.thing("brute", {
  name = "a brute", creature = true, max_hp = 500, damage = 1, level = 3,
  race = "ogre", class = "warrior", attributes = { stamina = 15 },
})
mud.spawn("brute", "pit")

rules.before("train", function(action)
  if action.actor.location.id == "pit" then return false, "Not here." end
end)

signal.on("created", function(player) player:send("Welcome, " .. player.name .. ".") end)
mud.on("player_deleted", function(gone) mud.broadcast("Farewell, " .. gone.name .. ".") end)
signal.on("bad_name", function(name) return name == "Brute" and "The brute has that name." or nil end)

mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player) end)
mud.command("earn <xp>", function(player, args) signal.emit("earned", player, tonumber(args.xp)) end)
mud.command("become <class>", function(player, args) classes.set(player, args.class) end)
mud.command("summon <name>", function(player, args) mud.player(args.name):move(player.location) end)
mud.command("forget <field>", function(player, args) player:reset(args.field) end)
mud.command("timers", function(player) player:send(#mud.timers() .. " timers.") end)

mud.command("stat <name>", function(player, args)
  local who = player.location:things()[1] or player
  player:send(args.name .. " is " .. stats.get(who, args.name) .. ".")
end)

mud.command("talents", function(player)
  local granted = {}
  signal.emit("talents", player, granted)
  player:send(("bash %s, hide %s, spark %s"):format(granted.bash or "-", granted.hide or "-", granted.spark or "-"))
end)
