-- One of everything that lib/mud/ offers. Builders in the tests get about with @goto.
mud.game({ start = "hall", carry_limit = 12 })

local function put(room, things)
  for id, fields in pairs(things) do
    mud.thing(id, fields)
    mud.spawn(id, room)
  end
end

local oak = { name = "an oak door", desc = "It is studded.", key = "key", locked = true }
mud.room("hall", {
  name = "Hall",
  desc = "A hall.",
  exits = { north = "closet", east = "store", south = "nook", west = "porch", down = "cellar" },
  exit_descs = { up = "Rafters." },
  doors = { north = oak, south = { name = "a panel", closed = true, hidden = true }, west = { closed = true } },
  scenery = { ["rug carpet"] = "Threadbare.", plan = { desc = "[A]--[B]", wrap = false, alt = "A adjoins B." } },
  peaceful = true,
})
mud.room("closet", { name = "Closet", exits = { south = "hall" }, doors = { south = oak } })
mud.room("nook", { name = "Nook", desc = "/\\/\\", wrap = false, alt = "A zigzag.", exits = { north = "hall" } })
mud.room("porch", { name = "Porch", exits = { east = "hall" } })
mud.room("cellar", { name = "Cellar", desc = "Damp.", dark = true, exits = { up = "hall" } })
mud.room("store", { name = "Store", exits = { west = "hall", northeast = "market" } })
mud.room("market", { name = "Market", exits = { southwest = "store" } })

put("hall", {
  key = { name = "an iron key", long = "A key glints on the floor." },
  candle = { name = "a candle", light = true, fuel = 60 },
  note = { name = "a note from home", desc = "Folded.", text = "Wear a vest.", scenery = { seal = "Red wax." } },
  tap = { name = "a tap", fixed = true, drink = "water" },
})
put("cellar", { coal = { name = "some coal" } })
put("store", {
  chest = { name = "a chest", container = true, fixed = true, locked = true, key = "key",
    carries = { "gem", "purse" } },
  bag = { name = "a bag", container = 2 },
  helm = { name = "a helm", wear = "head", armor = 2, value = 10, category = "arms" },
  hat = { name = "a hat", wear = "head", value = 10 },
  axe = { name = "an axe", weapon = "1d1+49", attack = "smash", value = 20, category = "arms" },
  flask = { name = "a flask", drink = "wine", sips = 1 },
  toadstool = { name = "a toadstool", food = true, heals = -100, taste = "Bitter." },
  leech = { name = "a leech", can_drop = function() return false, "It clings." end },
})
mud.thing("gem", { name = "a gem" })
mud.thing("purse", { name = "a heap of coins", category = "money", money = 30 })
mud.thing("bun", { name = "a bun", food = true, heals = 5, value = 10 })
put("market", {
  trader = { name = "a trader", creature = true, max_hp = 5,
    shop = { sells = { "bun" }, buys = { "arms" }, markup = 1.1 } },
})

mud.room("arena", { name = "Arena", exits = { east = "pit" } })
mud.room("pit", { name = "Pit", exits = { west = "arena" } })
mud.room("lair", { name = "Lair" })
mud.thing("club", { name = "a club", weapon = 1 })
put("arena", {
  dummy = { name = "a dummy", creature = true, hit_dice = "1d1+39", damage = 1, xp = 120, gold = 7,
    equipment = { "club" } },
  monk = { name = "a monk", creature = true },
  hare = { name = "a hare", creature = true, max_hp = 60, damage = 1, flees = true },
})
put("pit", { wolf = { name = "a wolf", creature = true, aggressive = true, max_hp = 5000, damage = 1 } })
put("lair", { dragon = { name = "a dragon", creature = true, aggressive = true, level = 30, max_hp = 900,
  damage = 99 } })

mud.thing("farm", {
  name = "The Farm",
  reset_every = 60,
  resets = {
    { spawn = "hen", room = "yard", count = 2, carries = { "egg" } },
    { spawn = "hen", room = "yard" },
    { spawn = "rake", room = "yard" },
    { spawn = "straw", room = "yard", limit = 2 },
    { spawn = "bin", room = "barn", carries = { "oats" } },
    { spawn = "farmer", room = "barn" },
    { spawn = "unicorn", room = "yard" },
    { door = "north", room = "yard", state = "closed" },
  },
})
mud.room("yard", {
  name = "Yard", area = "farm", exits = { north = "shed", east = "field", south = "barn", west = "lane" },
  doors = { north = {} },
})
mud.room("shed", { name = "Shed", area = "farm", exits = { south = "yard" }, doors = { south = {} } })
mud.room("field", { name = "Field", area = "farm", exits = { west = "yard" } })
mud.room("barn", { name = "Barn", area = "farm", exits = { north = "yard" }, no_wanderers = true })
mud.room("lane", { name = "Lane", exits = { east = "yard" } })
mud.thing("hen", { name = "a hen", creature = true, max_hp = 1, damage = 1, wanders = true, chatter = { "Cluck." } })
mud.thing("bin", { name = "a bin", container = true, closed = true, fixed = true })
for _, id in ipairs({ "egg", "rake", "straw", "oats" }) do
  mud.thing(id, { name = "the " .. id })
end
mud.thing("farmer", {
  name = "a farmer", creature = true, quest = "chores",
  greeting = "Morning, $n.",
  talk = "Busy.",
  topics = { ["weather rain"] = "Wet.", luck = function(_, player) return player.name .. " has none." end },
})
mud.thing("chores", {
  name = "Chores",
  steps = {
    { action = "get", target = "rake", hint = "Fetch the rake." },
    { action = "give", target = "rake", to = "farmer", hint = "Hand it over.", done = "Ta, $n.", gold = 2 },
    { action = "visit", target = "yard", hint = "Go outside." },
    { action = "kill", target = "hen", count = 2, hint = "Two for the pot." },
  },
  xp = 5, gives = { "bun" },
})

-- Says how many things of a kind there are in all the rooms.
mud.command("census <kind>", function(player, args)
  local function count(holder)
    local found = holder.definition == args.kind and 1 or 0
    for _, inside in ipairs(holder:contents()) do
      found = found + count(inside)
    end
    return found
  end
  local total = 0
  for _, id in ipairs({ "yard", "shed", "field", "barn", "lane", "hall" }) do
    total = total + count(mud.get(id))
  end
  player:send("Census: " .. total .. ".")
end)
