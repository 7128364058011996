-- Following someone from room to room.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local follow = {}

local MOST_FOLLOWERS, LONGEST_CHAIN, MOST_BEHIND = 50, 1000, 20
-- So many follow in their leader's own task, and none where a room is costly to show.
-- The rest get a task each, so no train is too long for the budget.
local AT_ONCE, BUSY_ROOM = 10, 200
local ALL = vocabulary.set("all")
local NONE = {}

---@alias Footstep { from: Entity, to: Entity, direction: string }

rules.action("follow")

---@param who Entity
---@return Entity?
function follow.leader(who)
  return who.follow_leader
end

---Returns those who follow someone directly, wherever they are.
---@param leader Entity
---@return Entity[]
function follow.followers(leader)
  local list = {}
  for follower in pairs(leader.follow_followers or NONE) do
    if follower.session or not follower.is_player then list[#list + 1] = follower end
  end
  return list
end

---Has someone follow nobody, and reports whether they were following.
---@param who Entity
---@return boolean
function follow.stop(who)
  local leader = who.follow_leader
  if not leader then return false end
  leader.follow_followers[who] = nil
  if not next(leader.follow_followers) then leader.follow_followers = nil end
  who.follow_leader, who.follow_steps = nil, nil
  who:cancel("follow_step")
  who:send(T("You stop following $leader.", leader))
  if not sight.hidden_from(leader, who) then leader:send(T("$follower stops following you.", who)) end
  return true
end

---@param who Entity
---@param leader Entity
---@return string?
local function refusal(who, leader)
  if not (leader.is_player or leader.creature) then return T("$thing is going nowhere.", leader) end
  if who.follow_leader == leader then return T("You are already following $leader.", leader) end
  if leader.follow_refused or leader.is_player and who.is_player and signal.ask("ignores", leader, who) then
    return T("$leader does not want to be followed.", leader)
  end
  local ahead = leader
  for _ = 1, LONGEST_CHAIN do
    if ahead == who then return T("You would only go round in circles.") end
    ahead = ahead.follow_leader
    if not ahead then break end
  end
  local full = ahead or #follow.followers(leader) >= MOST_FOLLOWERS
  return full and T("$leader has too many followers.", leader) or nil
end

---Has a player or creature follow another, if the rules allow it. If not, they are told why.
---@param who Entity
---@param leader Entity
---@return boolean
function follow.start(who, leader)
  local reason, action = refusal(who, leader), { actor = who, target = leader }
  if reason then who:send(reason) end
  if reason or not rules.permits("follow", action) then return false end
  follow.stop(who)
  who.follow_leader = leader
  leader.follow_followers = leader.follow_followers or {}
  leader.follow_followers[who] = true
  who:send(T("You now follow $leader.", leader))
  if not sight.hidden_from(leader, who) then leader:send(T("$follower now follows you.", who)) end
  rules.done("follow", action)
  return true
end

---Has a follower walk as their leader did, and reports whether they did.
---@param who Entity
---@param step Footstep
---@return boolean
local function walk(who, step)
  local leader = mud.get(who) and who.follow_leader
  if not leader or who.location ~= step.from or who.is_player and not who.session then return false end
  if sight.hidden_from(who, leader) then return false end
  who:send(T("You turn to follow $leader.", leader))
  local moved, reason = who:go(step.direction)
  if not moved then who:send(reason) end
  if who.is_player then who:reprompt() end
  return moved
end

---Leaves a step for a follower to take in a task of their own.
---@param who Entity
---@param step Footstep
local function put_off(who, step)
  local steps = who.follow_steps
  if who.location == step.from and not (steps and steps[#steps].to == step.from) then steps = nil end
  if (steps and steps[#steps].to or who.location) ~= step.from or steps and #steps >= MOST_BEHIND then return end
  who.follow_steps = steps or {}
  table.insert(who.follow_steps, { from = step.from, to = step.to, direction = step.direction })
  who:cancel("follow_step")
  who:after(0, "follow_step")
end

local thing_kind = mud.extend("mud/thing")

function thing_kind:follow_step()
  local step = self.follow_steps and table.remove(self.follow_steps, 1)
  if not step then return end
  if self.follow_steps[1] then self:after(0, "follow_step") else self.follow_steps = nil end
  -- The leader may have been turned back since.
  if not (self.follow_leader and self.follow_leader.location == step.from) then walk(self, step) end
end

---@param room Entity
---@return boolean
local function is_busy(room)
  return room:thing_count() + room:player_count() > BUSY_ROOM
end

rules.after("move", function(step)
  if not step.actor.follow_followers or step.actor.follow_led_from == step.from then return end
  local train = follow.followers(step.actor)
  local left = (step.alone or is_busy(step.from) or is_busy(step.to)) and 0 or AT_ONCE
  for _, who in ipairs(train) do
    if mud.get(who) and (left == 0 or who.follow_steps) then
      put_off(who, step)
    elseif mud.get(who) and who.location == step.from then
      -- Their own followers join this train, so that a chain is a loop and not a deep call.
      left, who.follow_led_from = left - 1, step.from
      local moved = walk(who, step)
      if mud.get(who) then who.follow_led_from = nil end
      for _, behind in ipairs(moved and follow.followers(who) or NONE) do
        train[#train + 1] = behind
      end
    end
  end
end)

local function unfollow(who)
  if not follow.stop(who) then who:send(T("You are following nobody.")) end
end

local to_follow = parse.grammar({
  verb = "follow", "<someone>",
  someone = { where = "here", suits = function(one) return one.is_player or one.creature end },
})

mud.command("follow <someone>", function(who, args)
  local found = to_follow(who, args.someone)
  if not found then return end
  if found.someone == who then unfollow(who) else follow.start(who, found.someone) end
end)
mud.command("unfollow", unfollow)
mud.command("unfollow <someone>", unfollow)

mud.command("follow", function(who)
  local leader, names = who.follow_leader, {}
  for i, follower in ipairs(sight.visible(who, follow.followers(who))) do
    names[i] = follower.name
  end
  who:send(leader and T("You are following $leader.", leader) or T("You are following nobody."))
  if names[1] then who:send(T("Following you: $names.", table.concat(names, ", "))) end
end)

local to_lose = parse.grammar({
  verb = "lose", "<followers>",
  followers = {
    where = function(who) return { follow.followers(who) } end,
    otherwise = function(who, typed) return ALL[mud.lower(typed)] and follow.followers(who) or nil end,
    many = true,
    missing = function() return T("Nobody of that name is following you.") end,
  },
})

mud.command("lose <follower>", function(who, args)
  local found = to_lose(who, args.follower)
  if not found then return end
  if not found.followers[1] then return who:send(T("Nobody is following you.")) end
  for _, follower in ipairs(found.followers) do
    follower:send(T("$leader shakes you off.", who))
    follow.stop(follower)
  end
end)

local function lose_all(who)
  -- After a crash, some may be offline.
  while next(who.follow_followers or NONE) do
    follow.stop((next(who.follow_followers)))
  end
end

mud.command("nofollow", function(who)
  who.follow_refused = not who.follow_refused or nil
  if who.follow_refused then lose_all(who) end
  who:send(who.follow_refused and T("Nobody may follow you now.") or T("Others may follow you again."))
end)

rules.action("tame")
rules.after("tame", function(action)
  if mud.get(action.target) then follow.stop(action.target) end
end)

mud.on("part", function(player, reason)
  if reason == "shutdown" and not player.guest then return end
  follow.stop(player)
  lose_all(player)
end)

pages.add("Moving", "follow", T([[
follow <someone>: walk wherever they walk, when you are with them and able to. "follow" alone says who follows whom.
unfollow: stop.
lose <follower>: shake one off, or "lose all".
nofollow: let nobody follow you, or allow it again.]]), { "unfollow", "lose", "nofollow" })

return follow
