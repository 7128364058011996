-- A quarry, for what happens as someone comes into a room, and for ways that scripts open and shut.
local fight = require("lib.util.fight")

local function trigger(number, kind, events, words, script)
  mud.thing("trigger/" .. number, { is = "lib/dg/" .. kind, events = events, words = words, script = script })
  return "trigger/" .. number
end

mud.command("quarry", function(player) player:move("room/200") end)
mud.command("smother", function(player) fight.hurt(player.location:things()[1], 1, player) end)

mud.room("room/200", {
  name = "Quarry",
  exits = { north = "room/201", east = "room/202", south = "room/203", west = "room/204", down = "room/205" },
  triggers = {
    trigger(200, "room", "command", "sink", "%teleport% %actor% 205\n%send% %actor% Down you go.\nwait 2 sec\n"
      .. "%force% %actor% look"),
    trigger(201, "room", "command", "fit", "%door% 200 down name slab\n%door% 200 down key 4\n"
      .. "%echo% %self.down(bits)%"),
    trigger(202, "room", "command", "seal", "%door% 200 down flags abcd\n%echo% %self.down(bits)% %self.down(key)%"),
    trigger(203, "room", "command", "clear", "%door% 200 down flags 0\n%echo% %self.down(bits)%"),
    trigger(204, "room", "command", "blast", "eval all %actor.hitp% + %arg%\n%damage% %actor% %all%\n"
      .. "%send% %actor% Left with %actor.hitp%."),
    trigger(205, "room", "command", "dots", "%echo% <%random.%>"),
    trigger(206, "room", "command", "haunt", "%load% mob 201"),
  },
})
mud.room("room/201", {
  name = "Kiln", exits = { south = "room/200" },
  triggers = { trigger(210, "room", "enter", nil, "%echo% Heat meets %actor.name% in %actor.room.name%.") },
})
mud.room("room/202", {
  name = "Den", exits = { west = "room/200" },
  triggers = { trigger(211, "room", "enter", nil, "%load% mob 200\n%force% stoat kill %actor.name%") },
})
mud.room("room/203", {
  name = "Chute", triggers = { trigger(212, "room", "enter", nil, "%teleport% %actor% 205") },
})
mud.room("room/204", {
  name = "Ledge", triggers = { trigger(213, "room", "enter", nil, "%send% %actor% Too narrow.\nreturn 0") },
})
mud.room("room/205", { name = "Sump", exits = { up = "room/200" } })

mud.thing("mob/200", { name = "a stoat", creature = true, max_hp = 50, damage = 1 })
mud.thing("mob/201", {
  name = "a wisp", creature = true, max_hp = 1, gold = 5, damage = 0,
  triggers = { trigger(220, "mob", "death", nil, "%echo% It gutters out.\n%teleport% %self% 205") },
})
