-- Who is in which group. A group is a thing that is nowhere, with a list of its members.
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T = language.text

local roster = {}

-- A member who has been offline for so long is dropped, when the group is next used.
local AWAY_SECONDS = 1800
local NONE = {}

mud.game({ group_size = 6 })
mud.thing("lib/group", { name = "a group" })

rules.action("group")

---Returns a player's group in order of joining, offline members too. Someone with no group is a group of one.
---@param who Entity
---@return Player[]
function roster.members(who)
  local members = {}
  for _, member in pairs(who.group_of and who.group_of.members or { who }) do
    members[#members + 1] = member
  end
  return members
end

---Returns the members who are online, or with a room, those in it.
---@param who Entity
---@param room Entity?
---@return Player[]
function roster.online(who, room)
  local found = {}
  for _, member in ipairs(roster.members(who)) do
    if member.session and (not room or member.location == room) then found[#found + 1] = member end
  end
  return found
end

---Returns the members who are online and in the same room, with who among them.
---@param who Entity
---@return Player[]
function roster.present(who)
  return who.location and roster.online(who, who.location) or {}
end

---Returns who leads someone's group, or nil. While the leader is offline, the first member who is online leads.
---@param who Entity
---@return Player?
function roster.leader(who)
  local group = who.group_of
  if not group then return nil end
  return group.leader and group.leader.session and group.leader or roster.online(who)[1] or group.leader
end

---@param one Entity
---@param other Entity
---@return boolean
function roster.together(one, other)
  return one.group_of ~= nil and one.group_of == other.group_of
end

---Tells the members of someone's group, other than them.
---@param who Player
---@param line string
function roster.tell_others(who, line)
  for _, member in ipairs(roster.online(who)) do
    if member ~= who then member:send(line) end
  end
end

---@param leader Player
function roster.promote(leader)
  leader.group_of.leader = leader
  leader:send(T("You now lead the group."))
  roster.tell_others(leader, T("$leader now leads the group.", leader))
end

---Returns why a player cannot join another's group, or nil.
---@param player Player
---@param host Player
---@return string?
function roster.refusal(player, host)
  if not (player.is_player and host.is_player) or player == host then
    return T("A group is made of different players.")
  end
  if player.group_of then return T('You are in a group already. Type "group leave" first.') end
  return #roster.members(host) >= mud.game().group_size and T("That group is full.") or nil
end

---Puts a player in another's group, which that one leads if it is new. If it cannot, it tells the player why.
---@param player Player
---@param host Player
---@return boolean
function roster.join(player, host)
  local reason, action = roster.refusal(player, host), { actor = player, target = host }
  if reason then player:send(reason) end
  if reason or not rules.permits("group", action) then return false end
  host.group_of = host.group_of or mud.spawn("lib/group", nil, { members = { host }, leader = host })
  table.insert(host.group_of.members, player)
  player.group_of = host.group_of
  player:send(T("You join $whose(leader) group.", roster.leader(host)))
  roster.tell_others(player, T("$player joins the group.", player))
  rules.done("group", action)
  return true
end

---Ends someone's group.
---@param who Player
function roster.disband(who)
  local members = roster.members(who)
  who.group_of:destroy()
  for _, member in ipairs(members) do
    member.group_of = nil
    member:send(T("The group has broken up."))
  end
  for _, member in ipairs(members) do
    signal.emit("group_left", member, {})
  end
end

---Takes a player out of their group, and reports whether they had one. A group of one ends.
---@param player Player
---@return boolean
function roster.leave(player)
  local group, rest = player.group_of, {}
  if not group then return false end
  for _, member in ipairs(roster.members(player)) do
    if member ~= player then rest[#rest + 1] = member end
  end
  roster.tell_others(player, T("$player is no longer in the group.", player))
  player:send(T("You are no longer in the group."))
  player.group_of, group.members = nil, { unpack(rest) }
  signal.emit("group_left", player, rest)
  if not rest[1] then
    group:destroy()
  elseif not rest[2] then
    roster.disband(rest[1])
  elseif group.leader == player then
    roster.promote(roster.online(rest[1])[1] or rest[1])
  end
  return true
end

---Drops the members of someone's group who have been offline for long.
---@param who Player
---@param arriving boolean? whether who has only now come back
function roster.tidy(who, arriving)
  for _, member in ipairs(who.group_of and roster.members(who) or NONE) do
    if not member.session or arriving and member == who then
      member.group_away_since = member.group_away_since or mud.now() -- a crash does not say that they left
      if mud.now() - member.group_away_since >= AWAY_SECONDS then roster.leave(member) end
    end
  end
  if who.group_of and not roster.members(who)[2] then roster.disband(who) end -- the rest have been deleted
end

signal.on("joined", function(player)
  roster.tidy(player, true)
  if player.group_away_since then player.group_away_since = nil end
end)

mud.on("part", function(player, reason)
  local group = player.group_of
  if not group then return end
  if player.guest then return roster.leave(player) end
  if reason == "shutdown" then return end
  player.group_away_since = mud.now()
  for _, member in ipairs(roster.online(player)) do
    if group.leader == player and member ~= player then roster.promote(member) end
  end
end)

signal.on("allies", function(who, allies)
  local player = who.pet_owner or who
  for _, member in ipairs(player.group_of and roster.members(player) or NONE) do
    allies[member] = true
    for pet in pairs(member.pet_flock or NONE) do
      allies[pet] = true
    end
  end
end)

marks.add(function(one, viewer)
  return one.is_player and roster.together(viewer, one) and T("in your group")
end)

return roster
