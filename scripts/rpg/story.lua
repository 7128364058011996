-- The main story: six quests, each of which starts the next. Every hint quotes what to type, and guide.lua
-- turns each place into directions. No step needs a thing that could be lost for good, or that another could take.
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local CHAIN = { "story/signing-on", "story/harbour", "story/witness", "story/payment", "story/appeal", "story/costs" }

signal.on("joined", function(player) signal.emit("start_quest", player, CHAIN[1]) end)

signal.on("quest_done", function(player, id)
  for i = 1, #CHAIN - 1 do
    if CHAIN[i] == id then signal.emit("start_quest", player, CHAIN[i + 1]) end
  end
end)

-- A step can ask for any word that is sent with the signal "did".
rules.after("cast", function(use)
  if use.actor.is_player and not use.thing then signal.emit("did", use.actor, "skill") end
end)
rules.after("position", function(action)
  if action.actor.is_player and action.position ~= "standing" then signal.emit("did", action.actor, "rest") end
end)

mud.thing("story/signing-on", {
  name = "Signing On",
  steps = {
    { action = "enlist", place = "town/quay", hint = 'Type "talk harbourmaster", and answer her with a number.' },
    { action = "visit", target = "town/nets", place = "town/nets", hint = 'Walk to the nets: type "east", or just e.' },
    { action = "kill", target = "town/gull", place = "town/nets",
      hint = 'Type "kill gull". The fight goes on by itself, and the prompt shows your hit points.' },
    { action = "get", target = "goods/feather", place = "town/nets",
      hint = 'Type "loot" to take what it left. If someone beat you to it, "kill gull" again.' },
    { action = "skill", prey = "town/gull", place = "town/nets",
      hint = 'Now use your trade. A docker can "shove gull", a lamplighter "spark gull", and a cook "pepper gull".' },
    { action = "rest", hint = 'When the fight is over, "rest". Wounds mend faster that way.',
      done = "A grateful net-mender drops something in your lap.", gold = 8 },
    { action = "get", target = "goods/lantern", place = "town/chandlery",
      hint = 'Nights are dark here. "stand", and type "way" for directions to the shop. There, "list" and '
        .. '"buy lantern".' },
    { action = "talk", target = "town/pilot", place = "town/school",
      hint = 'Whenever you are lost, "way" knows. Follow it to the school, and "talk pilot".' },
  },
  done = 'You know enough to be going on with. "score", "skills", "inventory" and "map" tell you more.',
  gives = { "goods/jersey" }, xp = 40,
})

mud.thing("story/harbour", {
  name = "The Bottom of the Harbour",
  steps = {
    { action = "wear", target = "goods/jersey", hint = 'Armour works best on the outside: "wear jersey". '
      .. "(The smith has more, if you have lost it.)" },
    { action = "talk", target = "sands/ferryman", place = "sands/ferry",
      hint = 'The ferryman saw the sea go. Find the "way" down to him, and "talk ferryman".' },
    { action = "kill", target = "sands/crab", count = 6, place = "sands/mud",
      hint = 'He will say no more until six crabs are dead. "kill crab", and loot each one.' },
    { action = "get", target = "goods/shell", count = 4, prey = "sands/crab", place = "sands/mud",
      hint = 'You will want four shells. "kill crab" and "loot" until you have them.' },
    { action = "craft", target = "goods/buckler", place = "town/smithy",
      hint = 'Take four shells to the smith, and "craft buckler". Then wear it.',
      done = "The smith looks it over, and silently adds a knife.", gives = { "goods/knife" } },
    { action = "kill", target = "sands/lobster", place = "sands/pots",
      hint = '"wield knife" and "wear buckler". The Alderman has the paper that the ferryman saw. Rest first, and '
        .. 'then "kill alderman".',
      done = "In his claw is a sodden notice: REPOSSESSED, FOR 300 YEARS' ARREARS OF RENT. BY ORDER OF THE MOON." },
    { action = "report", place = "town/quay", hint = 'Take the news to the quay, and "talk harbourmaster".' },
  },
  done = "It gets rougher past the bar. The shop buys what you loot, the apothecary sells tonics and the kennel "
    .. 'dogs, and the bank keeps gold safe. "way shop" and the like will find them. People repay talking to.',
  gives = { "goods/tonic" }, gold = 20, xp = 60,
})

mud.thing("story/witness", {
  name = "A Very Old Witness",
  steps = {
    { action = "talk", target = "kelp/witness", place = "kelp/whale",
      hint = 'Only the whale is old enough to remember. He is past the bar, beyond the kelp: "talk whale".' },
    { action = "kill", target = "kelp/urchin", count = 5, place = "kelp/barren",
      hint = 'He cannot think for the itching. "kill urchin", five times.' },
    { action = "kill", target = "kelp/eel", count = 5, place = "kelp/thicket",
      hint = 'Now it is the eels, who nibble. "kill eel", five times, and keep the skins.',
      done = 'Four skins and a spine make a good coat. (Type "craft coat", then "wear coat".)' },
    { action = "kill", target = "kelp/conger", place = "kelp/lair",
      hint = 'Their mother has heard. Rest, and then "kill conger". If it goes badly, drink a tonic or flee.' },
    { action = "testimony", place = "kelp/whale", hint = 'Go back and "talk whale".' },
  },
  gives = { "goods/boots" }, gold = 25, xp = 60,
})

mud.thing("story/payment", {
  name = "The Prompt Payment",
  steps = {
    { action = "read", target = "wreck/log", place = "wreck/cabin",
      hint = 'The rent went down with a ship, east of the bar. Find her cabin, and "read log".' },
    { action = "kill", target = "wreck/sailor", count = 6, place = "wreck/deck",
      hint = 'The crew will not let you below while they are on watch. Relieve six: "kill sailor".',
      done = "The last one salutes, hands you his cutlass, and comes apart with a sigh.", gives = { "goods/cutlass" } },
    { action = "kill", target = "wreck/weevil", count = 4, place = "wreck/bread",
      hint = 'Things have been growing in the bread room, and they are eating the ship. "kill weevil", four times.' },
    { action = "dial", place = "wreck/passage",
      hint = 'The strongroom opens to three digits, and the log says which. If you are stuck, "ask parrot about '
        .. 'number".' },
    { action = "kill", target = "wreck/purser", place = "wreck/strongroom",
      hint = 'The Purser will not part with the rent while he has a bone left. "kill purser".',
      done = "You break the seal on the great chest. On a velvet cushion lies the rent: one penny. You put it "
        .. "somewhere very safe." },
    { action = "report", place = "town/quay",
      hint = 'Walk back to the quay, or "recall" to it, and "talk harbourmaster".' },
  },
  gives = { "goods/tonic", "goods/tonic" }, gold = 40, xp = 60,
})

mud.thing("story/appeal", {
  name = "A Word with the Moon",
  steps = {
    { action = "talk", target = "headland/keeper", place = "headland/lamp",
      hint = 'Only a lighthouse can catch the Moon\'s eye. Climb it, north of the town, and "talk keeper".' },
    { action = "kill", target = "headland/wrecker", count = 7, place = "headland/camp",
      hint = 'The wreckers have taken his oil. "kill wrecker", seven times.' },
    { action = "kill", target = "headland/aunt", place = "headland/parlour",
      hint = 'The oil is with the head of the family. Rest, and then "kill aunt".',
      done = "You roll the cask out to the path, and the keeper's boy takes it from there." },
    { action = "appeal", place = "headland/lamp",
      hint = 'Start the great lamp. "read card" for how. If you are stuck, "ask keeper about lamp".' },
    { action = "homecoming", place = "town/quay", hint = 'Hurry to the quay, and "talk harbourmaster".' },
  },
  done = "You have brought the tide back to Slackwater, $n, and that is THE END of all that one person can do. "
    .. "What follows is for a crew.",
  gives = { "goods/chain" }, gold = 80, xp = 170,
})

mud.thing("story/costs", {
  name = "Costs",
  steps = {
    { action = "visit", target = "tideworks/lobby", place = "tideworks/lobby",
      hint = "The Bailiff has kept half the sea for his costs, and the whale is still aground. Nobody can beat him "
        .. 'alone: see "who" is about, and "help crew". The Tideworks are south of the bar.' },
    { action = "visit", target = "tideworks/anteroom", place = "tideworks/anteroom",
      hint = 'Fight your way "south" to the anteroom.' },
    { action = "sluice", place = "tideworks/sluice",
      hint = 'Rest, and "talk usher". Then go south together and "kill bailiff". Beyond him, "turn wheel".' },
  },
  done = "The sea is back, all of it. It goes out again, of course: that is what it is for. You just seem always "
    .. "to be here at low water. Thank you for playing, $n.",
  gives = { "goods/bowler" }, gold = 150, xp = 300,
})
