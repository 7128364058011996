-- The game in market.db.gz. README.md says how that was played.
local signal = require("lib.util.signal")

mud.game({ name = "Market", start = "square" })

local square = mud.room("square", { name = "Square", exits = { east = "shop" } })
local yard = mud.room("yard", { name = "Yard" })
local shop = mud.room("shop", {
  name = "Shop",
  wares = { { name = "axe", left = 5 }, { name = "bow", left = 5 }, { name = "cap", left = 5 } },
  back = { sign = "staff", shelves = { { "jam", "tea" }, { "oil", "wax" } } },
  tricks = { { name = "juggle", left = 5, run = function() return "juggled" end }, { name = "mime", left = 5 } },
  unsold = { { name = "urn", left = 5 } },
})

mud.extend("mud/player", { pockets = { { name = "hip", left = 5 }, { name = "vest", left = 5 } } })
mud.thing("quiver", { name = "a quiver", arrows = { { name = "flint", left = 5 }, { name = "iron", left = 5 } } })
mud.thing("gem", { name = "a gem" })
mud.thing("note", { name = "a note" })

mud.spawn("quiver", "shop")
mud.spawn("note", "yard", { label = "first" })
mud.spawn("note", "yard", { label = "taken" })
mud.spawn("note", "yard", { label = "burnt" })
mud.spawn("note", "yard", { label = "last" })

mud.thing("errand", { name = "Errand", gold = 100, steps = {
  { action = "wave", hint = "Wave.", gold = 1 },
  { action = "nod", count = 2, hint = "Nod twice." },
  { action = "hop", hint = "Hop." },
} })
mud.thing("chore", { name = "Chore", gold = 1000, steps = { { action = "sweep", hint = "Sweep." } } })
mud.thing("vigil", { name = "Vigil", gold = 10000, steps = { { action = "kneel", hint = "Kneel." } } })

function square:ring() self:echo("Ring.") end
function square:chime() self:echo("Chime.") end

mud.command("begin <quest>", function(player, args) signal.emit("start_quest", player, args.quest) end)
mud.command("act <action>", function(player, args) signal.emit("did", player, args.action) end)

mud.command("trade", function(player)
  local bob, ledger = mud.player("bob"), mud.store("ledger")
  shop.wares[1].left = 0
  shop.back.shelves[2][1] = "gin"
  shop.tricks[1].left = 1
  shop:things()[1].arrows[2].left = 2
  bob.pockets[1].left = 3
  yard:things()[3]:destroy()
  yard:things()[2]:move(player)
  square:after(3e9, "ring", "late", { by = player })
  square:every(3.1e9, "chime")
  square:after(1, "toll", "parked")
  yard:every(1, "drip")
  ledger:add({ by = bob, sum = 7 })
  ledger:set("motto", "no credit")
  local pit = mud.dig("pit")
  square.favourite, square.visited = pit, { [pit] = true, [shop] = true }
  ledger:set("site", { room = pit })
  bob:move(pit)
  player:send("Traded.")
end)

local function joined(list, describe)
  local parts = {}
  for i, item in ipairs(list) do
    parts[i] = describe(item)
  end
  return table.concat(parts, ",")
end

local function stock(list) return joined(list, function(item) return item.name .. item.left end) end
local function labels(e) return joined(e:things(), function(thing) return thing.label or thing.definition end) end

local function timers(e)
  local function describe(timer) return timer.method .. (timer.every and "*" or "") .. (timer.due and "" or "?") end
  return joined(e:timers(), describe)
end

local function keys(set)
  local list = {}
  for key in pairs(set) do
    list[#list + 1] = tostring(key)
  end
  return table.concat(list, ",")
end

mud.command("show", function(player)
  local alice, bob = mud.player("alice"), mud.player("bob")
  local ledger, loft = mud.store("ledger"), mud.get("built/loft")
  local function fact(name, value) player:send(name .. "=" .. tostring(value) .. ";", { wrap = false }) end
  fact("wares", stock(shop.wares))
  fact("shelves", joined(shop.back.shelves, function(shelf) return table.concat(shelf, "+") end))
  fact("sign", shop.back.sign)
  fact("tricks", stock(shop.tricks))
  fact("trick", joined(shop.tricks, function(trick) return trick.run and trick.run() or "-" end))
  fact("unsold", stock(shop.unsold))
  fact("arrows", stock(shop:things()[1].arrows))
  fact("bob's pockets", stock(bob.pockets))
  fact("alice's pockets", stock(alice.pockets))
  fact("in the yard", labels(yard))
  fact("in the loft", labels(loft))
  fact("carried", labels(alice))
  fact("square's timers", timers(square))
  fact("yard's timers", timers(yard))
  fact("up", square.exits.up)
  fact("loft", loft.name .. "," .. loft.exits.down .. "," .. loft.exits.north)
  fact("bob is in", bob.location)
  fact("favourite", square.favourite)
  fact("visited", keys(square.visited))
  fact("site", ledger:get("site").room)
  fact("ledger", ledger:count() .. "," .. ledger:get(1).by.name .. "," .. ledger:get("motto"))
  player:send("Shown.")
end)
