-- The scenes of phrasings.txt. "scene NAME" sets one afresh.
mud.game({ start = "stage", whole_commands = { "melt" } })

local stage = mud.room("stage", {
  name = "Stage",
  exits = { north = "wings", east = "wings", up = "flies", ladder = "flies", south = "church" },
  doors = { east = { name = "an oak door", closed = true } },
  scenery = { ["lever iron"] = "Stiff.", ["gate"] = "Painted.",
    ["old well"] = "Cardboard.", ["café sign"] = "Closed on Mondays." },
})
mud.room("wings", { name = "Wings", exits = { south = "stage" } })
mud.room("flies", { name = "Flies", exits = { down = "stage" } })
mud.room("church", { name = "The Old Church", exits = { north = "stage" } })
stage:on("pull lever", function(_, player) player:send("Clunk.") end)
stage:on("ring café bell", function(_, player) player:send("Ting.") end)

mud.command("melt", function(player) player:send("Melted.") end)
mud.command("suicide", function(player) player:send("Gone.") end)
mud.command("juggle", function(player) player:send("Juggled.") end)
mud.command("smite", function(player) player:send("Smitten.") end, { role = "builder" })

local throw = require("lib.util.parse").grammar({
  verb = "throw", "<what> at <whom>", "<what> <whom>",
  what = { where = "carried", costly = true },
  whom = { where = "here" },
})
mud.command("throw <rest>", function(player, args)
  local found = throw(player, args.rest)
  if found then player:send("Thrown: " .. found.what.name .. " at " .. found.whom.name .. ".") end
end)

local function creature(name, fields)
  fields = fields or {}
  fields.name, fields.creature, fields.max_hp, fields.damage = name, true, 1000, 1
  return fields
end

for id, fields in pairs({
  apple = { name = "an apple", food = true, value = 2 },
  pie = { name = "an apple pie", food = true, value = 4 },
  cherry = { name = "a cherry", food = true },
  loaf = { name = "a loaf of bread", food = true },
  knife = { name = "a knife", weapon = 1 },
  torch = { name = "a torch", light = true, lit = false },
  boots = { name = "some boots", wear = "feet" },
  crown = { name = "a crown", wear = "head", value = 100 },
  onion = { name = "an onion", food = true },
  ruby = { name = "a ruby", value = 50 },
  ruby_sword = { name = "a ruby sword", weapon = 1, value = 80 },
  ruby_ring = { name = "a ruby ring", wear = "finger", value = 60 },
  red = { name = "a red sword", desc = "Red.", weapon = 1, value = 10 },
  blue = { name = "a blue sword", desc = "Blue.", weapon = 1, value = 20 },
  key = { name = "an iron key", long = "A key glints on the floor.", desc = "Rusty." },
  anvil = { name = "an anvil", fixed = true },
  bag = { name = "a bag", container = true, value = 2 },
  box = { name = "a box", container = true, fixed = true, carries = { "apple", "cherry" } },
  safe = { name = "a safe", container = true, fixed = true, closed = true, carries = { "ruby" } },
  iron_chest = { name = "a chest with iron bands", container = true, closed = true },
  gold_chest = { name = "a chest with gold bands", container = true, locked = true, key = "key" },
  rat_corpse = { is = "lib/corpse", name = "the corpse of a rat", rots_at = 1e12, carries = { "cherry", "coins" } },
  cat_corpse = { is = "lib/corpse", name = "the corpse of a cat", rots_at = 1e12, carries = { "knife" } },
  coins = { is = "lib/gold", name = "9 gold coins", money = 9 },
  ship = { name = "a ship in a bottle" },
  letter = { name = "a letter to the king" },
  home = { name = "a letter from home" },
  post_bag = { name = "a bag", container = true, carries = { "home", "onion" } },
  flour = { name = "some all-purpose flour" },
  mice = { name = "3 blind mice" },
  chance = { name = "a second chance" },
  clapper = { name = "a clapper" },
  eclair = { name = "an éclair" },
  cap = { name = "a baker's cap" },
  hat = { name = "a miller’s hat" },
  tides = { name = "“Tides”" },
  sword_zh = { name = "生锈的铁剑" },
  wolf_ru = { name = "волк" },
  street = { name = "a Straße map" },
  coloured = { name = mud.fmt("{red}a cloak") },
  flask = { name = "a flask", drink = "wine", sips = 2 },
  mug = { name = "a mug", max_sips = 2 },
  fountain = { name = "a fountain", drink = "water", fixed = true },
  ale = { name = "a bottle", long = "A dark bottle of ale stands here.", drink = "ale", sips = 1 },
  beer = { name = "a bottle", drink = "beer", sips = 1 },
  milk = { name = "a bottle", drink = "milk", sips = 1 },
  coat = { name = "a coat with buttons" },
  pasty = { name = "a pasty", food = true, container = true, carries = { "ruby" } },
  satchel = { name = "a satchel", desc = "Oiled leather.", container = true, value = 10 },
  catcher = creature("the rat catcher"),
  rat = creature("a rat"),
  brown = creature("a brown rat"),
  grey = creature("a grey rat"),
  guard = creature("a guard", { equipment = { "knife" } }),
  sexton = creature("the sexton", {
    talk = "Evening.", topics = { ["bell tower"] = "It is cracked.", ["café"] = "Shut." },
    on_give = function() end, on_pay = function() end,
  }),
  baker = creature("the old baker", { topics = { bread = "Fresh." } }),
  grocer = creature("the grocer", { shop = { sells = { "pie", "satchel", "red", "blue" }, buys = true } }),
}) do
  mud.thing(id, fields)
end

-- What lies about, what is carried, and what is worn.
local SCENES = {
  bare = { "", "" },
  orchard = { "pie apple apple apple cherry cherry loaf loaf knife knife boots anvil", "" },
  swords = { "red blue red key", "" },
  hands = { "", "apple apple pie cherry red blue boots torch", "crown" },
  boxes = { "box safe rat_corpse cat_corpse anvil", "bag onion onion loaf" },
  chests = { "iron_chest gold_chest", "key" },
  words = { "flour mice chance", "ship letter post_bag" },
  dress = { "", "onion crown boots ruby ruby_ring knife torch bag" },
  dressed = { "", "ruby", "crown boots knife" },
  rats = { "catcher rat", "apple" },
  pack = { "catcher brown grey guard", "red blue" },
  sexton = { "sexton", "clapper apple apple" },
  pair = { "sexton baker", "" },
  shop = { "grocer", "ruby_sword ruby apple apple onion", "crown" },
  armoury = { "grocer", "red blue" },
  spelling = { "eclair cap hat tides sword_zh wolf_ru street coloured", "" },
  cellar = { "ale grocer", "beer milk post_bag bag coat" },
  table = { "fountain", "flask mug pasty" },
}

mud.command("scene <name>", function(player, args)
  player:cancel()
  player.combat_foe, player.gold, player.hp = nil, 50, nil
  player.session.lib_it = nil
  player:move(stage)
  stage:reset("doors")
  for _, holder in ipairs({ player, stage, mud.player("bob") }) do
    for _, thing in ipairs(holder:things()) do
      thing:destroy()
    end
  end
  for place, ids in ipairs(SCENES[args.name]) do
    for id in ids:gmatch("%S+") do
      mud.spawn(id, place == 1 and stage or player, { worn_by = place == 3 and player or nil })
    end
  end
end)
