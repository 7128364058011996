-- The commands group and gtell.
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local roster = require("lib.rpg.groups.roster")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T = language.text

local INVITATION_SECONDS, MOST_INVITATIONS = 120, 10
local NONE = {}

---@alias Invitation { from: Player, ends: number, declined: boolean? }

---Returns a player's invitations that have not lapsed, oldest first. One that was declined stays until it
---lapses, so that it cannot be made again at once.
---@param player Player
---@return Invitation[]
local function invitations(player)
  local list = {}
  for _, one in ipairs(player.group_invitations or NONE) do
    if one.from and one.ends > mud.now() then
      list[#list + 1] = { from = one.from, ends = one.ends, declined = one.declined }
    end
  end
  return list
end

---Defines a command that needs a group, and perhaps its leader.
---@param pattern string
---@param for_leader boolean
---@param handler fun(player: Player, args: table)
local function in_group(pattern, for_leader, handler)
  mud.command(pattern, function(player, args)
    roster.tidy(player)
    if not player.group_of then return player:send(T('You are in no group. "group invite <player>" starts one.')) end
    if for_leader and roster.leader(player) ~= player then return player:send(T("Only the leader can do that.")) end
    handler(player, args)
  end)
end

---@param player Player
---@param args { player: string }
local function invite(player, args)
  roster.tidy(player)
  local other, reason = find.online(args.player)
  if not other then return player:send(reason) end
  if other == player then return player:send(T("You are with yourself already.")) end
  if (roster.leader(player) or player) ~= player then return player:send(T("Only the leader can do that.")) end
  if other.group_of then return player:send(T("$player is in a group already.", other)) end
  if #roster.members(player) >= mud.game().group_size then return player:send(T("Your group is full.")) end
  local list = invitations(other)
  for _, one in ipairs(list) do
    if one.from == player then return player:send(T("You have only just invited $player.", other)) end
  end
  if #list >= MOST_INVITATIONS or signal.ask("ignores", other, player) or signal.ask("unready", other) then
    return player:send(T("$player is not taking invitations.", other))
  end
  list[#list + 1] = { from = player, ends = mud.now() + INVITATION_SECONDS }
  other.group_invitations = list
  player:send(T("You invite $player to join your group.", other))
  other:send(T('$player invites you to a group. Type "group accept" or "group decline".', player))
end

---Returns the open invitation that a player means, and stores the list that it is in. If there is none, it says so.
---@param player Player
---@param name string?
---@return Invitation?
local function invitation_from(player, name)
  local list, open = invitations(player), {}
  for i, one in ipairs(list) do
    if not one.declined and (not name or one.from == mud.player(name)) then open[#open + 1] = i end
  end
  player.group_invitations = list[1] and list or nil
  if not open[1] then return player:send(T("You have no such invitation.")) end
  -- Else a stranger could slip one in just before the answer.
  if open[2] then return player:send(T("More than one player has invited you. Add the name of the one you mean.")) end
  return player.group_invitations[open[1]]
end

local function accept(player, args)
  local invitation = invitation_from(player, args.player)
  if not invitation then return end
  local host = invitation.from
  if not host.session or (roster.leader(host) or host) ~= host then
    invitation.declined = true
    return player:send(T("That invitation no longer stands."))
  end
  if fight.foe(player) then return player:send(T("Not in the middle of a fight!")) end
  if roster.join(player, host) then player.group_invitations = nil end
end

local function decline(player, args)
  local invitation = invitation_from(player, args.player)
  if not invitation then return end
  invitation.declined = true
  player:send(T("You decline."))
  invitation.from:send(T("$player declines your invitation.", player))
end

mud.command("group <player>", invite)
mud.command("group invite <player>", invite)
mud.command("group accept", accept)
mud.command("group accept <player>", accept)
mud.command("group decline", decline)
mud.command("group decline <player>", decline)
for _, word in ipairs({ "invite", "remove", "leader" }) do
  mud.command("group " .. word, function(player) player:send(T('Say whom. Type "help group" for more.')) end)
end

---@param viewer Player
---@param member Player
---@return string
local function status(viewer, member)
  if not member.session then return T("  $member: offline", member) end
  local room = member.location
  local place = room and not sight.blind_to(viewer, room) and room.name or T("somewhere")
  return T("  $member: level $level, $hp/$most hp, $place", member, vitals.level(member), vitals.hp(member),
    vitals.max_hp(member), room == viewer.location and T("here") or place)
end

in_group("group", false, function(player)
  local lines = { T("$whose(leader) group:", roster.leader(player)) }
  for _, member in ipairs(roster.members(player)) do
    lines[#lines + 1] = status(player, member)
  end
  player:send(table.concat(lines, "\n"))
end)

---Returns the other member that a player names. If there is none, it says so.
---@param player Player
---@param name string
---@return Player?
local function other_member(player, name)
  local member = mud.player(name)
  if member and member ~= player and roster.together(player, member) then return member end
  return player:send(T("Nobody else in your group has that name."))
end

---Reports whether any of some members is fighting, and if so says so. To part then would be a way out of the fight.
---@param player Player
---@param members Player[]
---@return boolean
local function any_fighting(player, members)
  for _, member in ipairs(members) do
    if fight.foe(member) then
      player:send(T("Not in the middle of a fight!"))
      return true
    end
  end
  return false
end

in_group("group leave", false, function(player)
  if not any_fighting(player, { player }) then roster.leave(player) end
end)

in_group("group remove <player>", true, function(player, args)
  local member = other_member(player, args.player)
  if member and not any_fighting(player, { member }) then roster.leave(member) end
end)

in_group("group disband", true, function(player)
  if not any_fighting(player, roster.members(player)) then roster.disband(player) end
end)

in_group("group leader <player>", true, function(player, args)
  local member = other_member(player, args.player)
  if not member then return end
  if member.session then roster.promote(member) else player:send(T("$player is not online.", member)) end
end)

in_group("gtell <text>", false, function(player, args)
  if speech.silenced(player) or speech.winded(player, args.text) then return end
  local line, own_line = T('$speaker tells the group, "$words"', player, args.text),
    T('You tell the group, "$words"', args.text)
  local hearers = {}
  for _, member in ipairs(speech.hearers(player, roster.online(player))) do
    if member ~= player then hearers[#hearers + 1] = member end
  end
  player:send(mud.indent(own_line))
  mud.send(hearers, mud.indent(line))
  signal.emit("spoken", "gtell", player, line, hearers)
  signal.emit("spoken", "gtell", player, own_line, { player })
end)
text.shorthand("gt", "gtell")

pages.add("Adventure", "group", T([[
group invite <player>: ask someone to join you. They answer "group accept" or "group decline".
group: show how everyone is. Those who are there share the experience and the quest credit for a kill.
group leave: go your own way.
group remove <player>, group leader <player>, group disband: for the leader.
gtell <text> (or gt): speak to the group, wherever they are.]]), { "groups", "gtell", "gt" })
