-- The spells that make things, change them, or move people.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local common = require(".common")
local directions = require("lib.util.directions")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local fighting = require(".fighting")
local groups = require("lib.rpg.groups")
local language = require("lib.util.language")
local paths = require("lib.rpg.paths")
local pets = require("lib.rpg.pets")
local places = require(".places")
local recall = require("lib.rpg.recall")
local sight = require("lib.util.sight")
local spell = require(".spells")
local stats = require("lib.util.stats")
local transfer = require("lib.util.transfer")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")
local weather = require("lib.rpg.weather")

local T, later = language.text, language.later

local TELEPORT_STEPS, LOCATE_ROOMS = 60, 400
local SKIES = vocabulary.table({ better = "clear", worse = "storm" })

mud.thing("lib/diku/spring", { name = "a bubbling spring", drink = "water", fixed = true })
mud.thing("lib/diku/zombie", {
  name = "a shambling zombie", creature = true, level = 10, max_hp = 90, damage = "2d4", attack = "maul",
})

for name, id in pairs({ ["create food"] = "lib/diku/bread", ["continual light"] = "lib/diku/pebble" }) do
  spell(name, 10, {
    check = function(use)
      if carry.full(use.target) then return false, T("You can't carry any more.") end
    end,
    run = function(use) use.target:send(T("You now have $a(thing).", transfer.make(use.target, id))) end,
  })
end

spell("create spring", 20, {
  message = later("A spring wells up at $whose(target) feet."),
  check = function(use)
    if carry.cluttered(use.target.location) then return false, T("There is no room here for anything more.") end
  end,
  run = function(use) mud.spawn("lib/diku/spring", use.target.location, { rots_at = mud.now() + 600 }) end,
})

spell("create water", 5, {
  target = "thing", message = later("$target fills with water."),
  check = function(use) return use.target.max_sips ~= nil, T("That will not hold water.") end,
  run = function(use) use.target.drink, use.target.sips, use.target.heals = "water", use.target.max_sips, nil end,
})

spell("identify", 15, {
  target = "any", desc = later("It tells all about a thing, or the measure of a creature."),
  run = function(use)
    local one, who = use.target, use.actor
    if one.is_player or one.creature then
      return who:send(T("$target: level $level, $hp of $most hit points, alignment $alignment.",
        one, vitals.level(one), vitals.hp(one), vitals.max_hp(one), common.alignment(one)))
    end
    who:send(T("$thing is worth $value gold.", one, tonumber(one.value) or 0))
    who:send((one:describe(who)))
  end,
})

for name, way in pairs({
  ["enchant weapon"] = { needs = "weapon", gives = { hit_chance = 2, damage = 1 } },
  ["enchant armor"] = { needs = "armor", gives = { armor = 2 } },
}) do
  spell(name, 80, {
    target = "thing", message = later("$target takes on a faint sheen."),
    check = function(use)
      if not use.target[way.needs] then return false, T("The spell is not for that kind of thing.") end
      if use.target.magical then return false, T("$thing has magic in it already.", use.target) end
    end,
    run = function(use)
      local thing = use.target
      thing.magical, thing.modifiers = true, thing.modifiers or {}
      for stat, amount in pairs(way.gives) do
        local before = tonumber(thing.modifiers[stat] or 0) -- a share, such as "20%", stays as it is
        if before then thing.modifiers[stat] = before + amount * (1 + math.floor(use.power / 18)) end
      end
    end,
  })
end

spell("remove curse", 20, {
  target = "any", desc = later("It frees someone, and all that they carry, or one thing."),
  message = later("A shadow lifts from $target."), cures = "curse",
  run = function(use)
    for _, field in ipairs({ "no_drop", "no_remove" }) do
      for _, thing in ipairs({ use.target, unpack(common.with(use.target, field)) }) do
        if thing[field] then thing[field] = false end
      end
    end
  end,
})

spell("dispel magic", 20, {
  target = "any", hostile = true, desc = later("It strips the spells from someone who fails to resist."),
  run = function(use)
    local target = use.target
    if target ~= use.actor and fighting.saves(target, use.power) then
      return use.actor:send(act.text(use.actor, later("$target shrug[s] it off."), target))
    end
    effects.remove(target, "magic")
    if target.effects then target.effects = false end
    stats.changed(target)
  end,
})

spell("charm person", 25, {
  target = "foe", desc = later("A creature of no more than your level serves you for a while."),
  run = function(use)
    local who, target = use.actor, use.target
    if who == target or vitals.level(target) > use.power or fighting.saves(target, use.power) then
      return who:send(act.text(who, later("$target shrug[s] it off."), target))
    end
    pets.charm(who, target, 300 + 20 * use.power)
  end,
})

spell("animate dead", 40, {
  target = "thing", desc = later("An empty corpse rises to serve you."),
  check = function(use)
    local corpse = use.target
    return corpse:is_a("lib/corpse") and corpse:thing_count() == 0, T("It takes a corpse with nothing in it.")
  end,
  run = function(use)
    if use.actor.is_player and pets.summon(use.actor, "lib/diku/zombie", 900) then use.target:destroy() end
  end,
})

spell("calm", 30, {
  target = "group", wasteful = true, desc = later("It ends the fights of your side."),
  run = function(use) fight.stop(use.target) end,
})

spell("control weather", 25, {
  target = "text", desc = later('Say "better" or "worse".'),
  check = function(use)
    if use.words and not SKIES[mud.lower(use.words)] then return false, T('Say "better" or "worse".') end
    return weather.at(use.target.location) ~= nil, T("That takes an open sky above you.")
  end,
  run = function(use)
    local room = use.target.location
    weather.force(room.area or room, SKIES[mud.lower(use.words or "better")], 600)
  end,
})

spell("locate object", 20, {
  target = "text", desc = later("It finds the nearest thing of that name that is lying about."),
  check = function(use) return use.words ~= nil, T("Say what to look for.") end,
  run = function(use)
    local found
    paths.find(use.target.location, function(room)
      for _, thing in ipairs((mud.named(room, use.words, 5))) do
        if not (thing.creature or thing.is_player or sight.hidden_from(use.target, thing)) then found = thing end
      end
      return found ~= nil
    end, { doors = "any", rooms = LOCATE_ROOMS })
    use.actor:send(found and T("You sense $a(thing) in: $room.", found, found.location.name)
      or T("You sense nothing like that nearby."))
  end,
})

local function go_home(use)
  if use.target.is_player then recall.send(use.target, { free = true, in_fight = true }) end
end

spell("word of recall", 10, { run = go_home, desc = later("It takes you home, even from a fight.") })
spell("group recall", 50, { run = go_home, target = "group", desc = later("It takes your side home.") })

---@param who Entity
---@param room Entity
---@return boolean
local function reachable(who, room)
  return not (room.no_teleport or room.death_trap or places.refusal(who, room))
end

---@param who Entity
---@param room Entity
local function whisk(who, room)
  if who.combat_foe then fight.stop(who) end
  act("$actor vanish[es].", who)
  act.others(room, later("$a(actor) appears."), who)
  who:move(room)
end

spell("teleport", 30, {
  desc = later("It throws you some way off, to no place of your choosing."),
  check = function(use) return not use.target.location.no_recall, T("Something in this place holds you here.") end,
  run = function(use)
    local who = use.target
    local room, goal = who.location, who.location
    for _ = 1, TELEPORT_STEPS do
      local ways = directions.of(room)
      local way = ways[1] and ways[math.random(#ways)]
      local door = way and directions.closed_door(room, way)
      room = way and not (door and door.locked) and directions.destination(room, way) or room
      if room ~= who.location and reachable(who, room) then goal = room end
    end
    whisk(who, goal)
  end,
})

---Defines a spell that brings two members of a group together. Being in the group is their consent.
---@param name string
---@param desc string
---@param order fun(caster: Entity, friend: Entity): Entity, Entity who moves, and to whom
local function joining(name, desc, order)
  local function pair(use)
    local friend = use.words and use.target.is_player and mud.player(use.words)
    if friend and friend ~= use.target and friend.session and friend.location and groups.together(use.target, friend)
    then
      return order(use.target, friend)
    end
  end
  spell(name, 50, {
    target = "text", desc = desc,
    check = function(use)
      local mover, host = pair(use)
      if not mover then return false, T("Name another member of your group.") end
      local held = mover.location.no_recall or fight.foe(mover) or not reachable(mover, host.location)
      if held then return false, T("Something bars the way.") end
    end,
    run = function(use)
      local mover, host = pair(use)
      whisk(mover, host.location)
    end,
  })
end

joining("summon", later("It brings a member of your group to you."), function(who, friend) return friend, who end)
joining("gate", later("It takes you to a member of your group."), function(who, friend) return who, friend end)

---@param thing Entity
---@return string
local function lost(thing)
  local names = thing and type(thing.lost_spells) == "table" and table.concat(thing.lost_spells, ", ") or "?"
  return T("This game does not have the magic of: $spells.", names)
end

-- It stands in an item for the spells that the rules lack. An item that has no other is not used up.
spell("lost magic", 0, {
  target = "text",
  check = function(use)
    local thing = use.thing
    local held = thing and (thing.potion or thing.pill or thing.scroll or thing.wand or thing.staff)
    return type(held) == "table" and held[2] ~= nil, lost(thing)
  end,
  run = function(use) use.actor:send(lost(use.thing)) end,
})
