-- The skills of warriors and thieves.
local act = require("lib.util.act")
local arms = require("lib.util.arms")
local carry = require("lib.util.carry")
local common = require(".common")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local gold = require("lib.util.gold")
local groups = require("lib.rpg.groups")
local language = require("lib.util.language")
local parse = require("lib.util.parse")
local paths = require("lib.rpg.paths")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local skills = require("lib.rpg.skills")
local stats = require("lib.util.stats")
local transfer = require("lib.util.transfer")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

local LONGEST = 200

local function light_harm(power) return math.random(3) + power / 4 end
local function nothing() end

skills.define("kick", {
  kind = "blunt", damage = function(power) return math.random(4) + power * 0.7 end, wait = 4, cost = { moves = 2 },
  message = later("$actor kick[s] $target ($amount)."), failure = later("$actor kick[s] at $target, and miss[es]."),
})
skills.define("bash", {
  kind = "blunt", damage = light_harm, effect = "off balance", wait = 6, cost = { moves = 4 },
  desc = later("For a round, your foe can hardly hit, and cannot flee."),
  message = later("$actor slam[s] into $target ($amount)."), failure = later("$actor charge[s] past $target."),
})
skills.define("trip", {
  kind = "blunt", damage = light_harm, effect = "off balance", wait = 6, cost = { moves = 4 },
  desc = later("For a round, your foe can hardly hit, and cannot flee."),
  message = later("$actor trip[s] $target ($amount)."),
  check = function(use) return not common.has(use.target, "fly"), T("$target is off the ground.", use.target) end,
})
skills.define("dirt kicking", {
  verb = "dirt", effect = "dirt in the eyes", wait = 6, cost = { moves = 2 },
  message = later("$actor kick[s] dirt at $target."),
})
skills.define("disarm", {
  effect = "disarmed", fighting = true, wait = 6, cost = { moves = 4 },
  desc = later("Your foe does half the harm while getting a grip again."),
  message = later("$actor knock[s] $whose(target) weapon aside."),
  check = function(use)
    return arms.blow(use.target, use.actor).weapon ~= nil, T("$target has no weapon.", use.target)
  end,
})
skills.define("berserk", { effect = "berserk", cost = { moves = 30 }, message = later("$actor go[es] berserk!") })
skills.define("backstab", {
  kind = "pierce", blow = function(power) return 2.5 + power / 8 end, fighting = false, wait = 4,
  desc = later("It opens a fight, with a weapon, against one who is hardly hurt."),
  message = later("$actor stab[s] $target in the back ($amount)."),
  failure = later("$target turn[s] just as $actor [actor:strike|strikes]."),
  check = function(use)
    local target = use.target
    if not arms.blow(use.actor, target).weapon then return false, T("That takes a weapon in your hand.") end
    if target.creature and not fight.foe(target) then signal.emit("roused", target) end
    if target.aware or vitals.hp(target) < vitals.max_hp(target) * 0.75 then
      return false, T("$target is too wary.", target)
    end
  end,
})
skills.define("rescue", {
  target = "ally", announce = false, desc = later("Those who are attacking a friend turn on you."),
  check = function(use) return use.target ~= use.actor and fight.foe(use.target) ~= nil, T("Rescue whom?") end,
  run = function(use) groups.rescue(use.actor, use.target) end,
})
skills.define("sneak", {
  effect = "sneak", fighting = false, message = later("You tread softly."), failure = later("You tread on a twig."),
})
skills.define("hide", {
  effect = "hide", fighting = false, message = later("You slip out of sight."), failure = later("You find no cover."),
})
skills.define("track", {
  target = "text", announce = false, fighting = false, desc = later("It shows the first step towards someone."),
  failure = later("You find no trail."),
  check = function(use) return use.words ~= nil, T("Track whom?") end,
  run = function(use)
    local trail = paths.track(use.actor, use.words, { avoid = "no_track", rooms = 1500 })
    if not trail then return use.actor:send(T("You find no trail.")) end
    if not trail.direction then return use.actor:send(T("The trail ends here.")) end
    use.actor:send(T("The trail of $quarry leads $direction.", trail.quarry, vocabulary.shown(trail.direction)))
  end,
})

for name, gives in pairs({
  dodge = function(known) return { evasion = math.floor(known / 14) } end,
  parry = function(known) return { evasion = math.floor(known / 14) } end,
  ["enhanced damage"] = function(known) return { damage = math.floor(known / 4) .. "%" } end,
  ["fast healing"] = function(known) return { healing = math.floor(known / 2) .. "%" } end,
  meditation = function(known) return { mana_regain = math.floor(known / 2) .. "%" } end,
}) do
  skills.define(name, { passive = true, modifiers = gives })
end

for name, share in pairs({ ["second attack"] = 0.6, ["third attack"] = 0.4 }) do
  skills.define(name, { passive = true, desc = later("In some rounds you strike once more.") })
  stats.modify("blows", name, function(who, blows)
    local known = who.is_player and skills.knows(who, name)
    if known and common.chance(known * share) then return blows + 1 end
  end)
end

-- These two have commands of their own, below, which do the deed once the skill has succeeded.
skills.define("pick lock", {
  verb = false, announce = false, fighting = false, run = nothing, failure = later("The lock holds."),
  desc = later("pick <door or container>: unlock it without its key. Some locks are too good."),
})
skills.define("steal", {
  verb = false, announce = false, fighting = false, run = nothing, target = "any", wait = 4,
  failure = later("$actor [are|is] caught with a hand in $whose(target) pocket!"),
  desc = later("steal <thing> from <creature>, steal gold from <creature>: if you are caught, it attacks."),
})

---Uses a skill, and reports whether it succeeded. With no second result, it was tried and failed.
---@return boolean
---@return string? refusal
local function try(who, name, target)
  local succeeded, refusal = skills.use(who, name, target)
  if refusal then who:send(refusal) end
  return succeeded, refusal
end

mud.command("pick <lock>", function(who, args)
  local name = args.lock:sub(1, LONGEST)
  if name:find("^up ") or name:find(" up$") then return false end
  local lock = signal.ask("openable", who, name) or signal.ask("openable", who, (name:gsub("^lock ", "")))
  if not lock then return who:send(T("You see no such lock.")) end
  if not lock.fields.locked then return who:send(T("It is not locked.")) end
  if lock.fields.pickproof then return who:send(T("That lock is beyond any pick.")) end
  local action = { actor = who, target = lock.target, direction = lock.direction }
  if not (rules.permits("unlock", action) and try(who, "pick lock") and mud.get(lock.target)) then return end
  act("$actor coax[es] open the lock of $door.", who, lock.name)
  lock.set("closed", "unlock")
  rules.done("unlock", action)
end)

stats.modify("skill_chance", "the mark's level", function(who, percent, use)
  if use.skill ~= "steal" or not use.target then return nil end
  return percent - 15 - 4 * math.max(0, vitals.level(use.target) - vitals.level(who))
end)

local to_steal = parse.grammar({
  verb = "steal", "<loot> from <someone>", "<loot> <someone>",
  someone = { where = "here", suits = function(one) return one.creature end },
})

mud.command("steal <rest>", function(who, args)
  if not skills.knows(who, "steal") then return who:send(T("You don't know $skill.", T("steal"))) end
  local found = to_steal(who, args.rest)
  if not found then return end
  local mark, coins = found.someone, gold.is_unit(found.loot)
  if not mark.creature or mark.pet_owner or not fight.allows(who, mark) then
    return who:send(T("You can't steal from $mark.", mark))
  end
  local thing = not coins and find.among(mark:things(), found.loot)
  local amount = coins and math.ceil(vitals.gold(mark) / 5) or 0
  if amount == 0 and not (thing and carry.loose(thing) and carry.portable(thing)) then
    return who:send(T("$mark has nothing like that within reach.", mark))
  end
  if thing and carry.full(who, thing) then return who:send(T("You can't carry any more.")) end
  if thing and not carry.permits(thing, "can_get", who) then return end
  local succeeded, refusal = try(who, "steal", mark)
  if refusal or not mud.get(mark) then return end
  if not succeeded then
    fight.start(mark, who)
    return
  end
  if thing then
    local given, reason = transfer.give(who, thing)
    return who:send(given and T("You make off with $thing.", thing) or reason)
  end
  vitals.pay(mark, -amount)
  vitals.pay(who, amount)
  who:send(T("You make off with $amount gold.", amount))
end)
