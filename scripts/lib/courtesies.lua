-- Small commands that players bring from other games.
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local LONGEST_DESCRIPTION = 500

spare.command("save", function(player) player:send("There is no need: everything is saved as it happens.") end)
spare.command("time", function(player) player:send(os.date("!It is %H:%M UTC on %A, %d %B %Y.")) end)

for _, word in ipairs({ "bug", "typo", "idea" }) do
  spare.command(word, function(player, rest)
    if rest == "" then return player:send("Try: " .. word .. " <text>") end
    return player:perform("report " .. word .. ": " .. rest)
  end)
end

spare.command("afk", function(player)
  if not player.session then return false end
  player:send("You are away until you next type something.")
  recall.expect(player, "away")
end)
signal.on("away", function(player) player:send("You are back.") end)
signal.on("spoken", function(channel, speaker, _, listeners)
  for _, listener in ipairs(channel == "tell" and listeners or {}) do
    if listener ~= speaker and recall.expected(listener, "away") then speaker:send(listener.name .. " is away.") end
  end
end)

spare.command("describe", function(player, rest)
  if rest == "" then return player:send('Try: describe <how you look>, or "describe off".') end
  if rest:lower() == "off" then
    player.lib_description = nil
    return player:send("Your description is gone.")
  end
  if #rest > LONGEST_DESCRIPTION then return player:send("Please keep it to " .. LONGEST_DESCRIPTION .. " bytes.") end
  if speech.silenced(player) then return end
  player.lib_description = rest
  player:send("Those who look at you will read that.")
end)
signal.on("details", function(who, lines, viewer)
  if not who.lib_description or signal.ask("silenced", who) or signal.ask("ignores", viewer, who) then return end
  lines[#lines + 1] = mud.indent("In " .. who.name .. "'s own words: " .. who.lib_description)
end)

local whispered = parse.grammar({
  verb = "whisper", "<someone> <text>", "to <someone> <text>",
  someone = { where = "here", costly = true, cannot = "You can't whisper to that.",
    suits = function(one) return one.is_player or one.creature end },
})

spare.command("whisper", function(player, rest)
  if not rules.permits("whisper", { actor = player }) then return end
  local found = not speech.silenced(player) and whispered(player, rest)
  if not found or speech.winded(player, found.text) then return end
  local other = found.someone
  if signal.ask("ignores", other, player) then return player:send(other.name .. " is not taking your messages.") end
  local doer = player.is_player and player.name or text.capital(player.name)
  local line = doer .. ' whispers to you, "' .. found.text .. '"'
  player:send("You whisper to " .. text.the(other) .. ', "' .. found.text .. '"')
  if other == player or not other.is_player then return end
  other:send(line)
  signal.emit("spoken", "whisper", player, line, { other })
end)

spare.command("speak", function(player, rest)
  local word = text.first_word(rest)
  if rest == "" then return player:send("Try: speak <text>, or speak to <someone>") end
  return (word == "to" or word == "with") and player:perform("talk " .. rest) or player:perform("say " .. rest)
end)

local function never() return false end
pages.add("Talking", "whisper", "whisper <someone> <text>: speak to one person in the room.", nil, nil, never)
pages.add("Talking", "afk", "afk: let others know that you are away from the keyboard.", nil, nil, never)
pages.add("Account", "describe", 'describe <text>: say how you look. "describe off" takes it back.', nil, nil, never)
pages.add("Account", "bug", "bug <text> (or typo, idea): write to the admins.", { "typo", "idea" }, nil, never)
pages.add("Account", "time", "time: tell the time.", nil, nil, never)
