-- Serves the socials of an imported world, whose messages have Diku's codes such as $n and $N.
local english = require("lib.util.english")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local speech = require("lib.util.speech")
local text = require("lib.util.text")

local T = language.text

local socials = {}

local LONGEST, MOST_JUDGED = 200, 50
local SHAPE = { alone = "table", other = "table", self = "table", missing = "string" }
local PRONOUNS = { e = english.forms.they, m = english.forms.them, s = english.forms.their }
local NONE = {}

---Each list has the message for the actor, then for the onlookers, then for the target.
---@alias Social { alone: string[]?, other: string[]?, self: string[]?, missing: string? }

---@type table<string, Social>
local defined = {}

---@param message string?
---@param actor Entity
---@param target Entity?
---@param reader Entity? from whom either may be hidden
---@return string?
local function fill(message, actor, target, reader)
  if not message or message == "" then return nil end
  return mud.capital((message:gsub("%$(.)", function(code)
    local lower = code:lower()
    local who = code == lower and actor or target
    if not who or code == "$" then return code == "$" and "$" or T("someone") end
    if lower == "n" then return reader and sight.hidden_from(reader, who) and T("someone") or who.name end
    return PRONOUNS[lower] and PRONOUNS[lower](who) or ""
  end)))
end

---In a crowd, all read the same line. Otherwise whoever is hidden from a reader is "someone".
---@param message string
---@param who Entity
---@param target Entity?
local function tell_onlookers(message, who, target)
  local room = who.location
  if not room or room:player_count() > MOST_JUDGED then return speech.echo(who, fill(message, who, target), target) end
  for _, player in ipairs(speech.hearers(who, room:players())) do
    if player ~= who and player ~= target and rules.allows("notice", { actor = player }) then
      player:send(fill(message, who, target, player))
    end
  end
end

---@param who Entity
---@param name string
---@param rest string
local function gesture(who, name, rest)
  local social, target = defined[name], nil
  if speech.silenced(who) or not rules.permits("emote", { actor = who }) then return end
  if rest ~= "" and social.other then
    rest = rest:sub(1, LONGEST)
    target = find.near(who, rest) or find.near(who, (rest:gsub("^%a%a ", ""):gsub("^with ", "")))
    if not target then return who:send(fill(social.missing, who) or find.missing(who, rest)) end
  end
  local messages = (target == who and social.self or target and target ~= who and social.other or social.alone) or NONE
  local line, to_target = fill(messages[2], who, target), fill(messages[3], who, target, target)
  who:send(fill(messages[1], who, target, who) or T("Try: $social <someone>", name))
  if line then tell_onlookers(messages[2], who, target) end
  if target and target ~= who then
    local heeds = target.is_player and not signal.ask("ignores", target, who)
    if to_target and heeds and rules.allows("notice", { actor = target }) then target:send(to_target) end
    if target.on_social then target:on_social(who, name) end
  end
  if line then signal.emit("gestured", who, line, target, to_target or line) end
end

-- It stands for a player when the library's pages are read as the files load.
local ANYONE = { role = "player" }
local usual = pages.find(ANYONE, "socials")

---Defines a social. It takes the place of the library's of that name, but of no other command.
---@param name string
---@param social Social
function socials.define(name, social)
  shape(("the social %q"):format(tostring(name)), social, SHAPE)
  if defined[name] then error(("the social %q is defined twice"):format(name), 2) end
  if usual and pages.find(ANYONE, name) == usual then
    defined[name] = social
    mud.command(name, function(who) gesture(who, name, "") end)
    mud.command(name .. " <someone>", function(who, args) gesture(who, name, args.someone) end)
  elseif not spare.commands[name] then
    defined[name] = social
    spare.command(name, function(who, rest) gesture(who, name, rest) end)
  end
end

mud.command("socials", function(player)
  player:send(T('Gestures, alone or aimed at someone: $names.', table.concat(text.sorted_keys(defined), ", ")))
end)

return socials
