-- The library at its limits, and with fields and methods whose names it also uses.
mud.game({
  start = "hall", room_limit = 3, post_bytes_per_day = 1000, guest_posts = true,
  doors = { chess = "The old game" },
})

mud.command("warp <room>", function(player, args) player:move(args.room) end)
mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player) end)

local hall = mud.room("hall", { name = "Hall", exits = { northeast = "attic", ladder = "attic", who = "attic" } })
hall:on("ladder", function(self, player) return not self.mended and player:send("A rung is missing.") end)
hall:on("mend", function(self) self.mended = true end)
local attic = mud.room("attic", { name = "Attic", exits = { down = "hall" } })
function attic:describe() self.described = true end
mud.room("cave", { name = "Cave", dark = true })

mud.thing("pebble", { name = "a pebble" })
mud.thing("bag", { name = "a bag", container = true })
mud.thing("diary", { name = "a diary", personal = true, describe = "private" })
mud.thing("pouch", { name = "a pouch", personal = true, carries = { "pebble" } })
mud.thing("wallet", { name = "a wallet", money = 5 })
mud.thing("sword", { name = "a sword", weapon = "sword" })
local lamp = mud.thing("lamp", { name = "a lamp" })
function lamp:light() self.burning = true end

mud.thing("well", { name = "a well", drink = "water" })
local function tingle(_, who) who:send("It tingles.") end
mud.thing("potion", { name = "a potion", drink = "water", sips = 1, max_sips = 1, on_drink = tingle })
mud.thing("grail", { name = "a grail", max_sips = 1, on_drink = tingle })

mud.room("ring", { name = "Ring", exits = { east = "ropes" } })
mud.room("ropes", { name = "Ropes", exits = { west = "ring" } })
local golem = mud.thing("golem", { name = "a golem", creature = true, max_hp = 5000 })
function golem:damage(amount) self.cracks = amount end
mud.spawn("golem", "ring")
mud.room("lair", { name = "Lair" })
mud.thing("dragon", { name = "a dragon", creature = true, level = 30, max_hp = 900, damage = 99 })
mud.spawn("dragon", "lair")

mud.room("vault", { name = "Vault", area = "bank" })
mud.thing("key", { name = "a key" })
mud.thing("crown", { name = "a crown" })
mud.thing("bank", {
  reset_every = 60,
  resets = { { spawn = "key", room = "vault" }, { spawn = "crown", room = "vault", limit = 1 } },
})

mud.on("export", function(files) mud.broadcast(files["built/001.lua"]) end)
