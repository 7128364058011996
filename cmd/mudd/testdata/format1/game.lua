-- The game in format1.db.gz. "fill" stores one of everything, and "show" reads it back.
mud.game({ name = "Fixture", start = "hall" })

local hall = mud.room("hall", { name = "Hall", exits = { east = "hall", west = "hall" }, list = { "a" } })
mud.thing("box", { name = "a box" })
mud.spawn("box", "hall")

function hall:ring() self:echo("ring") end

mud.command("fill", function(player)
  local cellar = mud.dig("cellar")
  hall.exits.down, hall.exits.west = "cellar", nil
  table.insert(hall.list, "b")
  hall.values = { 1, -2.5, 2 ^ 60, math.huge, "é", "\255\0", true, false, cellar, { ["$x"] = {} }, [player] = 0.1 }
  mud.spawn("box", mud.spawn("box", player, { name = "a bag" }))
  hall:after(3e9, "ring", "argument", nil, { player })
  hall:every(3.1e9, "ring")
  mud.store("notes"):add({ by = player })
  mud.store("notes"):set("key", "value")
  player:send("filled")
end)

mud.command("show", function(player)
  local v, notes, bag = hall.values, mud.store("notes"), player:things()[1]
  local facts = {
    hall.exits.down, hall.exits.east, hall.exits.west or "gone", table.concat(hall.list), hall:thing_count(),
    v[1], v[2], v[3] == 2 ^ 60, v[4], v[5], v[6]:byte(), v[7], v[8], v[9], type(v[10]["$x"]), v[player],
    bag.name, bag:things()[1].name, #hall:timers(), #mud.timers(), hall:timers()[2].every,
    notes:count(), notes:get(1).by.name, notes:get("key"), player.role, #mud.bans(), #mud.scripts.history(),
  }
  for i, fact in ipairs(facts) do
    facts[i] = tostring(fact)
  end
  player:send(table.concat(facts, " ") .. " end", { wrap = false })
end)
