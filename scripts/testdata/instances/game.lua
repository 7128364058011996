-- Instanced areas, with no other system.
local fight = require("lib.util.fight")
local signal = require("lib.util.signal")
local instances = require("lib.rpg.instances")

mud.game({ start = "gate", instance_limit = 2 })

mud.room("gate", {
  name = "Gate", exits = { north = "tomb/hall", east = "pen" }, doors = { north = { closed = true } },
})

mud.thing("tomb", {
  name = "The Tomb", instanced = true, instance_seconds = 100,
  resets = {
    { spawn = "ghoul", room = "tomb/hall", limit = 1, carries = { "key" } },
    { spawn = "chest", room = "tomb/vault", carries = { "gem" } },
    { door = "north", room = "tomb/hall", state = "locked" },
  },
})
mud.room("tomb/hall", {
  name = "Hall", area = "tomb", exits = { south = "gate", north = "tomb/vault" },
  doors = { north = { name = "a slab", key = "key" }, south = { closed = true } },
})
mud.room("tomb/vault", {
  name = "Vault", area = "tomb", exits = { south = "tomb/hall" }, doors = { south = { name = "a slab", key = "key" } },
})
mud.room("tomb/pit", { name = "Pit", area = "tomb", exits = { up = "tomb/hall" } })

mud.thing("sty", { instanced = true, reset_every = 30, resets = { { spawn = "ghoul", room = "pen", limit = 1 } } })
mud.room("pen", { name = "Pen", area = "sty", exits = { west = "gate" } })

mud.thing("ghoul", { name = "a ghoul", creature = true, max_hp = 5 })
mud.thing("key", { name = "a key" })
mud.thing("gem", { name = "a gem" })
mud.thing("hat", { name = "a hat" })
mud.thing("chest", { name = "a chest", container = true, fixed = true })
mud.thing("delve", {
  name = "Delve", steps = { { action = "visit", target = "tomb/hall" }, { action = "visit", target = "tomb/vault" } },
})

local lever = mud.thing("lever", { name = "a lever", fixed = true })
lever:on("pull lever", function(self) instances.room(self, "tomb/vault").exits.down = "tomb/pit" end)
mud.spawn("lever", "tomb/hall", { name = "a bone lever" })

signal.on("instance_opened", function(_, player) player:send("Dust stirs.") end)

mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player) end)
mud.command("warp <id>", function(player, args) player:move(args.id) end)
mud.command("begin", function(player) signal.emit("start_quest", player, "delve") end)
mud.command("fall", function(player) fight.hurt(player, 100) end)
mud.command("slay", function(player) fight.hurt(player.location:things_with("creature")[1], 100, player) end)
mud.command("shoo <way>", function(player, args) player.location:things_with("creature")[1]:go(args.way) end)
mud.command("count <id>", function(player, args) player:send("Count: " .. #mud.instances(args.id) .. ".") end)

mud.on("login", function(session, line)
  if line == "?" then session:send("Timers: " .. #mud.timers() .. ".") end
end)
