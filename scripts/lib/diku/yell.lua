-- The command yell, which is heard in one area. It is a spare command, so it yields to one of the game's.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local spare = require("lib.util.spare")
local speech = require("lib.util.speech")
local world = require(".triggers.world")

local T = language.text

local LONGEST = speech.LONG

spare.command("yell", function(who, words)
  if words == "" then return who:send(T("Try: yell <text>")) end
  if #words > LONGEST then return who:send(T("That is too long to yell.")) end
  if not who.location or speech.silenced(who) or not rules.permits("shout", { actor = who }) then return end
  local hearers = {}
  for _, player in ipairs(speech.hearers(who, world.players_in(world.zone(who.location)))) do
    if not player.location.soundproof then hearers[#hearers + 1] = player end
  end
  mud.send(hearers, mud.indent(T('$name yells, "$words"', mud.capital(who.name), words)))
end)

pages.add("Talking", "yell", T("yell <text>: speak to everyone in the area."))
