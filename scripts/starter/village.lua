mud.room("village/green", {
  name = "Village Green",
  desc = "Geese patrol a patch of grass worn thin round an old stone well. An inn leans on its "
    .. "neighbour to the east, and a lane climbs north towards a ruined keep.",
  exits = { north = "keep/yard", east = "village/inn" },
})

mud.thing("village/lantern", {
  name = "a brass lantern",
  aliases = { "lamp" },
  desc = "It is dented on one side, as if it had once been used to end an argument.",
})

-- At the top of a file, mud.spawn puts a thing in its place once, however often the file is saved.
mud.spawn("village/lantern", "village/green")

mud.room("village/inn", {
  name = "The Drowsy Goose",
  desc = "The ceiling is low, the fire is high, and every table has one short leg.",
  exits = { west = "village/green" },
})

local innkeeper = mud.thing("village/innkeeper", {
  name = "the innkeeper",
  desc = "She polishes the same mug she was polishing when you came in.",
  creature = true,
})

function innkeeper:on_say(who, text)
  if text:lower():find("keep") then
    self:say("Pull the lever in the gatehouse, " .. who.name .. ", and don't dawdle.")
  else
    self:say("Most people who come in here want to ask about the keep.")
  end
end

mud.spawn("village/innkeeper", "village/inn")
