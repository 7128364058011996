-- Fighting side by side: assisting, rescuing, and keeping the peace within a group.
local act = require("lib.util.act")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local roster = require("lib.rpg.groups.roster")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local vitals = require("lib.util.vitals")

local T = language.text

local assist = {}

mud.game({ group_assists = true })

rules.action("rescue")

rules.before("attack", function(action)
  local actor, target = action.actor, action.target
  if roster.together(actor.pet_owner or actor, target.pet_owner or target) then
    return false, T("$target is on your side.", target)
  end
end)

---@param who Entity
---@param reason string
---@return false
local function refuse(who, reason)
  who:send(reason)
  return false
end

---Has a player or creature attack whomever a friend is fighting. If they cannot, they are told why.
---@param who Entity
---@param friend Entity
---@return boolean
function assist.assist(who, friend)
  local foe = fight.foe(friend)
  if friend == who then return refuse(who, T("You are doing your best.")) end
  if not foe then return refuse(who, T("$friend is not fighting.", friend)) end
  if foe == fight.foe(who) then return refuse(who, T("You are doing your best.")) end
  return fight.start(who, foe)
end

---Turns all who are attacking a friend onto the rescuer. If it turns none, the rescuer is told why.
---@param who Entity
---@param friend Entity
---@return boolean
function assist.rescue(who, friend)
  if friend == who then return refuse(who, T('To rescue yourself, "flee".')) end
  local attackers, turned = foes.attackers(friend), {}
  for _, player in ipairs(friend.location and friend.location:players() or {}) do
    if player.combat_foe == friend then attackers[#attackers + 1] = player end
  end
  if not attackers[1] then return refuse(who, T("Nobody is attacking $friend.", friend)) end
  for _, attacker in ipairs(attackers) do
    if fight.allows(who, attacker) then turned[#turned + 1] = attacker end
  end
  if not turned[1] then return refuse(who, T("You can't come between them.")) end
  local action = { actor = who, target = friend }
  if not rules.permits("rescue", action) or not fight.foe(who) and not fight.start(who, turned[1]) then return false end
  act("$actor leap[s] in front of $friend!", who, friend)
  for _, attacker in ipairs(turned) do
    if mud.get(attacker) then
      foes.face(attacker, who)
      foes.credit(attacker, who)
    end
  end
  rules.done("rescue", action)
  return true
end

---@param player Player
---@return boolean
local function is_willing(player)
  if player.group_assists == nil then return mud.game().group_assists end
  return player.group_assists
end

---Brings in the idle members beside one who is trading blows with a creature. Nobody is drawn into a fight with
---a player or a pet, nor made to get up.
---@param member Entity
---@param foe Entity
local function rally(member, foe)
  if not member.group_of or foe.is_player or foe.pet_owner then return end
  for _, other in ipairs(roster.present(member)) do
    local ready = is_willing(other) and not other.combat_foe and (other.position or "standing") == "standing"
    if ready and mud.get(foe) and not sight.hidden_from(other, foe) and fight.allows(other, foe) then
      fight.start(other, foe)
    end
  end
end

rules.after("strike", function(blow)
  if not (mud.get(blow.actor) and mud.get(blow.target)) or vitals.hp(blow.target) <= 0 then return end
  rally(blow.actor, blow.target)
  rally(blow.target, blow.actor)
end)

local to_assist = parse.grammar({
  verb = "assist", "<someone>",
  someone = { where = "here", suits = function(one) return one.is_player or one.creature end, prefer = fight.foe },
})

mud.command("assist <someone>", function(who, args)
  local found = to_assist(who, args.someone)
  if found then assist.assist(who, found.someone) end
end)

mud.command("assist", function(who)
  for _, member in ipairs(roster.present(who)) do
    if member ~= who and fight.foe(member) then
      assist.assist(who, member)
      return
    end
  end
  who:send(T("Nobody in your group is fighting here."))
end)

mud.command("autoassist", function(player)
  local willing = is_willing(player)
  player.group_assists = not willing
  player:send(willing and T("You will join your group's fights only when you choose.")
    or T("You will join your group's fights at once."))
end)

pages.add("Adventure", "assist", T([[
assist [someone]: attack whomever they are fighting. Alone, it helps someone in your group.
autoassist: choose whether you join your group's fights without being asked.]]), { "autoassist" })

return assist
