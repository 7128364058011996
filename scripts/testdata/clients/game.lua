local media = require("lib.util.media")

mud.game({ start = "gatehouse" })

local gatehouse = mud.room("gatehouse", { name = "Gatehouse", exits = { down = "cellar" } })
local vault = mud.room("vault", { name = "Vault", exits = { south = "gatehouse" } })
mud.room("cellar", { name = "Wine Cellar", dark = true, terrain = "cave", exits = { up = "gatehouse" } })

gatehouse:on("pull lever", function(self)
  self.exits.north = "vault"
  self:after(30, "shut")
end)

gatehouse:on("break lever", function(self)
  self.exits.north = "vault"
  error("it snaps")
end)

function gatehouse:shut() self.exits.north = nil end

function vault:on_enter() self.exits.down = "cellar" end

mud.thing("candle", { name = "a candle", light = true, fuel = 60 })
mud.thing("cap", { name = "a cap", wear = "head" })
mud.thing("cask", { name = "a cask", fixed = true, container = true })
mud.thing("catch", { name = "a catch", hidden = true })
mud.thing("pebble", { name = "a pebble" })
mud.spawn("candle", "gatehouse")
mud.spawn("cap", "gatehouse")
mud.spawn("catch", "gatehouse")
mud.spawn("cask", "cellar")

mud.command("heap", function(player)
  for _ = 1, 1000 do mud.spawn("pebble", player.location) end
end)

mud.command("win", function(player) player.gold, player.hp = 7, 5 end)
mud.command("ring", function(player) media.sound(player.location, "bells/toll.wav", { volume = 80 }) end)
mud.command("hum", function(player) media.music(player, "tune.ogg") end)
mud.command("hush", function(player) media.stop(player, { type = "music", fadeout = 500 }) end)
mud.command("play <name>", function(player, args) media.sound(player, args.name) end)
mud.command("blare", function(player) media.sound(player, "horn.wav", { volume = 101 }) end)
