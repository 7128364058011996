-- Two players type at random under rules that refuse at random. No unit or coin may come or go unaccounted.
local bank = require("lib.rpg.bank")
require("lib.rpg.crafting")
local rules = require("lib.util.rules")
local stacks = require("lib.rpg.stacks")
local weight = require("lib.rpg.weight")

local KINDS = { "arrow", "pelt", "berry", "dart", "tonic", "cactus" }
local NOUNS = { "arrow", "arrows", "pelt", "pelts", "berry", "berries", "dart", "darts", "tonic", "cacti" }
local COUNTS = { "", "", "1 ", "2 ", "3 ", "7 ", "40 ", "0 ", "2.", "all " }
local OTHERS = { "all", "it", "them", "all but arrows", "2 arrows and 3 arrows", "sack", "quiver", "pelt and berries" }
local LINES = {
  "get %s", "get %s", "get all", "drop %s", "give %s to alice", "give %s to bob", "give %s to trader", "put %s in sack",
  "put %s in quiver", "get %s from sack", "get %s from quiver", "sell %s", "buy %s", "buy %s", "value %s", "eat %s",
  "drink %s", "wield %s", "remove %s", "look %s", "craft arrow", "deposit 7", "withdraw 5", "transfer 3 to bob",
}

local bazaar = mud.room("bazaar", { name = "Bazaar", bank = true })

local function pick(list) return list[math.random(#list)] end

local function note(id, change)
  if bazaar.ledger and bazaar.ledger[id] then bazaar.ledger[id] = bazaar.ledger[id] + change end
end

rules.before("get drop give put sell buy eat drink wear remove receive craft bank", function()
  if bazaar.ledger and math.random(6) == 1 then return false, "Not now." end
end)

local ENDLESS = { arrow = true, cactus = true }

rules.after("buy sell eat", function(action)
  local id, count = action.thing.definition, stacks.quantity(action.thing)
  if bazaar.ledger then bazaar.done = bazaar.done + 1 end
  if action.name == "eat" then return note(id, -count) end
  local sign = action.name == "buy" and 1 or -1
  if action.price ~= count * action.thing.value / (sign > 0 and 1 or 2) then error("a wrong price for " .. id) end
  note("gold", -sign * action.price)
  note(id, ENDLESS[id] and sign * count or 0)
end)

rules.after("craft", function()
  note("pelt", -1)
  note("arrow", 5)
end)

local function census()
  local counts = { gold = 0 }
  for _, id in ipairs(KINDS) do
    counts[id] = 0
    for _, thing in ipairs(mud.instances(id, { limit = 1000 })) do
      local count = stacks.quantity(thing)
      if (tonumber(thing.name:match("^%d+")) or 1) ~= count then error(thing.name .. " stands for " .. count) end
      counts[id] = counts[id] + count
    end
  end
  for _, player in ipairs(bazaar:players()) do
    counts.gold = counts.gold + player.gold + bank.balance(player)
    if weight.overloaded(player) then error(player.name .. " is overloaded") end
  end
  return counts
end

function bazaar:type_one(left)
  local line = pick(LINES):format(math.random(5) == 1 and pick(OTHERS) or pick(COUNTS) .. pick(NOUNS))
  mud.input(pick(self:players()), line)
  for id, count in pairs(census()) do
    if count ~= self.ledger[id] then
      error(("after %q, %s is %d and not %d"):format(line, id, count, self.ledger[id]))
    end
  end
  if left > 1 then return self:after(1, "type_one", left - 1) end
  self:echo(self.done >= 20 and "All is accounted for." or "Too little happened.")
end

mud.command("fuzz <lines>", function(_, args)
  mud.spawn("trader", bazaar)
  for _, player in ipairs(mud.players()) do
    player:move(bazaar)
    player.gold = 500
    for _, id in ipairs({ "sack", "quiver", "knife" }) do
      mud.spawn(id, player)
    end
  end
  for _, id in ipairs(KINDS) do
    mud.spawn(id, bazaar, { quantity = 60 })
  end
  bazaar.ledger, bazaar.done = census(), 0
  bazaar:after(1, "type_one", tonumber(args.lines))
end)
