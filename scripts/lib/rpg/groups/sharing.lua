-- Sharing credit for kills, and gold.
local carry = require("lib.util.carry")
local gold = require("lib.util.gold")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local roster = require("lib.rpg.groups.roster")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T = language.text

local sharing = {}

mud.game({ group_shares_gold = true })

rules.before("die", function(death)
  local counted = {}
  for _, victor in ipairs(death.victors) do
    counted[victor] = true
  end
  for i = 1, death.room and #death.victors or 0 do
    for _, member in ipairs(roster.online(death.victors[i], death.room)) do
      if not counted[member] then table.insert(death.victors, member) end
      counted[member] = true
    end
  end
end)

---Shares out a player's gold evenly among the members who are present. What does not divide stays with
---the player, and so does a share that a rule for "pay" refuses.
---@param player Player
---@param amount integer
---@return integer given what the others got, in all
function sharing.split(player, amount)
  local members, given = roster.present(player), 0
  local share = members[2] and math.floor(math.min(amount, vitals.gold(player)) / #members) or 0
  for _, member in ipairs(share >= 1 and members or {}) do
    local payment = { actor = player, target = member, amount = share }
    if member ~= player and vitals.gold(player) >= share and rules.permits("pay", payment) then
      vitals.pay(player, -share)
      vitals.pay(member, share)
      given = given + share
      member:send(T("$player shares out $amount gold. You get $share.", player, amount, share))
      rules.done("pay", payment)
    end
  end
  if given > 0 then player:send(T("You share out $amount gold, and keep $kept.", amount, amount - given)) end
  return given
end

mud.command("split <amount>", function(player, args)
  local amount = gold.in_purse(player, args.amount) or gold.in_purse(player, args.amount .. " gold")
  local members = roster.present(player)
  if not amount then return player:send(T('Say how much, as in "split 30".')) end
  if not members[2] then return player:send(T("Nobody else in your group is here.")) end
  if not gold.can_spare(player, amount) then return end
  if amount < #members then return player:send(T("That is too little to go round.")) end
  sharing.split(player, amount)
end)

-- Gold from a creature's corpse is noted as it is taken, and shared once it has joined the purse.
rules.after("get", function(action)
  local player, from = action.actor, action.from
  local looted = player.group_of and from and from.rots_at and not from.owner and mud.game().group_shares_gold
  local amount = looted and mud.get(action.thing) and carry.heap(action.thing)
  if amount then player.group_loot = amount end
end)

signal.on("did", function(player, action)
  local amount = action == "get" and player.group_loot
  if not amount then return end
  player.group_loot = nil
  sharing.split(player, amount)
end)

pages.add("Adventure", "split", T("split <amount>: share gold evenly with those of your group who are here."))

return sharing
