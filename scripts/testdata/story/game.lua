-- A street with a gate, and some commands for looking behind the scenes.
--
--   home - a - b - c - d - e =gate= f        hall, north of home; stage, south of it; wings, east of that
mud.game({ start = "home" })

mud.room("home", { name = "Home", exits = { north = "hall", south = "stage", east = "a" } })
mud.room("hall", { name = "Hall", exits = { south = "home" } })
mud.room("stage", { name = "Stage", exits = { north = "home", east = "wings" } })
mud.room("wings", { name = "Wings", exits = { west = "stage" } })
mud.room("a", { name = "Street A", exits = { west = "home", east = "b" } })
mud.room("b", { name = "Street B", exits = { west = "a", east = "c" } })
mud.room("c", { name = "Street C", exits = { west = "b", east = "d" } })
mud.room("d", { name = "Street D", exits = { west = "c", east = "e" } })
mud.room("e", {
  name = "Street E", exits = { west = "d", east = "f" }, doors = { east = { name = "a gate", key = "key" } },
})
mud.room("f", { name = "Field", exits = { west = "e" }, doors = { west = { name = "a gate", key = "key" } } })

mud.thing("key", { name = "a key" })
mud.thing("pie", { name = "a pie", food = true })
mud.thing("hat", { name = "a hat", wear = "head" })

mud.command("warp <room>", function(player, args) player:move(args.room) end)
mud.command("make <id>", function(player, args) mud.spawn(args.id, player) end)
mud.command("place <id> <room>", function(_, args) mud.spawn(args.id, args.room) end)
mud.command("purse <gold>", function(player, args) player.gold = tonumber(args.gold) end)

-- Where a creature is stored as being, without bringing it up to date.
mud.command("stored <id>", function(player, args)
  local one = mud.instances(args.id)[1]
  player:send(one and "Stored in " .. one.location.id .. "." or "There is none.")
end)

mud.command("timers", function(player)
  local methods = {}
  for i, timer in ipairs(mud.timers()) do
    methods[i] = timer.method .. " on " .. timer.entity.id
  end
  player:send("Timers: " .. (methods[1] and table.concat(methods, ", ") or "none") .. ".")
end)

-- Runs Lua, with the systems in scope, and one(id) for the first of a kind.
local PREAMBLE = [[local me, one = ...
local paths, patrols = require("lib.rpg.paths"), require("lib.rpg.patrols")
local scenes, dialogue = require("lib.rpg.scenes"), require("lib.rpg.dialogue")
local fight = require("lib.util.fight") return ]]

mud.command("run <code>", function(player, args)
  local first, second = assert(mud.compile(PREAMBLE .. args.code))(player, function(id) return mud.instances(id)[1] end)
  local function shown(value)
    if type(value) ~= "table" then return tostring(value) end
    local parts = {}
    for i, item in ipairs(value) do
      parts[i] = tostring(item)
    end
    return value.steps and tostring(value.direction) .. " " .. value.steps or table.concat(parts, " ")
  end
  player:send("= " .. shown(first) .. ", " .. shown(second) .. ".")
end, { role = "builder" })

-- Saves a file with one call in it, or with none.
mud.command("save <system> <code>", function(player, args)
  local code = args.code == "nothing" and "" or ('require("lib.rpg.%s").define(%s)'):format(args.system, args.code)
  player:send(select(2, mud.scripts.write("saved.lua", code)) or "Saved.")
end, { role = "builder" })
