-- Small gestures: smile, wave, bow.
local act = require("lib.util.act")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local socials = {}

local verbs, shown = {}, {}
local SOMEONE = { where = "here", cannot = T("That is only part of the scenery.") }

---Returns the sentence for a social, and has mudd messages list it.
---@param verb string
---@param rest string
---@return string
local function sentence(verb, rest)
  local parts = {}
  for part in (rest .. "$t"):gmatch("(.-)%$t") do
    parts[#parts + 1] = part:gsub("[$%[{]", "%0%0")
  end
  local whole = ("$name(actor) [%s|%s]%s."):format(verb, text.third_person(verb), table.concat(parts, "$the(target)"))
  mud.translate(whole)
  return whole
end

---Defines a social. In aimed, $t stands for whom it is aimed at.
---@param verb string
---@param alone string? what follows the verb when there is no target; nil if it needs one
---@param aimed string
function socials.add(verb, alone, aimed)
  local by_oneself, at_someone = alone and sentence(verb, alone), sentence(verb, aimed)
  if alone then
    mud.command(verb, function(player)
      if not rules.permits("emote", { actor = player }) then return end
      if speech.silenced(player) then return end
      act.to(player, by_oneself, player)
      narrate.speech(player, by_oneself)
      signal.emit("gestured", player, act.plain(by_oneself, player))
    end)
  end
  local read = parse.grammar({ verb = verb, "<someone>", "at <someone>", "to <someone>", "with <someone>",
    someone = SOMEONE })
  mud.command(verb .. " <someone>", function(player, args)
    if not rules.permits("emote", { actor = player }) then return end
    local found = not speech.silenced(player) and read(player, args.someone)
    if not found then return end
    local target = found.someone
    local line, to_target = act.plain(at_someone, player, target), act.text(target, at_someone, player, target)
    act.to(player, at_someone, player, target)
    narrate.speech(player, at_someone, target)
    if target ~= player then
      local heard = target.is_player and not signal.ask("ignores", target, player)
      if heard then act.to(target, at_someone, player, target) end
      if target.on_social then target:on_social(player, verb) end
    end
    signal.emit("gestured", player, line, target, to_target)
  end)
  verbs[#verbs + 1], shown[#shown + 1] = verb, vocabulary.shown(verb)
  pages.add("Talking", "socials",
    T('Gestures, alone or aimed at someone, as in "wave" and "wave bob":\n$verbs', table.concat(shown, ", ")), verbs)
end

for _, social in ipairs({
  { "applaud", "", " $t" },
  { "blush", "", " at $t" },
  { "bow", " deeply", " to $t" },
  { "cheer", "", " for $t" },
  { "chuckle", "", " at $t" },
  { "comfort", nil, " $t" },
  { "cry", "", " on $t" },
  { "dance", " a short jig", " with $t" },
  { "frown", "", " at $t" },
  { "glare", " at nothing in particular", " at $t" },
  { "grin", "", " at $t" },
  { "groan", "", " at $t" },
  { "hug", nil, " $t" },
  { "laugh", "", " at $t" },
  { "nod", "", " to $t" },
  { "poke", nil, " $t in the ribs" },
  { "ponder", " the matter", " $t" },
  { "salute", " smartly", " $t" },
  { "shrug", "", " at $t" },
  { "sigh", "", " at $t" },
  { "smile", "", " at $t" },
  { "thank", nil, " $t" },
  { "wave", "", " to $t" },
  { "wink", "", " at $t" },
  { "yawn", "", " at $t" },
}) do
  socials.add(social[1], social[2], social[3])
end

return socials
