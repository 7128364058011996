-- Small gestures: smile, wave, bow.
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local socials = {}

local verbs = {}
local SOMEONE = { where = "here", cannot = "That is only part of the scenery." }

---Defines a social. In aimed, $t stands for whom it is aimed at.
---@param verb string
---@param alone string? what follows the verb when there is no target; nil if it needs one
---@param aimed string
function socials.add(verb, alone, aimed)
  local does = text.third_person(verb)
  local function at(name) return aimed:gsub("%$t", { ["$t"] = name }) .. "." end
  if alone then
    mud.command(verb, function(player)
      if not rules.permits("emote", { actor = player }) then return end
      if speech.silenced(player) then return end
      player:send("You " .. verb .. alone .. ".")
      local doer = player.is_player and player.name or text.capital(player.name)
      local line = doer .. " " .. does .. alone .. "."
      speech.echo(player, line)
      signal.emit("gestured", player, line)
    end)
  end
  local read = parse.grammar({ verb = verb, "<someone>", "at <someone>", "to <someone>", "with <someone>",
    someone = SOMEONE })
  mud.command(verb .. " <someone>", function(player, args)
    if not rules.permits("emote", { actor = player }) then return end
    local found = not speech.silenced(player) and read(player, args.someone)
    if not found then return end
    local target = found.someone
    player:send("You " .. verb .. at(target == player and "yourself" or text.the(target)))
    local doer = player.is_player and player.name or text.capital(player.name)
    local start = doer .. " " .. does
    local line = start .. at(target == player and "themselves" or text.the(target))
    speech.echo(player, line, target)
    if target ~= player then
      if target.is_player and not signal.ask("ignores", target, player) then target:send(start .. at("you")) end
      if target.on_social then target:on_social(player, verb) end
    end
    signal.emit("gestured", player, line, target, start .. at("you"))
  end)
  verbs[#verbs + 1] = verb
  pages.add("Talking", "socials", 'Gestures, alone or aimed at someone, as in "wave" and "wave bob":\n'
    .. table.concat(verbs, ", "), verbs)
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
