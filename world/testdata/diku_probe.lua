-- Added to an imported game, this lets a test count what is in it, and put a player anywhere.
local fight = require("lib.util.fight")
local signal = require("lib.util.signal")

local QUESTIONS = {}

local function is_carried(thing)
  return thing.location and (thing.location.is_player or is_carried(thing.location))
end

---Lists a page of entities: each one's id, whether a player has it, and the methods of its timers.
function QUESTIONS.Census(asked)
  local lines = {}
  for i, one in ipairs(mud.instances(asked.kind, { after = asked.after ~= "" and asked.after or nil, limit = 500 })) do
    local words = { one.id, is_carried(one) and "carried" or "loose" }
    for j, timer in ipairs(one:timers()) do
      words[j + 2] = timer.method
    end
    lines[i] = table.concat(words, " ")
  end
  return lines
end

---Lists the exits of a page of rooms: each room's id, and for each exit where it leads and the state of its door,
---or the key of one that cannot be picked. None leads out of a death trap, or into a room for staff.
function QUESTIONS.Exits(after)
  local lines = {}
  for _, room in ipairs(mud.instances("mud/room", { after = after ~= "" and after or nil, limit = 200 })) do
    local words = { room.id }
    for way, id in pairs(room.exits or {}) do
      local to, door = mud.get(id), room.doors and room.doors[way]
      local lock = door and door.locked and (not door.pickproof and "locked" or door.key or "sealed")
      if to and not (room.death_trap or to.staff_only) then words[#words + 1] = to.id .. ":" .. (lock or "open") end
    end
    lines[#lines + 1] = table.concat(words, " ")
  end
  return lines
end

function QUESTIONS.Where(name) return { mud.player(name).location.id } end

---Lists a room of each zone.
function QUESTIONS.Zones()
  local rooms = {}
  for _, id in ipairs(mud.definitions("resets")) do
    local entry = mud.definition(id).fields.resets[1]
    if entry and mud.get(entry.room).area == id then rooms[#rooms + 1] = entry.room end
  end
  return rooms
end

function QUESTIONS.Shops()
  local keepers, rooms = {}, {}
  for _, id in ipairs(mud.definitions("shop")) do
    keepers[id] = true
  end
  for _, id in ipairs(mud.definitions("resets")) do
    for _, entry in ipairs(mud.definition(id).fields.resets) do
      if keepers[entry.spawn] then rooms[#rooms + 1] = entry.room end
    end
  end
  return rooms
end

-- The asker never logs in, so that the game can be empty.
mud.on("gmcp", function(session, name, data)
  if QUESTIONS[name] then session:send(table.concat(QUESTIONS[name](data), "\n")) end
end)

mud.command("testwarp <room>", function(player, args)
  if player.combat_foe then fight.stop(player) end
  player:move(args.room)
end)

mud.command("testlevel <level>", function(player, args)
  player.xp = mud.game().xp_for_level(tonumber(args.level))
  signal.emit("earned", player, 1)
  player.gold = 100 * tonumber(args.level)
end)
