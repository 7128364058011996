-- Added to the game of mudd init --rpg, this keeps a ledger of what the rules may make and destroy, and holds it
-- against a census of the whole world.
--
-- The census reads raw fields. The ledger never watches a spawn or a destroy: it works out what each rule allows
-- from the game's definitions, or from the tables here. Both are by definition id, with coins under "gold".
local classes = require("lib.rpg.classes")
local dialogue = require("lib.rpg.dialogue")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stock = require("lib.util.stock")
require("lib.rpg.pets")

local RECIPES = {
  ["shell buckler"] = { ["goods/shell"] = -4, ["goods/buckler"] = 1 },
  ["eelskin coat"] = { ["goods/skin"] = -4, ["goods/spine"] = -1, ["goods/oilskin"] = 1 },
  ["green tonic"] = { ["goods/weed"] = -2, ["goods/tonic"] = 1 },
  ["homing scroll"] = { ["goods/feather"] = -3, ["goods/spine"] = -1, ["goods/scroll"] = 1 },
}
local SECRETS = { ["dug up the savings"] = { gold = 25 }, ["answered the oyster"] = { ["goods/pearl"] = 1 } }
local SHELF = 20

local books = mud.store("ledger")

local function fields(id) return mud.definition(id).fields end
local function add(tally, id, amount) tally[id] = (tally[id] or 0) + amount end

local function book(rule, tally, times)
  for id, amount in pairs(tally) do
    books:set("has " .. id, (books:get("has " .. id) or 0) + amount * times)
    if amount * times ~= 0 then books:set("used " .. rule, true) end
  end
end

local function page(prefix)
  local found = {}
  for _, item in ipairs(books:page({ prefix = prefix, limit = 1000 })) do
    found[item.key:sub(#prefix + 1)] = item.value
  end
  return found
end

-- The census

local function count(tally, thing)
  local id = thing.definition
  if id == "lib/gold" then return add(tally, "gold", thing.money) end
  local purse, units = (thing.gold or 0) + (thing.bank_balance or 0), thing.quantity or 1
  local sound = (thing.gold or 0) >= 0 and purse % 1 == 0 and units >= 1 and units % 1 == 0
  if not sound then error(thing.id .. " has a bad count") end
  add(tally, "gold", purse)
  if not thing.is_player and id ~= "lib/instance" then add(tally, id, units) end
end

local function with_contents(thing, tally)
  count(tally, thing)
  for _, inside in ipairs(thing:things()) do
    with_contents(inside, tally)
  end
  return tally
end

local function census(kind)
  local tally, list = {}, {}
  repeat
    list = mud.instances(kind, { after = list[#list], limit = 1000 })
    for _, thing in ipairs(list) do
      -- A thing that is nowhere is as good as lost. Pets wait so for their owners.
      if thing.location or thing.is_player or thing.pet_owner then count(tally, thing) end
    end
  until #list < 1000
  return tally
end

-- What makes things

local function listed(tally, entries)
  for _, entry in ipairs(entries or {}) do
    add(tally, entry.spawn or entry, entry.count or 1)
  end
  return tally
end

local function kit(of) return listed(listed({ gold = of.gold }, of.carries), of.equipment) end

local function make(rule, id, number)
  book(rule, { [id] = 1 }, number)
  book(rule, kit(fields(id)), number)
end

-- A reset may make up to what its entries ask for. Outside a dungeon, that is also the most of a creature in all.
local reset = stock.reset
function stock.reset(entries, first, copy)
  local wanted, before = listed({}, entries), {}
  for id in pairs(wanted) do
    before[id] = census(id)[id] or 0
  end
  reset(entries, first, copy)
  for id, most in pairs(wanted) do
    local now = census(id)[id] or 0
    local made = now - before[id]
    if made < 0 or made > most or fields(id).creature and not copy and now > most then
      error(("a reset took %s from %d to %d"):format(id, before[id], now))
    end
    make("reset", id, made)
  end
end

signal.on("created", function(player) book("kit", kit(classes.of(player)), 1) end)

rules.after("tame", function(action)
  if action.how == "summon" then make("summon", action.target.definition, 1) end
end)

rules.after("craft", function(action) book("craft", RECIPES[action.recipe], 1) end)

local function once(rule, key, tally)
  if books:get(key) then return end
  books:set(key, true)
  book(rule, tally, 1)
end

-- Rewards follow from how far each player has got, and each comes once.
local function book_rewards(player)
  for id, progress in pairs(player.quest_log or {}) do
    local quest, key = fields(id), "paid " .. player.id .. id
    local reached = progress.done and #quest.steps + 1 or progress.step - 1
    for i = (books:get(key) or 0) + 1, reached do
      local earned = quest.steps[i] or quest
      book("quest", listed({ gold = earned.gold }, earned.gives), 1)
      books:set(key, i)
    end
  end
  for flag, tally in pairs(SECRETS) do
    if dialogue.remembers(player, flag) then once("secret", "found " .. player.id .. flag, tally) end
  end
end

-- Shops

local function endless(keeper, thing)
  for _, id in ipairs(keeper.shop.sells or {}) do
    if id == thing.definition then return { [id] = thing.quantity or 1 } end
  end
  return {}
end

-- Nothing is bought for less than any shop would pay for it.
rules.before("buy sell", function(deal)
  local worth, shelf = deal.thing.value * (deal.thing.quantity or 1), deal.target:things()
  local fair = deal.name == "buy" and deal.price >= worth * 0.6 or deal.name == "sell" and deal.price <= worth * 0.6
  if not fair then error(("%s of %s for %d"):format(deal.name, deal.thing.name, deal.price)) end
  deal.ledger_stock = endless(deal.target, deal.thing)
  deal.ledger_cleared = deal.name == "sell" and #shelf >= SHELF and with_contents(shelf[1], {}) or {}
end)

rules.after("buy sell", function(deal)
  local sign = deal.name == "buy" and 1 or -1
  book(deal.name, { gold = deal.price }, -sign)
  book(deal.name, deal.ledger_stock, sign)
  book("full shelf", deal.ledger_cleared, -1)
end)

-- What destroys things

rules.after("eat", function(meal) book("eat", { [meal.thing.definition] = 1 }, -1) end)

rules.after("cast", function(use)
  if use.thing and not use.thing.wand then book("potion or scroll", { [use.thing.definition] = 1 }, -1) end
end)

rules.before("die", function(death) death.ledger_purse = death.actor.gold or 0 end)

rules.after("die", function(death)
  if death.actor.is_player then return book("death", { gold = math.floor(death.ledger_purse / 4) }, -1) end
  book("kill", { [death.actor.definition] = -1, ["lib/corpse"] = 1 }, 1)
end)

signal.on("pet_released", function(pet) book("pet gone", { [pet.definition] = 1 }, -1) end)

-- A corpse that is past its time may go, with what it holds, at these two signals.
local emit = signal.emit
function signal.emit(name, ...)
  local room = name == "pulse" and select(1, ...) or name == "entering" and select(2, ...)
  local due = {}
  for _, corpse in ipairs(room and room:things_with("rots_at") or {}) do
    if corpse.rots_at <= mud.now() then due[corpse.id] = with_contents(corpse, {}) end
  end
  emit(name, ...)
  for id, tally in pairs(due) do
    if not mud.get(id) then book("rot", tally, -1) end
  end
end

-- A dungeon takes its own creatures and their corpses with it. All that players left there must survive.
signal.on("instance_closing", function(first)
  for _, room in ipairs(first.instance_of.dug) do
    for _, thing in ipairs(room:things()) do
      if thing.rots_at or thing.creature and not thing.pet_owner then book("dungeon", with_contents(thing, {}), -1) end
    end
  end
end)

-- What the test uses

-- These get random players into more kinds of trouble than they would find alone.
mud.command("testwarp <room>", function(player, args)
  if player.location and not player.combat_foe then player:move(args.room) end
end)

mud.command("testgift <count> <id>", function(player, args)
  local number = tonumber(args.count)
  if args.id == "gold" then
    player.gold = (player.gold or 0) + number
  else
    mud.spawn(args.id, player, fields(args.id).stack and { quantity = number } or nil)
  end
  book("gift", { [args.id] = 1 }, number)
end)

local function audit()
  if not books:get("opened") then return once("placement", "opened", census("mud/thing")) end
  -- A dungeon is taken down over several tasks, so the next audit must do for this one too.
  for _, copy in ipairs(mud.instances("lib/instance", { limit = 1000 })) do
    if copy.closing and not books:get("spared " .. copy.id) then return books:set("spared " .. copy.id, true) end
  end
  for _, player in ipairs(mud.instances("mud/player", { limit = 1000 })) do
    book_rewards(player)
  end
  local found, booked = census("mud/thing"), page("has ")
  for _, ids in ipairs({ found, booked }) do
    for id in pairs(ids) do
      if (found[id] or 0) ~= (booked[id] or 0) then
        error(("the world has %d of %s, but the rules explain %d"):format(found[id] or 0, id, booked[id] or 0))
      end
    end
  end
end

local function keys(set)
  local list = {}
  for key in pairs(set) do
    list[#list + 1] = key
  end
  return list
end

local QUESTIONS = {
  Audit = function() return { audit() } end,
  Rules = function() return keys(page("used ")) end,
  Verbs = function(name) return mud.player(name):verbs(true) end,
  Rooms = function()
    local ids = {}
    for i, room in ipairs(mud.instances("mud/room", { limit = 1000 })) do
      ids[i] = room.id
    end
    return ids
  end,
}

-- The auditor never logs in, so that the game can be empty.
mud.on("gmcp", function(session, name, data)
  if QUESTIONS[name] then session:send(table.concat(QUESTIONS[name](data), "\n")) end
end)
