-- What players carry: gear, supplies, what creatures drop, and what can be made of that.
local crafting = require("lib.rpg.crafting")
local effects = require("lib.rpg.effects")
local recall = require("lib.rpg.recall")
local skills = require("lib.rpg.skills")
require("lib.rpg.gear")
require("lib.rpg.magic_items")
require("lib.rpg.stacks")

-- Weapons. The first three are the classes' kits, and the last three their best.

mud.thing("goods/hook", {
  name = "a cargo hook", desc = "For moving things that do not want to be moved.",
  weapon = "1d4+1", attack = "hook", weight = 2,
})
mud.thing("goods/snuffer", {
  name = "a candle snuffer", desc = "It has put out worse than candles.", weapon = "1d3", attack = "poke", weight = 1,
})
mud.thing("goods/pin", {
  name = "a rolling pin", desc = "It flattens.", weapon = "1d4+1", attack = "clout", weight = 2,
})
mud.thing("goods/knife", {
  name = "a gutting knife", desc = "Three weeks out of work, and keen.",
  weapon = "1d6+1", attack = "stab", weight = 1, value = 20,
})
mud.thing("goods/cutlass", {
  name = "a navy cutlass", desc = "Signed for in triplicate, and never drawn.",
  weapon = "1d8+2", attack = "slash", weight = 3, value = 60,
})
mud.thing("goods/anchor", {
  name = "a small anchor", desc = "Small for an anchor.",
  weapon = "2d6+2", attack = "smash", classes = "docker", min_level = 4, weight = 20, value = 110,
})
mud.thing("goods/pole", {
  name = "a brass lamp pole", desc = "One end is always slightly on fire.",
  weapon = "1d8+1", attack = "scorch", modifiers = { skill_damage = "25%" },
  classes = "lamplighter", min_level = 4, weight = 4, value = 110,
})
mud.thing("goods/cleaver", {
  name = "a galley cleaver", desc = "It has fed four hundred men, and worried them all.",
  weapon = "1d8+3", attack = "chop", modifiers = { skill_healing = "25%" },
  classes = "cook", min_level = 4, weight = 3, value = 110,
})

-- Things to wear

mud.thing("goods/jersey", {
  name = "a thick jersey", desc = "Knitted so tightly that it can stand watch by itself.",
  wear = "body", armor = 2, weight = 3, value = 12,
})
mud.thing("goods/oilskin", {
  name = "an eelskin coat", desc = "Blows slide off it. So do chairs.",
  wear = "body", armor = 4, weight = 4, value = 24,
})
mud.thing("goods/buckler", {
  name = "a shell buckler", aliases = "shield", desc = "It tends to pull sideways.",
  wear = "arm", armor = 2, weight = 3, value = 10,
})
mud.thing("goods/boots", {
  name = "a pair of sea boots", desc = "Dry inside, for the first time.",
  wear = "feet", armor = 2, weight = 4, value = 30,
})
mud.thing("goods/hat", {
  name = "a captain's hat", desc = "Under it, you feel that you must know best.",
  wear = "head", armor = 1, modifiers = { wits = 2 }, weight = 1, value = 30,
})
mud.thing("goods/ring", {
  name = "a smuggler's ring", desc = "Engraved inside: NOT STOLEN.",
  wear = "finger", modifiers = { brawn = 2 }, value = 40,
})
mud.thing("goods/pearl", {
  name = "a pearl earring", desc = "Forty years of irritation, nicely mounted.",
  wear = "ear", modifiers = { salt = 2 }, value = 40,
})
mud.thing("goods/chain", {
  name = "the Freedom of Slackwater", aliases = "chain",
  desc = "A gilt chain. It entitles you to drive herring through the market.",
  wear = "neck", modifiers = { brawn = 1, wits = 1, salt = 1 }, weight = 1,
})
mud.thing("goods/bowler", {
  name = "the Bailiff's bowler", aliases = "hat", desc = "Doors open for it. Some of them come right off.",
  wear = "head", armor = 4, modifiers = { brawn = 2, wits = 2 }, weight = 2,
})

-- Supplies

mud.thing("goods/lantern", {
  name = "a storm lantern", aliases = "lamp", desc = "It has never gone out, and does not intend to start.",
  light = true, weight = 2, value = 5,
})
mud.thing("goods/bag", {
  name = "a ditty bag", desc = "There is room in it for several ditties.", container = 12, weight = 1, value = 4,
})
mud.thing("goods/pasty", {
  name = "a pasty", stack = "pasties", desc = "Fish, until lately. Now it is mostly corner.",
  food = true, heals = 10, taste = "You find the filling on the third bite.", weight = 0.5, value = 3,
})

-- A magic item names a skill, which no player need know.
skills.define("tonic", { verb = false, heal = "2d6+18" })
skills.define("squall", {
  verb = false, damage = "3d6+4", kind = "wind", message = "A very small gale hits $target ($amount).",
})
skills.define("homing", {
  verb = false, target = "self", announce = false,
  check = function(use) return use.actor.location ~= recall.place(use.actor), "You are home already." end,
  run = function(use) recall.send(use.actor, { free = true, in_fight = true }) end,
})
effects.define("courage", {
  seconds = 90, modifiers = { damage = 2 },
  start = "You could fight anyone.", finish = "You remember that you could not fight just anyone.",
})
skills.define("grog", { verb = false, target = "self", effect = "courage" })

mud.thing("goods/tonic", {
  name = "a green tonic", stack = "green tonics", aliases = "potion",
  desc = 'It heals some 25 hit points, even in a fight. (Type "drink tonic".)',
  potion = "tonic", weight = 0.5, value = 10,
})
mud.thing("goods/grog", {
  name = "a tot of grog", stack = "tots of grog", desc = "For a minute and a half, you hit harder.",
  potion = "grog", weight = 0.5, value = 8,
})
mud.thing("goods/scroll", {
  name = "a homing scroll", stack = "homing scrolls",
  desc = 'Written with a pigeon quill. It gets you to the quay, even from a fight. (Type "recite scroll".)',
  scroll = "homing", value = 12,
})
mud.thing("goods/wand", {
  name = "a driftwood wand", desc = 'There is some weather left in it. (Type "zap" in a fight.)',
  wand = "squall", charges = 6, weight = 1, value = 45,
})

-- What creatures drop. Having a plural as stack makes a thing stack.

mud.thing("goods/feather", {
  name = "a gull feather", stack = "gull feathers", desc = "It still looks as if it wants your lunch.", value = 2,
})
mud.thing("goods/shell", {
  name = "a crab shell", stack = "crab shells", desc = "Vacant possession.", weight = 0.5, value = 2,
})
mud.thing("goods/spine", {
  name = "an urchin spine", stack = "urchin spines", desc = "Sharp at both ends, to be fair.", value = 4,
})
mud.thing("goods/skin", {
  name = "an eel skin", stack = "eel skins", desc = "Long, and hard to keep hold of.", weight = 0.5, value = 4,
})
mud.thing("goods/weed", {
  name = "a sprig of bladderwrack", stack = "sprigs of bladderwrack", aliases = "weed",
  desc = 'Two of these make a tonic, anywhere. (Type "craft tonic".)', value = 2,
})
mud.thing("goods/button", {
  name = "a brass button", stack = "brass buttons", desc = "The chandler pays well for these.", value = 8,
})

crafting.define("shell buckler", {
  ingredients = { ["goods/shell"] = 4 }, station = "town/smithy", results = { "goods/buckler" },
})
crafting.define("eelskin coat", {
  ingredients = { ["goods/skin"] = 4, ["goods/spine"] = 1 }, results = { "goods/oilskin" },
  message = "You sew it with the spine, and only twice to yourself.",
})
crafting.define("green tonic", { ingredients = { ["goods/weed"] = 2 }, results = { "goods/tonic" } })
crafting.define("homing scroll", {
  ingredients = { ["goods/feather"] = 3, ["goods/spine"] = 1 }, results = { "goods/scroll" }, learnt = true,
})
