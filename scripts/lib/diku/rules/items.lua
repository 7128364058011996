-- The flags of objects: curses, alignments, auras, weapons' powers, portals and boards.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local common = require(".common")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")
require("lib.mud.move") -- for its "enter"

local T, later = language.text, language.later

local player_kind, thing_kind = mud.extend("mud/player"), mud.extend("mud/thing")

rules.before("drop put give sell remove", function(action)
  local thing = action.thing
  if not action.actor.is_player then return end
  if thing.no_drop and action.name ~= "remove" or thing.no_remove and carry.worn(thing) then
    return false, T("$thing clings to you. It must be cursed.", thing)
  end
  if thing.no_sell and action.name == "sell" then return false, T("No shop will take $thing.", thing) end
end)

function thing_kind:diku_melt()
  if not (self.location and self.location.is_room) or self:thing_count() > 0 then return end
  act("$thing melts away.", self)
  self:destroy()
end

-- Later, since the library has not finished with the thing.
rules.after("drop", function(action)
  if mud.get(action.thing) and action.thing.melts then action.thing:after(0, "diku_melt") end
end)

rules.before("wear", function(action)
  local who, thing = action.actor, action.thing
  if not who.is_player then return end
  if common.lists(thing.shuns, common.leaning(who)) then
    return false, T("$thing stings you. It is not for one of your alignment.", thing)
  end
  for _, other in ipairs(carry.equipment(who)) do
    if thing.two_handed and other.wear == "shield" or other.two_handed and action.slot == "shield" then
      return false, T("You have too few hands for both $thing and $other.", thing, other)
    end
  end
end)

rules.after("wear", function(action)
  local thing = mud.get(action.thing)
  if not (thing and thing.light and tonumber(thing.fuel) and not thing.lit) or thing.fuel <= 0 then return end
  thing.lit, thing.burns_until = true, mud.now() + thing.fuel
  action.actor:send(T("You light $thing.", thing))
end)

rules.after("eat drink", function(meal)
  local thing = mud.get(meal.thing)
  if thing and (tonumber(thing.heals) or 0) < 0 then effects.add(meal.actor, "poison") end
end)

local POWERS = { flaming = 15, freezing = 15, shocking = 15, sharp = 15, vorpal = 20, vampiric = 10 }

stats.modify("damage", "the weapon's powers", function(_, damage, blow)
  if not (blow.weapon and blow.weapon.powers) then return nil end
  for power, percent in pairs(POWERS) do
    if common.lists(blow.weapon.powers, power) then damage = damage * (1 + percent / 100) end
  end
  return damage
end)

rules.after("strike", function(blow)
  local powers = blow.damage and mud.get(blow.weapon) and blow.weapon.powers
  if not (powers and mud.get(blow.actor) and mud.get(blow.target)) or vitals.hp(blow.target) <= 0 then return end
  if common.lists(powers, "vampiric") then vitals.heal(blow.actor, math.ceil(blow.damage / 10)) end
  if common.lists(powers, "venomous") and common.chance(15) then
    effects.add(blow.target, "poison", { by = blow.actor, power = vitals.level(blow.actor) })
  end
end)

marks.add(function(one, viewer)
  return one.glows and T("glowing") or one.hums and T("humming")
    or one.magical and common.has(viewer, "detect magic") and T("magical")
end)

local SHUNNED = {
  good = later("It is not for the good."),
  neutral = later("It is not for the neutral."),
  evil = later("It is not for the evil."),
}

signal.on("details", function(thing, lines, viewer)
  for _, leaning in ipairs(thing.shuns and { "good", "neutral", "evil" } or {}) do
    if common.lists(thing.shuns, leaning) then lines[#lines + 1] = T(SHUNNED[leaning]) end
  end
  if thing.magical and common.has(viewer, "detect magic") then lines[#lines + 1] = T("It is magical.") end
  if (tonumber(thing.heals) or 0) < 0 and common.has(viewer, "detect poison") then
    lines[#lines + 1] = T("It is tainted.")
  end
  if thing.portal then lines[#lines + 1] = T('You could "enter" it.') end
  if thing.board then lines[#lines + 1] = T('Here you can "read <number>" and "write <subject>".') end
end)

local enter_other = spare.commands.enter

spare.command("enter", function(player, rest)
  local portal = rest ~= "" and common.with(player.location, "portal")[1] and find.near(player, rest)
  if not (portal and portal.portal) then
    if enter_other then return enter_other(player, rest) end
    return false
  end
  if fight.foe(player) then return player:send(T("Not in the middle of a fight!")) end
  local step = { actor = player, from = player.location, to = mud.get(portal.portal), direction = "portal" }
  if not step.to then return player:send(T("$portal leads nowhere.", portal)) end
  if not (carry.permits(step.from, "can_leave", player, "portal") and rules.permits("move", step)) then return end
  step.to = mud.get(step.to)
  -- A rule may have run a trigger.
  if not (mud.get(portal) and player.location == step.from) then return end
  if not carry.permits(step.to, "can_enter", player, "portal") then return end
  act("$actor step[s] into $portal.", player, portal)
  act.others(step.to, later("$a(actor) appears."), player)
  player:move(step.to)
  rules.done("move", step)
end)

---Makes a command at a board into the library's, which names the board.
local function at_board(pattern, command)
  player_kind:on(pattern, function(_, player, args)
    local board = common.with(player.location, "board")[1]
    if not (board and args.number:find("^%d+$")) then return false end
    player:perform(("%s %s %s"):format(command, board.board, args.number))
  end)
end

at_board("read <number>", "read")
at_board("remove <number>", "unpost")

mud.command("write <subject>", function(player, args)
  local board = common.with(player.location, "board")[1]
  if not board then return player:send(T("You see no board to write on.")) end
  player:perform(("post %s %s"):format(board.board, args.subject))
end)

signal.on("did", function(player, action, target)
  if (action == "look" or action == "read") and mud.get(target) and target.board then
    player:perform("board " .. target.board)
  end
end)
