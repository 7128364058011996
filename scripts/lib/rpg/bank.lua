-- A bank, at any room or thing with bank = true.
local gold = require("lib.util.gold")
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T = language.text

local bank = {}

-- Far enough below where numbers stop being exact that sums of it still print whole.
local MOST, LONGEST = 1e12, 60

rules.action("bank")

---Returns what someone has in the bank.
---@param who Entity
---@return integer
function bank.balance(who)
  return tonumber(who.bank_balance) or 0
end

---Adds to a balance, or takes from it. It reports false, and does nothing, if that would overdraw or overfill it.
---@param who Entity
---@param amount integer
---@return boolean
function bank.pay(who, amount)
  if type(amount) ~= "number" or amount % 1 ~= 0 then
    error("an amount is a whole number, not " .. tostring(amount), 2)
  end
  local balance = bank.balance(who) + amount
  if balance < 0 or balance > MOST then return false end
  who.bank_balance = balance > 0 and balance or nil
  return true
end

---Returns the bank where a player is, or tells them why there is none to use.
---@param player Player
---@return Entity?
local function bank_here(player)
  local room = player.location
  local found = room and (room.bank and room or (room:things_with("bank", 1) or {})[1])
  if not found then return player:send(T("There is no bank here.")) end
  if found.creature and not rules.allows("notice", { actor = found }) then
    return player:send(T("$creature takes no notice of you.", found))
  end
  return found
end

---Reads "all", "1,000" or "five gold". If it is none of those, or nothing, it tells the player.
---@param player Player
---@param typed string
---@param all integer
---@return integer?
local function amount_in(player, typed, all)
  local word, unit = match.tidy(#typed <= LONGEST and typed or ""):match("^(%S*) ?(.*)")
  if not language.english then word = nouns.in_english((word:gsub("%.", ","))) end -- "1.000"
  local grouped = word:find("^%d%d?%d?,") and word:gsub("^%d+", ""):gsub(",%d%d%d", "") == ""
  if grouped then word = word:gsub(",", "") end
  local amount = (word == "all" or word == "everything") and all or nouns.cardinal(word)
  if not amount or unit ~= "" and not gold.is_unit(unit) then
    return player:send(T('Say how much, as in "50", "1,000 gold" or "all".'))
  end
  if amount < 1 then return player:send(T("That is no gold at all.")) end
  return amount
end

---Reads an amount that a player's account must cover.
---@param player Player
---@param typed string
---@return integer?
local function amount_held(player, typed)
  local balance = bank.balance(player)
  local amount = amount_in(player, typed, balance)
  if amount and amount > balance then return player:send(T("You have only $balance gold in the bank.", balance)) end
  return amount
end

mud.command("balance", function(player)
  if bank_here(player) then player:send(T("You have $balance gold in the bank.", bank.balance(player))) end
end)

mud.command("deposit <amount>", function(player, args)
  local here = bank_here(player)
  if not here then return end
  if player.guest then return player:send(T("The bank keeps no accounts for guests, who leave for good.")) end
  local amount = amount_in(player, args.amount, math.floor(vitals.gold(player)))
  if not (amount and gold.can_spare(player, amount)) then return end
  local deal = { actor = player, target = here, kind = "deposit", amount = amount }
  if not rules.permits("bank", deal) then return end
  if not bank.pay(player, amount) then return player:send(T("Your account cannot hold so much.")) end
  vitals.pay(player, -amount)
  player:send(T("You deposit $amount gold. Your balance is $balance.", amount, bank.balance(player)))
  rules.done("bank", deal)
end)

mud.command("withdraw <amount>", function(player, args)
  local here = bank_here(player)
  local amount = here and amount_held(player, args.amount)
  if not amount then return end
  local deal = { actor = player, target = here, kind = "withdraw", amount = amount }
  if not (rules.permits("bank", deal) and bank.pay(player, -amount)) then return end
  vitals.pay(player, amount)
  player:send(T("You withdraw $amount gold. Your balance is $balance.", amount, bank.balance(player)))
  rules.done("bank", deal)
end)

---Returns why a player cannot pay into another's account, or nil.
---@param player Player
---@param payee Player?
---@return string?
local function payee_refusal(player, payee)
  if not payee then return T("There is no player of that name.") end
  if payee == player then return T("It is in your account already.") end
  if payee.guest then return T("A guest has no account.") end
  return signal.ask("ignores", payee, player) and T("$payee does not want it.", payee) or nil
end

mud.command("transfer <amount> to <player>", function(player, args)
  local here = bank_here(player)
  local amount = here and amount_held(player, args.amount)
  if not amount then return end
  local payee = #args.player <= LONGEST and mud.player(args.player) or nil
  local refusal = payee_refusal(player, payee)
  if refusal then return player:send(refusal) end
  local deal = { actor = player, target = here, kind = "transfer", amount = amount, payee = payee }
  local payment = { actor = player, target = payee, amount = amount }
  if not (rules.permits("bank", deal) and rules.permits("pay", payment)) then return end
  if bank.balance(payee) + amount > MOST then return player:send(T("That account cannot hold so much.")) end
  if not bank.pay(player, -amount) then return end
  bank.pay(payee, amount)
  player:send(T("You transfer $amount gold to $payee. Your balance is $balance.", amount, payee, bank.balance(player)))
  payee:send(T("$payer has paid $amount gold into your bank account.", player, amount))
  if not payee.session then payee.bank_news = (payee.bank_news or 0) + amount end
  rules.done("bank", deal)
  rules.done("pay", payment)
end)

signal.on("joined", function(player)
  if not player.bank_news then return end
  player:send(T("While you were away, $amount gold was paid into your bank account.", player.bank_news))
  player:reset("bank_news")
end)

signal.on("score", function(player, lines)
  local balance = bank.balance(player)
  if balance > 0 then lines[#lines + 1] = T("You have $balance gold in the bank.", balance) end
end)

pages.add("Things", "bank", T([[
At a bank, your gold is kept safe whatever happens to you. Every bank has the same account for you.
balance: see how much you have there.
deposit <amount>: pay some in, such as 50, 1,000 gold or all.
withdraw <amount>: take some out.
transfer <amount> to <player>: pay into the account of another, who need not be online.]]),
  { "balance", "deposit", "withdraw", "transfer" })

return bank
