-- A mill and its neighbours, with programs in the manner of SMAUG and of ROM.
require("lib.diku.programs")
require("lib.rpg.positions")
local check = require("lib.diku.programs.check")
local skills = require("lib.rpg.skills")
local systems = require("lib.diku.triggers.systems")

mud.game({ start = "room/1", trigger_colors = { ["&R"] = "{bright_red}", ["&&"] = "&" } })

local last = 0

local function program(kind, events, argument, script)
  last = last + 1
  mud.thing("program/" .. last, {
    is = "lib/" .. kind, events = events, script = script,
    number = tonumber(argument), words = type(argument) == "string" and argument or nil,
  })
  return "program/" .. last
end

-- What a rule set would provide.
systems.lacking.cast = nil
function systems.has_spell(name) return ("spark"):find(name, 1, true) == 1 end
function systems.cast(caster, _, target) (target or caster):send(caster.name .. " casts a spark") end
skills.define("gore", { damage = 1, message = "$actor gore[s] $target." })

mud.command("recall", function(player) player:move("room/1") end)
mud.command("smite", function(player) player:send("SMITTEN") end, { role = "builder" })
mud.command("judge <event> <condition>", function(player, args)
  local fields = {
    id = "program/new", trigger_language = "smaug", trigger_owner = "mob", events = args.event,
    script = "if " .. args.condition .. "\nendif",
  }
  player:send("Found: " .. table.concat(check(fields, { commands = {}, definitions = {} }), "; ") .. ".")
end)
require("lib.util.signal").on("before_login", function(session, word)
  if word == "timers" then session:send(#mud.timers() .. " timers") end
  return word == "timers"
end)

mud.room("room/1", {
  name = "Yard", desc = "Chaff blows about.", area = "zone/mill",
  exits = { north = "room/2", east = "room/3", west = "room/4", south = "room/5", up = "room/100", down = "room/6" },
  triggers = {
    program("smaug/room", "speech", "p open sesame", [[
mpe _red &RThe wall && the floor part for $n.
mpopenpassage 1 2 6
mpsleep 8
mpclosepassage 1 6
mpclosepassage 1 0
mea $n The wall closes on $m.]]),
    program("smaug/room", "speech", "alms", [[
mpoload 1
mpoload 2
put loaf sack
give sack 0.$n
mpoload 1
say Eat well.]]),
    program("smaug/room", "speech", "judge", [[
if isnpc($n)
or level($n) > 5
  mpecho Too grand.
else
  if race ($n) == Human
    mpecho Plain folk.
    if ispc($t)
    endif
    mpecho Never shown.
  endif
endif]]),
    program("smaug/room", "speech", "obey", "mpforce $n smite\nmpforce $n mpoload 1\nmpe Done."),
    program("smaug/room", "speech", "hurt", "mpdamage $n 3\nmpecho $n winces."),
    program("smaug/room", "speech", "begone", "mptrans $n 3"),
    program("smaug/room", "speech", "visit", "mptrans $n miller"),
    program("smaug/room", "cmd", "wish", "mea $n Granted."),
    program("smaug/room", "rest", 100, "mea $n The chaff is soft."),
    program("smaug/room", "drop", 100, "mpecho The wind takes $O.\nmppurge $o"),
  },
})

mud.room("room/2", {
  name = "Mill", desc = "Stones grind.", area = "zone/mill", exits = { south = "room/1" },
  triggers = {
    program("smaug/room", "entry", 100, "mea $n Flour settles on you."),
    program("smaug/room", "leave", 100, "mea $n You sneeze."),
  },
})
mud.room("room/3", { name = "Loft", area = "zone/mill", exits = { west = "room/1" } })
mud.room("room/4", {
  name = "Sty", area = "zone/mill", exits = { east = "room/1" },
  triggers = { program("smaug/room", "death", 100, "mer $n Crows gather for $N.") },
})
mud.room("room/5", {
  name = "Gate", area = "zone/mill", exits = { north = "room/1", south = "room/100" },
  doors = { south = { name = "the gate", closed = false } },
  triggers = {
    program("smaug/room", "time", 20, "close s\nmpecho Dusk."),
    program("smaug/room", "time", 6, "op s\nmpecho Dawn."),
  },
})
mud.room("room/6", { name = "Cellar", area = "zone/mill", exits = { up = "room/1" } })
mud.room("room/100", { name = "Bridge", area = "zone/road", exits = { down = "room/1", east = "room/101" } })
mud.room("room/101", { name = "Far Bank", area = "zone/road", exits = { west = "room/100" } })

mud.thing("obj/1", {
  name = "a loaf", food = true,
  triggers = { program("smaug/obj", "use", 100, "mea $n It was $a $o of stones.\nmppurge $o") },
})
mud.thing("obj/2", { name = "a sack", container = true })
mud.thing("obj/3", {
  name = "a cap", wear = "head",
  triggers = {
    program("smaug/obj", "get", 100, "mea $n $O itches."),
    program("smaug/obj", "wear", 100, "say Mind my brim, $n."),
    program("smaug/obj", "remove", 100, "mpforce $n blush"),
    program("smaug/obj", "exa", 100, "mea $n It looks back."),
  },
})
mud.thing("obj/4", {
  name = "a hoist", fixed = true,
  triggers = { program("smaug/obj", "pull", 100, "mptrans $n 1\nmpat 0.$n mpforce $n look\nmpat $n mea $n Down.") },
})

mud.thing("mob/1", {
  name = "the miller", creature = true, pronouns = "he",
  triggers = {
    program("smaug/mob", "greet", 100, ", dusts $l hands."),
    program("smaug/mob", "greet", 100, "tell $n Welcome."),
    program("smaug/mob", "act", "p from the south.", "say Shut the door."),
    program("smaug/mob", "act", "p looks at you.", "c sp $n"),
    program("smaug/mob", "act", "p bows deeply.", "say Manners!"),
    program("smaug/mob", "bribe", 1, "say A trifle."),
    program("smaug/mob", "bribe", 10, "say Handsome.\nmpjunk all.coins"),
    program("smaug/mob", "give", "cap", "say My $o!\nmpjunk cap\nmpmset self short the happy miller"),
  },
})
mud.thing("mob/2", {
  name = "a hog", creature = true, max_hp = 3, damage = 1,
  triggers = {
    program("smaug/mob", "rand", 100, "if ispc($r)\nendif\nmpecho $I sniffs at $r."),
    program("smaug/mob", "fight", 100, "yell Oink!\ngore"),
    program("smaug/mob", "death", 100, "mpoload 1\nmpasound A squeal."),
  },
})
-- Each answers the other, for ever if they could.
mud.thing("mob/3", {
  name = "a rat", creature = true,
  triggers = { program("smaug/mob", "act", "drops", "get cap\ndrop cap\nmpecho Squeak.") },
})
mud.thing("mob/4", {
  name = "a mouse", creature = true, triggers = { program("smaug/mob", "act", "drops", "get cap\ndrop cap") },
})

local toll = program("rom/mob", "call", nil, "mob echoat $n The troll counts on $l fingers.")

mud.thing("mob/100", {
  name = "a troll", creature = true,
  triggers = {
    program("rom/mob", "exit", 1, "if money $n < 5\nand ispc $n\n  say Pay first.\nelse\n  mob transfer $n 101\nendif"),
    program("rom/mob", "speech", "idd", "mob remember $n\nmob call " .. toll:match("%d+") .. " $n\nmob delay 2"),
    program("rom/mob", "delay", 100, "mob damage $q 90 90\nmob echo $I thumps $q.\nmob delay 2"),
  },
})

mud.thing("zone/mill", {
  name = "The Mill",
  resets = {
    { spawn = "mob/1", room = "room/2" }, { spawn = "obj/3", room = "room/3" }, { spawn = "obj/4", room = "room/3" },
    { spawn = "mob/2", room = "room/4" }, { spawn = "mob/3", room = "room/6" }, { spawn = "mob/4", room = "room/6" },
  },
})
mud.thing("zone/road", { name = "The Road", resets = { { spawn = "mob/100", room = "room/100" } } })
