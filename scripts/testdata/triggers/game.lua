-- A yard and its neighbours, with a DG trigger for each event.
require("lib.diku.dg")
local rules = require("lib.util.rules")
local systems = require("lib.diku.triggers.systems")

mud.game({ start = "room/1", trigger_colors = { ["@R"] = "{red}", ["@r"] = "{red}", ["@n"] = "{/}" } })

local last = 0

local function trigger(kind, events, number, words, script)
  last = last + 1
  mud.thing("trigger/" .. last, {
    is = "lib/dg/" .. kind, events = events, number = number, words = words, script = script,
  })
  return "trigger/" .. last
end

-- What a rule set would provide.
systems.lacking.cast, systems.lacking.affect = nil, nil
function systems.has_spell(name) return name == "spark" end
function systems.cast(caster, spell, target) target:send(caster.name .. " casts " .. spell) end
function systems.affect(who, property, amount, hours) who:send(property .. " " .. amount .. " for " .. hours) end

mud.command("@amend", function()
  mud.scripts.write("spare.lua", (mud.file("spare.lua"):gsub("first", "second")))
end, { role = "builder" })
mud.command("zap", function(player) rules.permits("cast", { actor = player, skill = "spark" }) end)
mud.command("recall", function(player) player:move("room/1") end)
require("lib.util.signal").on("before_login", function(session, word)
  if word == "timers" then session:send(#mud.timers() .. " timers") end
  return word == "timers"
end)
mud.command("burst", function() error("it burst") end)
mud.command("stall", function() while true do math.random() end end)
mud.command("smite", function(player) player:send("SMITTEN") end, { role = "builder" })

mud.thing("zone/0", {
  name = "The Yard",
  resets = {
    { spawn = "mob/1", room = "room/2" }, { spawn = "mob/2", room = "room/3" }, { spawn = "mob/3", room = "room/4" },
    { spawn = "obj/1", room = "room/1" }, { spawn = "obj/2", room = "room/1" }, { spawn = "obj/3", room = "room/1" },
  },
})

mud.room("room/1", {
  name = "Yard", area = "zone/0", exits = { north = "room/2", east = "room/3", west = "room/4", up = "room/100" },
  doors = { west = { name = "the gate", closed = true } },
  triggers = {
    trigger("room", "login", 100, nil, "%send% %actor% Welcome, %actor.name%."),
    trigger("room", "reset", 100, nil, "%echo% The yard is swept."),
    trigger("room", "door", 100, nil, "%echo% The hinge groans at the %cmd% to the %direction%."),
    trigger("room", "cast", 100, nil, "%echo% The %spellname% fizzles.\nreturn 0"),
    trigger("room", "drop", 100, nil, "%echo% No litter, not even %object.shortdesc%.\nreturn 0"),
    trigger("room", "command", 100, "mimic", "%force% %actor% %actor%\n%echo% @RNothing@n more."),
    trigger("room", "command", 100, "southw", "%echo% The well is boarded over."),
    trigger("room", "command", 100, "sums", [[
eval a 9 - 3 - 2
eval b (2 + 3) * 4 / 3
set word2 pear
set n 2
eval c %%word%n%%%
set list one two three
extract d 3 %list%
%echo% %a% %b% %c% %d% %list.car% %list.cdr.car% %list.strlen% 5%%
if %a% < 8
  %echo% wrong
elseif %list% /= TWO && !%nothing%
  %echo% right
else
  %echo% wrong
end]]),
    trigger("room", "command", 100, "count", [[
set i 0
while %i% < 3
  eval i %i% + 1
  switch %i%
    case 1
      %echo% one
    case 2
      wait 10 sec
      %echo% late %i% for %actor.name%
      break
    default
      %echo% last
  done
done
%echo% counted]]),
    trigger("room", "command", 100, "tally", [[
context %actor.id%
eval mine %mine% + 1
global mine
eval visits %actor.visits% + 10
remote visits %actor.id%
%send% %actor% tally %mine% %actor.visits%]]),
    trigger("room", "command", 100, "bless", "dg_cast 'spark' %actor%\ndg_affect %actor% str 2 3"),
    trigger("room", "command", 100, "equip", "attach 900 %self.id%"),
    trigger("room", "command", 100, "try", "%echo% Trying.\n%force% %actor% burst"),
    trigger("room", "command", 100, "wedge", "if %arg%\n  %force% %actor% stall\nend\n%echo% Free."),
    trigger("room", "command", 100, "drone", "while 1\n  wait 5 sec\n  %echo% drone\ndone"),
    trigger("room", "command", 100, "spin", "while 1\n  %load% obj 4\ndone"),
    trigger("room", "command", 100, "dig", "%door% 1 down room 100\n%door% 1 down flags ab\n%door% 1 down name hatch"),
    trigger("room", "command", 100, "hurt", "%damage% %arg% 3\n%echo% hp %actor.hitp%"),
    trigger("room", "speech", 1, "*", [[
eval copy %speech%
if %speech% == secret
  %echo% the secret
end
%echo% heard <%copy%> gold %actor.gold%
set line %speech%
%line%
%force% %actor% %line%
set order smite
%force% %actor% %order%]]),
  },
})

mud.room("room/2", { name = "Lodge", area = "zone/0", exits = { south = "room/1", north = "room/5" } })
mud.room("room/3", { name = "Pit", area = "zone/0", exits = { west = "room/1" } })
mud.room("room/4", {
  name = "Tower", area = "zone/0", exits = { east = "room/1", up = "room/5" },
  triggers = {
    trigger("room", "random", 100, nil, "%echo% A bat flits by."),
    trigger("room", "time", 3, nil, "%echo% The bell strikes %time%."),
    trigger("room", "leave", 100, nil, "%send% %actor% You take the way %direction%."),
  },
})
mud.room("room/5", {
  name = "Vault", area = "zone/0",
  triggers = { trigger("room", "enter", 100, nil, "%send% %actor% None come from %direction%.\nreturn 0") },
})
mud.room("room/100", {
  name = "Cell", area = "Cells", exits = { down = "room/1" },
  triggers = { trigger("room", "command", 100, "*", "if %cmd.mudcommand% == down\n  return 0\nend\n%echo% Stuck.") },
})

mud.thing("mob/1", {
  name = "the porter", creature = true, pronouns = "she",
  triggers = {
    trigger("mob", "load", 100, nil, "set mood glad\nglobal mood"),
    trigger("mob", "greet", 100, nil, "emote is %mood% to see you from the %direction%.\nmremember %actor.name%"),
    trigger("mob", "memory", 100, nil, "say I know you."),
    trigger("mob", "leave", 100, nil, "if %direction% == north\n  say Not that way.\n  return 0\nend"),
    trigger("mob", "speech", 1, 'pebble "small stone"', "%load% obj 4\ngive pebble %actor.name%\nsmi"),
    trigger("mob", "receive", 100, nil, "wait 1\ntell %actor.name% Thanks for %object.shortdesc%.\n%purge% %object%"),
    trigger("mob", "bribe", 5, nil, "say %amount% will do.\ngive 1 coin %actor.name%"),
    trigger("mob", "act", 0, "pokes you", "%echo% %self.name% rubs %self.hisher% ribs."),
    trigger("mob", "command", 100, "shoo", "south"),
    trigger("mob", "entry", 100, nil, "say Here I am.\n%at% 3 %load% obj 4 nobody\nnorth"),
  },
})
mud.thing("mob/2", {
  name = "a toad", creature = true, max_hp = 6, damage = 1,
  triggers = {
    trigger("mob", "greet_all", 100, nil, "kill %actor.name%"),
    trigger("mob", "fight", 100, nil, "%echo% It spits at %actor.name%."),
    trigger("mob", "damage", 100, nil, "return 3"),
    trigger("mob", "hit_percent", 50, nil, "%transform% 3\n%echo% Now it is %self.name%."),
    trigger("mob", "death", 100, nil, "%load% obj 4\n%purge% %self%"),
  },
})
mud.thing("mob/3", { name = "a prince", creature = true, max_hp = 50, damage = 1 })

mud.thing("obj/1", {
  name = "a ring", wear = "finger",
  triggers = {
    trigger("obj", "get", 100, nil, "%send% %actor% It is warm.\notimer 1"),
    trigger("obj", "wear", 100, nil, "%send% %actor% It tightens."),
    trigger("obj", "remove", 100, nil, "%send% %actor% It will not budge.\nreturn 0"),
    trigger("obj", "timer", 100, nil, "%send% %self.worn_by% It melts.\n%purge% %self%"),
    trigger("obj", "command", 1, "jaunt", [[
wait 1 sec
set tower 4
eval to %%%arg.car%%%
if !%to%
  %send% %actor% Nowhere.
  halt
end
%teleport% %actor% %to%
%force% %actor% look]]),
  },
})
mud.thing("obj/2", {
  name = "a bun", food = true,
  triggers = {
    trigger("obj", "consume", 100, nil, "%echo% You %command% at your peril.\n%purge% %self%"),
    trigger("obj", "give", 100, nil, "%echo% Crumbs fall on %victim.name%."),
    trigger("obj", "drop", 100, nil, "%echo% It sticks."),
  },
})
mud.thing("obj/3", {
  name = "a chime", fixed = true,
  triggers = {
    trigger("obj", "leave", 100, nil, "%echo% Ting.\ndetach all %self.id%"),
  },
})
mud.thing("obj/4", { name = "a pebble" })
