-- Classes, which give attributes, growth with each level, skills, a starting kit and limits on equipment.
local language = require("lib.util.language")
local limits = require("lib.rpg.classes.limits")
local pages = require("lib.util.pages")
local turn_on = require("lib.rpg.classes.roster")

local T, later = language.text, language.later

local roster = {
  field = "class", plural = "classes", order = 20, section = "Classes", shape = { races = "table" },
  label = later("Class"), question = later("What is your class?"), line = later("Class: $name."),
  open_to = function(class, player) return not class.races or limits.includes(class.races, player.race) end,
}

pages.add("Adventure", "classes", T("classes: list the classes. classes <name>: describe one."), { "class" })

mud.on("load", function()
  local races = {}
  for _, other in ipairs(limits.rosters) do
    if other.field == "race" then races = other.named end
  end
  for _, class in ipairs(roster.all) do
    for _, race in ipairs(class.races or {}) do
      if not races[race] then mud.warn(("the class %q: there is no race %q"):format(class.id, race)) end
    end
  end
  for id, race in pairs(roster.all[1] and races or {}) do
    local open = race.playable == false
    for _, class in ipairs(roster.all) do
      open = open or class.playable ~= false and roster.open_to(class, { race = id })
    end
    if not open then mud.warn(("no class is open to the race %q"):format(id)) end
  end
end)

return turn_on(roster)
