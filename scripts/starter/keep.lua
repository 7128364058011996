mud.room("keep/yard", {
  name = "Keep Yard",
  desc = "Nettles have taken the yard without a fight. The gatehouse still stands, to the north.",
  exits = { north = "keep/gatehouse", south = "village/green" },
})

local gatehouse = mud.room("keep/gatehouse", {
  name = "Gatehouse",
  desc = "An iron lever juts from the wall.",
  exits = { south = "keep/yard" },
})

gatehouse:on("pull lever", function(self, player)
  if self.exits.north then return player:send("It is already down.") end
  self.exits.north = "keep/vault"
  self:echo("The gate grinds open.")
  self:after(30, "shut")
end)

function gatehouse:shut()
  self.exits.north = nil
  self:echo("The gate slams shut.")
end

mud.room("keep/vault", {
  name = "Vault",
  desc = "Empty shelves line the walls. A gap beside the gate lets you squeeze back out to the south.",
  exits = { south = "keep/gatehouse" },
})

mud.thing("keep/sword", {
  name = "a rusty sword",
  desc = "Whoever emptied the vault did not think it worth bending down for.",
})

mud.spawn("keep/sword", "keep/vault")
