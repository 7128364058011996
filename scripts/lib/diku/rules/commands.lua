-- The small commands that a Diku player expects.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local effects = require("lib.rpg.effects")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local LONGEST_TITLE = 40
local OFF = vocabulary.set("off")

local preferred = {}
for word in ([[cast rest stand sleep sit wake practice quaff recite recall follow group gossip backstab bash
  sneak steal hide hold scan skills spells affects assist train track pick loot where weather wimpy time zap
  balance deposit withdraw order rescue title]]):gmatch("%a+") do
  preferred[#preferred + 1] = word
end
mud.game({ preferred_commands = preferred })
text.shorthand("q", "quaff")

local to_hold = parse.grammar({ verb = "hold", "<thing>", thing = { where = "carried", prefer = carry.loose } })

mud.command("hold <thing>", function(who, args)
  local found = to_hold(who, args.thing)
  if not found then return end
  local thing = found.thing
  if thing.wear or thing.weapon then
    who:perform("wear " .. args.thing)
  elseif thing.light and not signal.ask("shines", thing) then
    who:perform("light " .. args.thing)
  else
    who:send(T("You have $thing ready. Carrying it is enough.", thing))
  end
end)

local to_sacrifice = parse.grammar({
  verb = "sacrifice", "<thing>",
  thing = {
    where = function(who) return { who.location } end,
    suits = function(one) return one.rots_at or carry.portable(one) end,
    prefer = function(one) return one:thing_count() == 0 end,
  },
})

mud.command("sacrifice <thing>", function(who, args)
  local found = to_sacrifice(who, args.thing)
  if not found then return end
  local thing = found.thing
  local corpse = thing:is_a("lib/corpse")
  if not (corpse or carry.portable(thing)) or thing.owner and thing:thing_count() > 0 then
    return who:send(T("The gods will not have $thing.", thing))
  end
  if not corpse and thing:thing_count() > 0 then return who:send(T("Take everything out of it first.")) end
  local taking = { actor = who, thing = thing, from = who.location }
  if not (carry.permits(thing, "can_get", who) and rules.permits("get", taking) and mud.get(thing)) then return end
  act("$actor offer[s] $thing to the gods.", who, thing)
  local worthy = corpse and not thing.owner or (tonumber(thing.value) or 0) > 0
  thing:destroy()
  if not worthy then return end
  vitals.pay(who, 1)
  who:send(T("They leave you a gold coin."))
end)
mud.command("sac <thing>", function(who, args) who:perform("sacrifice " .. args.thing) end)

local to_junk = parse.grammar({
  verb = "junk", "<things>", things = { where = "carried", many = true, costly = true, prefer = carry.loose },
})

mud.command("junk <things>", function(who, args)
  local found = to_junk(who, args.things)
  if found and not found.things[1] then who:send(T("You have nothing like that to junk.")) end
  for _, thing in ipairs(found and found.things or {}) do
    if who.is_player and thing:thing_count() > 0 then
      who:send(T("Take everything out of $thing first.", thing))
    elseif carry.worn(thing) then
      who:send(T("You are using $thing.", thing))
    elseif carry.permits(thing, "can_drop", who) and rules.permits("drop", { actor = who, thing = thing }) then
      if mud.get(thing) then
        act("$actor get[s] rid of $a(thing).", who, thing)
        thing:destroy()
      end
    end
  end
end)

mud.command("wimpy", function(who)
  who:send(who.wimpy and T("You flee at $hp hit points.", who.wimpy) or T('You never flee unasked. Try "wimpy 10".'))
end)

mud.command("wimpy <points>", function(who, args)
  local most = math.floor(vitals.max_hp(who) / 2)
  local points = OFF[mud.lower(args.points)] and 0 or #args.points < 10 and tonumber(args.points:match("^%d+$") or "")
  if not points or points > most then return who:send(T("Give a number from 0 to $most.", most)) end
  who.wimpy = points > 0 and points or nil
  who:perform("wimpy")
end)

mud.command("title", function(who)
  who:send(who.title and T("Your title is: $title", who.title) or T('You have no title. Try "title the Bold".'))
end)

mud.command("title <words>", function(who, args)
  if #args.words > LONGEST_TITLE then return who:send(T("A title is at most $most bytes.", LONGEST_TITLE)) end
  if speech.silenced(who) then return end
  who.title = not OFF[mud.lower(args.words)] and args.words:gsub("[()]", ""):gsub("%s+", " ") or nil
  who:perform("title")
end)

marks.add(function(one, viewer)
  local title = one.is_player and one.title
  return title and title ~= "" and not signal.ask("silenced", one) and not signal.ask("ignores", viewer, one)
    and '"' .. title .. '"'
end)

-- For a player it is the library's channel. A creature has no place on one, but its scripts expect to be heard.
mud.command("gossip <text>", function(who, args)
  if who.is_player then return false end
  local hearers, guests = {}, mud.game().guests_use_channels
  for _, player in ipairs(mud.players()) do
    local left = player.channels_left and player.channels_left.gossip
    if not left and (guests or not player.guest) then hearers[#hearers + 1] = player end
  end
  mud.send(hearers, mud.indent(mud.fmt("{cyan}[%s]{/} %s: %s", "gossip", mud.capital(who.name), args.text)))
end)

for word, command in pairs({ ["/"] = "recall", worth = "score" }) do
  spare.command(word, function(who) who:perform(command) end)
end

mud.command("visible", function(who)
  local ended = effects.remove(who, { "invisibility", "hide", "sneak" })
  who:send(ended > 0 and T("You stop hiding yourself.") or T("You have nothing of that kind to end."))
end)

pages.add("Things", "hold", T("hold <thing>: take a light, a wand or the like in hand."))
pages.add("Things", "sacrifice", T([[
sacrifice <thing> (or sac): destroy a corpse, with what it holds, or something on the ground, for a coin.
junk <thing>: destroy something that you carry.]]), { "sac", "junk" })
pages.add("Adventure", "wimpy", T("wimpy <hit points>: flee by yourself when you are down to so many. 0 is never."))
pages.add("Adventure", "visible", T("visible: stop being invisible, hiding and sneaking."))
pages.add("Talking", "gossip", T('gossip <text>: speak to everyone. It is a channel; type "help channels".'))
pages.add("Talking", "title", T('title <words>: choose what is shown after your name. "title off" removes it.'))
