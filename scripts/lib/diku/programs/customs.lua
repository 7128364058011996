-- The commands of Merc and SMAUG that programs give, or wait for players to type. Each is a spare command, so it
-- yields to one of the game's.
local act = require("lib.util.act")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local machine = require("..triggers.machine")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local witness = require("..triggers.witness")
local world = require("..triggers.world")
require("..yell")

local T, later = language.text, language.later

local customs = {}

local LONGEST_NAME = 200

spare.command("murder", function(who, rest)
  if rest == "" then return who:send(T("Try: kill <creature>")) end
  who:perform("kill " .. rest)
end)

local to_glance = parse.grammar({
  verb = "glance", "<someone>", "at <someone>",
  someone = { where = "here", suits = function(one) return one.creature or one.is_player end },
})

spare.command("glance", function(who, rest)
  local found = to_glance(who, rest)
  if not found then return end
  local other = found.someone
  if world.kind(other) ~= "mob" then return who:send(T("That is not alive.")) end
  act("$actor glance[s] at $target.", who, other)
  if other.is_player or other.max_hp or other.hit_dice then
    who:send(T("$target is $state.", other, fight.condition(other)))
  end
  local start = who.name .. " glances at "
  witness.tell(who.location, start .. other.name .. ".", { actor = who, victim = other }, start .. "you.")
end)

local LEVERS = { lever = true, switch = true, button = true, pullchain = true }

for verb, sentence in pairs({ push = later("$actor push[es] $thing."), pull = later("$actor pull[s] $thing.") }) do
  local usual = spare.commands[verb]
  spare.command(verb, function(who, rest)
    local thing = rest ~= "" and #rest <= LONGEST_NAME and who.location and find.near(who, rest)
    if not (thing and (machine.has(thing, verb) or LEVERS[thing.category])) then
      return usual and usual(who, rest)
    end
    local room = who.location
    thing.program_pushed = verb == "push" or nil
    if machine.fire(thing, verb, { actor = who }) or machine.fire(thing, "used", { actor = who }) then return end
    act(sentence, who, thing)
    witness.tell(room, who.name .. (verb == "push" and " pushes " or " pulls ") .. thing.name .. ".", { actor = who })
  end)
end

---Returns whether an argument of "config" turns the one setting on. It is nil for any other argument.
---@param argument string
---@return boolean?
function customs.setting(argument)
  local sign = argument:lower():match("^([+-])brief$")
  return sign and sign == "+"
end

spare.command("config", function(who, rest)
  local brief = customs.setting(rest)
  if brief == nil then return who:send(T("Try: config +brief, or config -brief")) end
  who.program_brief = brief or nil
  who:send(brief and T('Rooms will be described only when you look. "config -brief" undoes that.')
    or T("Rooms will be described as you come in."))
end)

---The player who is being shown a room that they have come into, if they have asked for it in brief.
local hurrying

signal.on("entering", function(player) hurrying = player.program_brief and player or nil end)

local room_kind = mud.extend("mud/room", {}, { override = true })

function room_kind:describe(viewer)
  local shown, rest = mud.super(self):describe(viewer)
  if viewer ~= hurrying then return shown, rest end
  hurrying = nil
  local first, last = tostring(shown):find("\n" .. tostring(self.desc), 1, true)
  return first and shown:sub(1, first - 1) .. shown:sub(last + 1) or shown, rest
end

pages.add("Looking", "glance", T("glance <someone>: see how hurt they are."))
pages.add("Looking", "config", T("config +brief: describe rooms only when you look. config -brief: as you come in."))

return customs
