-- Two modules that know nothing of each other, and a game that uses every kind of rule.
local act = require("lib.util.act")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local rules = require("lib.util.rules")
local stats = require("lib.util.stats")
require("lib.rpg.gear")

mud.game({ start = "yard" })

local yard = mud.room("yard", { name = "Yard", exits = { north = "shop", down = "cellar", east = "pit" } })
mud.room("shop", { name = "Shop", peaceful = true, exits = { south = "yard" } })
mud.room("cellar", { name = "Cellar", dark = true, exits = { up = "yard" } })
mud.room("pit", { name = "Pit", exits = { west = "yard" } })

function yard:on_leave(who) who:send("The gate creaks.") end

mud.thing("rat", { name = "a rat", creature = true, max_hp = 10, damage = 1, xp = 7, gold = 3 })
mud.thing("dog", { name = "a dog", creature = true, max_hp = 50, damage = 4, pronouns = "she" })
mud.thing("anvil", { name = "an anvil", value = 2, heavy = true })
mud.thing("ring", { name = "a ring", wear = "finger", armor = 1, modifiers = { max_hp = 10, damage = "100%" } })
mud.thing("charm", { name = "a charm", wear = "neck", cursed = true })
mud.thing("collar", { name = "a collar", wear = "neck" })
mud.thing("pie", { name = "a pie", value = 10, food = true })
mud.thing("smith", {
  name = "the smith", creature = true, shop = { sells = { "anvil", "pie" }, buys = true }, quest = "errand",
})
mud.thing("errand", { name = "Errand", steps = { { action = "visit", target = "yard" } }, gives = { "anvil" } })
mud.spawn("smith", "shop")

local function only_a_reason() return "No." end
mud.thing("bouncer", {
  name = "a bouncer", creature = true, max_hp = 9, can_leave = only_a_reason, can_attack = only_a_reason,
})
mud.thing("limpet", { name = "a limpet", can_get = only_a_reason })

local bomb = mud.thing("bomb", { name = "a bomb", creature = true, max_hp = 1 })

function bomb:on_death(killer)
  fight.hurt(self, 5)
  fight.hurt(killer, 5, self)
end

for _, word in ipairs({ "First", "Second" }) do
  rules.after("move", function(action)
    if action.actor.watched then action.actor:send(word .. " saw " .. action.direction) end
  end)
end
rules.before("move", function(action)
  if action.actor.lost then action.to, action.quiet = "pit", true end
end)
rules.before("any", function(action)
  if action.actor.frozen then return false, "You are frozen, and cannot " .. action.name .. "." end
end)
rules.before("receive", function(action)
  if action.thing.heavy and not action.actor.strong then return false, "It is too heavy." end
end)
rules.before("remove drop", function(action)
  return not action.thing.cursed or nil, "It clings."
end)
rules.before("say", function(action)
  if action.actor.drunk then action.words = action.words:gsub("s", "sh") end
end)
rules.before("hurt", function(action)
  if action.kind == "fire" and action.actor.wet then action.amount = action.amount / 2 end
end)
rules.before("die", function(action)
  if action.actor.lucky then return false, "Not today." end
end)
rules.before("see", function(action)
  if action.actor.blind and action.target.is_room then return false, "You are blind." end
  if action.target.invisible then return false end
end)
stats.modify("price", "a friend", function(who, value) return who.friend and value / 2 or nil end)
stats.modify("hit_chance", "sure", function() return 100 end)
stats.modify("blows", "haste", function(who, value) return who.hasty and value + 1 or nil end)

mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player.location) end)
mud.command("be <field>", function(player, args) player[args.field] = not player[args.field] end)
mud.command("burn <who> <amount>", function(player, args)
  local target = find.here(player, args.who)
  if not target then return end
  fight.hurt(target, args.amount, player, { kind = "fire", tell = function(amount)
    act("$actor burn[s] $target ($amount).", player, target, amount)
  end })
end)
mud.command("fall <amount>", function(player, args) fight.hurt(player, args.amount) end)
mud.command("set <one> on <other>", function(player, args)
  fight.start(find.here(player, args.one), find.here(player, args.other))
end)
mud.command("calm <who>", function(player, args) fight.stop(find.here(player, args.who)) end)
mud.command("timers", function(player)
  local count = 0
  for _, timer in ipairs(mud.timers(100)) do
    if timer.method:find("^combat") then count = count + 1 end
  end
  player:send("Fighting: " .. count .. ".")
end)
mud.command("pat <who> <words>", function(player, args)
  local target = args.who == "me" and player or mud.player(args.who) or find.here(player, args.who)
  act("$actor pat[s] $target on $their(target) head. $target [target:are|is] told: $words", player, target, args.words)
end)
