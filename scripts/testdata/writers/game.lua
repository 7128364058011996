-- Two areas and a green between them, for writers, @try and @undo.
mud.game({ name = "Two Estates", start = "green", writer_quota = 20000 })

mud.room("green", { name = "Green", exits = { north = "keep/gate", south = "mill/yard" } })

mud.room("keep/gate", { name = "Gate", desc = "Grey.", area = "keep/area", exits = { south = "green" } })
mud.thing("keep/area", { resets = { { spawn = "mill/cat", room = "keep/gate" } } })
mud.thing("keep/key", { name = "an iron key" })
mud.thing("keep/chest", { name = "a chest", container = true })
mud.thing("keep/guard", { name = "a guard", creature = true, carries = { "mill/sword" } })
local bell = mud.thing("keep/bell", { name = "a bell", rung = 0 })
bell:on("ring bell", function(self, player)
  self.rung = self.rung + 1
  self:after(30, "fade")
  mud.store("peals"):add({ by = player.name })
  player.location:echo("Dong.")
end)
function bell:fade() self.location:echo("The note fades.") end

mud.room("mill/yard", { name = "Yard", exits = { north = "green" } })
mud.thing("mill/sword", { name = "a bright sword" })
mud.thing("mill/cat", { name = "a cat", creature = true })
mud.spawn("mill/sword", "mill/yard")

mud.command("wish", function(player)
  player.wishes = 1
  player.wish = player:ask("For what? ")
end)

-- The engine must refuse these, even though the library is told to offer them.
for _, name in ipairs({ "can_enter", "echo" }) do
  require("lib.util.forms").add("room", { name = name, label = name, type = "line" })
end
