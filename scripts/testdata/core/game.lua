-- A few plain rooms, for what every game has: logging in, looking, walking, talking and building.
mud.game({ name = "Testbed", start = "hall", crowd = 3 })

local hall = mud.room("hall", {
  name = "Hall",
  desc = "A bare hall.",
  exits = { east = "study", north = "vault", ladder = "loft" },
})
hall:on("knock door", function(_, player) player:send("Nobody comes.") end)
hall:on("look painting", function(_, player) player:send("It looks back.") end)

mud.room("study", { name = "Study", desc = "Books.", exits = { west = "hall" }, terrain = "indoors" })
mud.room("loft", { name = "Loft", desc = function(_, viewer) return "Dust settles on " .. viewer.name .. "." end })

local vault = mud.room("vault", { name = "Vault", exits = { south = "hall" } })
function vault:can_enter(who) return who.role ~= "player", "Staff only." end

mud.thing("red", { name = "a red sword", desc = "Red." })
mud.thing("blue", { name = "a blue sword", desc = "Blue.", aliases = { "blade" } })
mud.thing("anvil", { name = "an anvil", fixed = "It is too heavy." })
local parrot = mud.thing("parrot", { name = "a parrot", creature = true })
function parrot:on_say(_, text) self:say(text) end
function parrot:on_give(who, thing) self:say("Thanks for " .. thing.name .. ", " .. who.name) end

for _, id in ipairs({ "red", "blue", "anvil", "parrot" }) do
  mud.spawn(id, "study")
end

mud.command("break", function() error("on purpose") end)
