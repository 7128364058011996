-- Small commands that players bring from other games.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local LONGEST_DESCRIPTION = 500
local OFF, TOWARDS = vocabulary.set("off"), vocabulary.set("to with")

spare.command("save", function(player) player:send(T("There is no need: everything is saved as it happens.")) end)
language.mark("weekday", "Monday Tuesday Wednesday Thursday Friday Saturday Sunday")
language.mark("month", "January February March April May June July August September October November December")

spare.command("time", function(player)
  local time, weekday, day, month, year = os.date("!%H:%M %A %d %B %Y"):match("(%S+) (%S+) (%S+) (%S+) (%S+)")
  player:send(T("It is $time UTC on $weekday, $day $month $year.",
    time, language.word("weekday", weekday), day, language.word("month", month), year))
end)

for _, word in ipairs({ "bug", "typo", "idea" }) do
  spare.command(word, function(player, rest)
    if rest == "" then return player:send(T("Try: $usage", vocabulary.usage(word .. " <text>"))) end
    return player:perform("report " .. word .. ": " .. rest)
  end)
end

spare.command("afk", function(player)
  if not player.session then return false end
  player:send(T("You are away until you next type something."))
  recall.expect(player, "away")
end)
signal.on("away", function(player) player:send(T("You are back.")) end)
signal.on("spoken", function(channel, speaker, _, listeners)
  for _, listener in ipairs(channel == "tell" and listeners or {}) do
    if listener ~= speaker and recall.expected(listener, "away") then speaker:send(T("$player is away.", listener)) end
  end
end)

spare.command("describe", function(player, rest)
  if rest == "" then return player:send(T('Try: describe <how you look>, or "describe off".')) end
  if OFF[mud.lower(rest)] then
    player.lib_description = nil
    return player:send(T("Your description is gone."))
  end
  if #rest > LONGEST_DESCRIPTION then return player:send(T("Please keep it to $most bytes.", LONGEST_DESCRIPTION)) end
  if speech.silenced(player) then return end
  player.lib_description = rest
  player:send(T("Those who look at you will read that."))
end)
signal.on("details", function(who, lines, viewer)
  if not who.lib_description or signal.ask("silenced", who) or signal.ask("ignores", viewer, who) then return end
  lines[#lines + 1] = mud.indent(T("In $name(player)'s own words: $words", who, who.lib_description))
end)

local whispered = parse.grammar({
  verb = "whisper", "<someone> <text>", "to <someone> <text>",
  someone = { where = "here", costly = true, cannot = T("You can't whisper to that."),
    suits = function(one) return one.is_player or one.creature end },
})

spare.command("whisper", function(player, rest)
  if not rules.permits("whisper", { actor = player }) then return end
  local found = not speech.silenced(player) and whispered(player, rest)
  if not found or speech.winded(player, found.text) then return end
  local other = found.someone
  if signal.ask("ignores", other, player) then return player:send(T("$player is not taking your messages.", other)) end
  local line = T('$name(player) whispers to you, "$words"', player, found.text)
  player:send(T('You whisper to $other, "$words"', other, found.text))
  if other == player or not other.is_player then return end
  other:send(line)
  signal.emit("spoken", "whisper", player, line, { other })
end)

spare.command("speak", function(player, rest)
  local word = text.first_word(rest)
  if rest == "" then return player:send(T("Try: speak <text>, or speak to <someone>")) end
  return TOWARDS[word] and player:perform("talk " .. rest) or player:perform("say " .. rest)
end)

local function never() return false end
pages.add("Talking", "whisper", T("whisper <someone> <text>: speak to one person in the room."), nil, nil, never)
pages.add("Talking", "afk", T("afk: let others know that you are away from the keyboard."), nil, nil, never)
pages.add("Account", "describe", T('describe <text>: say how you look. "describe off" takes it back.'), nil, nil, never)
pages.add("Account", "bug", T("bug <text> (or typo, idea): write to the admins."), { "typo", "idea" }, nil, never)
pages.add("Account", "time", T("time: tell the time."), nil, nil, never)
