-- Races, which give attributes, modifiers, skills and a starting kit.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local turn_on = require("lib.rpg.classes.roster")

local T, later = language.text, language.later

pages.add("Adventure", "races", T("races: list the races. races <name>: describe one."), { "race" })

return turn_on({
  field = "race", plural = "races", order = 10, section = "Races",
  label = later("Race"), question = later("What is your race?"), line = later("Race: $name."),
})
