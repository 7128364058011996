-- The ruined keep.
mud.room("keep/yard", {
  name = "Keep Yard",
  desc = "Nettles have taken the yard without a fight. The gatehouse still stands, to the north, and so "
    .. "do most of a stable and some of a tower.",
  exits = { north = "keep/gatehouse", east = "keep/stair", south = "village/green", west = "keep/stable" },
  scenery = { ["nettles"] = "The best garrison the place ever had." },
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

-- mud.extend adds to a definition, from any file.
mud.extend("keep/gatehouse", {
  scenery = {
    ["lever iron"] = 'It is the kind of lever that one pulls. (Type "pull lever".)',
    ["gate"] = "It has kept out every army that did not think of the lever.",
  },
})

mud.thing("keep/area", {
  reset_every = 15,
  resets = { { spawn = "keep/sword", room = "keep/vault", limit = 500 } },
})

mud.room("keep/vault", {
  name = "Vault",
  desc = "Empty shelves line the walls, and every so often another old sword slides off the top one. A gap "
    .. "beside the gate lets you squeeze back out to the south.",
  exits = { south = "keep/gatehouse" },
  area = "keep/area",
  scenery = { ["shelves"] = "The labels say GOLD, MORE GOLD and MISC." },
})

mud.thing("keep/sword", {
  name = "a rusty sword",
  desc = "Whoever emptied the vault did not think it worth bending down for.",
  weapon = "1d6+2",
  attack = "slash",
})

mud.room("keep/stable", {
  name = "Stable",
  desc = "The horse left two hundred years ago. The door has been kept firmly bolted ever since.",
  exits = { east = "keep/yard" },
  scenery = { ["door bolt"] = "You came in through the wall, like everyone else." },
})

mud.room("keep/stair", {
  name = "Foot of the Tower",
  desc = "A stair winds up to the right, so as to hinder attackers. It did for the baron, who was "
    .. "left-handed.",
  exits = { west = "keep/yard", up = "keep/battlements" },
})

mud.room("keep/battlements", {
  name = "Battlements",
  desc = "From here you can see all of Thornwick, which does not take long.",
  exits = { down = "keep/stair" },
  exit_descs = { south = "The green, the market, the church tower, the river. A goose, looking back." },
})

mud.thing("keep/sentry", {
  name = "a ghostly sentry",
  aliases = { "ghost" },
  long = "A ghostly sentry is waiting to be relieved.",
  desc = "You can see why he took the job. You can see most things, through him.",
  creature = true,
  greeting = "Halt. Who goes there? No, don't tell me, it's all I have to think about.",
  talk = "All's well. I've been meaning to tell someone.",
  topics = {
    ["baron"] = "He said he'd be five minutes.",
    ["gossip hermit"] = "Under the church, where the bones are, one slab has hinges. Try to open it.",
  },
})

mud.spawn("keep/sentry", "keep/battlements")
