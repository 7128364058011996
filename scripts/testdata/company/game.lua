-- Positions, following, groups, pets, recall, scan and where, all at once.
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local follow = require("lib.rpg.follow")
local groups = require("lib.rpg.groups")
local pets = require("lib.rpg.pets")
local positions = require("lib.rpg.positions")
local recall = require("lib.rpg.recall")
require("lib.rpg.instances")
require("lib.rpg.scan")
require("lib.rpg.where")

mud.game({ start = "yard", group_size = 3, recall_room = "chapel", recall_seconds = 60 })

mud.thing("town", { reset_every = 60, resets = { { spawn = "wolf", room = "field" } } })

local yard = mud.room("yard", {
  name = "Yard", area = "town",
  exits = { north = "lane", east = "shop", west = "closet", down = "cellar", south = "cave/mouth", up = "chapel" },
  doors = { west = { name = "a panel", closed = true, hidden = true } },
})
mud.room("lane", {
  name = "Lane", area = "town", exits = { south = "yard", north = "field", east = "barracks" },
  doors = { east = { name = "a gate", closed = true } },
})
local field = mud.room("field", { name = "Field", area = "town", exits = { south = "lane" } })
mud.room("barracks", { name = "Barracks", area = "town", exits = { west = "lane" }, no_recall = true })
mud.room("shop", { name = "Shop", area = "town", peaceful = true, exits = { west = "yard" } })
mud.room("closet", { name = "Closet", area = "town", exits = { east = "yard" } })
mud.room("cellar", { name = "Cellar", area = "town", dark = true, exits = { up = "yard" } })
mud.room("chapel", { name = "Chapel", no_pets = true, exits = { down = "yard" } })

function yard:on_leave(who) who:send("The gate creaks.") end
function field:can_enter(who) return not who.barred, "A bull keeps you out." end

mud.thing("rat", { name = "a rat", creature = true, max_hp = 10, damage = 1, xp = 30, gold = 10 })
mud.thing("ox", { name = "an ox", creature = true, max_hp = 1000, damage = 1, no_charm = true })
mud.thing("wolf", { name = "a wolf", creature = true, max_hp = 50, damage = 1, gold = 5 })
mud.thing("boar", { name = "a boar", creature = true, max_hp = 50, aggressive = true, position = "sleeping" })
mud.thing("dog", { name = "a dog", creature = true, pet = true, value = 10, max_hp = 30, damage = 5, gold = 99 })
mud.thing("guard", { name = "a guard", creature = true, position = "sleeping", greeting = "Halt!", talk = "Move on." })
mud.thing("bench", {
  name = "a bench", furniture = { positions = { "sitting", "resting" }, modifiers = { healing = 4 } },
})
mud.thing("bone", { name = "a bone" })
mud.thing("keeper", { name = "the keeper", creature = true, shop = { sells = { "dog" } } })
mud.thing("cull", { name = "Cull", steps = { { action = "kill", target = "rat" } } })
mud.spawn("keeper", "shop")
mud.spawn("guard", "barracks")

mud.thing("cave", {
  instanced = true,
  resets = {
    { spawn = "rat", room = "cave/den", limit = 1 },
    { spawn = "bone", room = "cave/mouth" },
  },
})
mud.room("cave/mouth", { name = "Cave Mouth", area = "cave", exits = { north = "yard", south = "cave/den" } })
mud.room("cave/den", { name = "Den", area = "cave", exits = { north = "cave/mouth" } })

stats.modify("hit_chance", "sure", function() return 100 end)
stats.base("flee_chance", 100)
stats.base("damage", function(who, _, usual) return who.is_player and 1 or usual end)
rules.before("see", function(action) return not action.target.invisible end)
rules.before("position", function(action) return not action.target.enchanted, "The spell holds." end)
rules.before("pay", function(action) return not action.target.proud, "That share is refused." end)

local function on_someone(word, handler)
  mud.command(word .. " <who>", function(player, args)
    local who = find.here(player, args.who)
    if who then handler(player, who) end
  end)
end

on_someone("adopt", pets.adopt)
on_someone("charm", function(player, who) pets.charm(player, who, 100) end)
on_someone("rescue", groups.rescue)
on_someone("slay", function(player, who) fight.hurt(who, 5000, player, { indirect = true }) end)
on_someone("lull", function(_, who)
  positions.set(who, "sleeping")
  who.enchanted = true
end)
mud.command("summon <id>", function(player, args) pets.summon(player, args.id, 100) end)
mud.command("word", function(player) recall.send(player, { free = true, in_fight = true }) end)
mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player.location) end)
mud.command("warp <id>", function(player, args) player:move(args.id) end)
mud.command("visit <name>", function(player, args) player:move(mud.player(args.name).location) end)
mud.command("be <field>", function(player, args) player[args.field] = not player[args.field] end)
mud.command("fall <amount>", function(player, args) fight.hurt(player, args.amount) end)
mud.command("mint <amount>", function(player, args) player.gold = tonumber(args.amount) end)
mud.command("begin", function(player) signal.emit("start_quest", player, "cull") end)
mud.command("stat <name>", function(player, args) player:send("It is " .. stats.get(player, args.name) .. ".") end)
mud.command("force <who> to <line>", function(player, args) find.here(player, args.who):perform(args.line) end)
mud.command("count <id>", function(player, args)
  player:send("Count: " .. #mud.instances(args.id, { limit = 1000 }) .. ".")
end)
mud.command("timers", function(player)
  local names = {}
  for _, timer in ipairs(mud.timers(100)) do
    if timer.method ~= "room_pulse" then names[#names + 1] = timer.method end
  end
  player:send("Timers: [" .. table.concat(names, " ") .. "]")
end)
mud.command("allies", function(player)
  local allies, names = {}, {}
  signal.emit("allies", player, allies)
  for ally in pairs(allies) do
    names[#names + 1] = ally.name
  end
  table.sort(names)
  player:send("Allies: " .. table.concat(names, ", ") .. ".")
end)
mud.command("train <length>", function(player, args)
  local leader = player
  for _ = 1, tonumber(args.length) do
    local rat = mud.spawn("rat", player.location)
    follow.start(rat, leader)
    leader = rat
  end
end)
