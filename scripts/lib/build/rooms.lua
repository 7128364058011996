-- Making and joining rooms, and putting things in them.
local building = require("lib.util.building")
local directions = require("lib.util.directions")
local editor = require("lib.util.editor")
local language = require("lib.util.language")
local writers = require("lib.util.writers")

local T = language.text

---@param player Player
---@param name string
---@return string
local function new_id(player, name)
  local folder = writers.is_writer(player) and player.location.id:match("^.*/") or "built/"
  local stem = folder .. (name:lower():gsub("%W+", "-"):sub(1, 60):match("%w.*%w") or "room")
  local id, number = stem, 1
  while mud.get(id) or mud.definition(id) do
    number = number + 1
    id = stem .. "-" .. number
  end
  return id
end

---Returns the room that a builder is in. If there is none, or it is not theirs, it says so.
---@param player Player
---@return Entity?
local function room_of(player)
  if player.location and player.location.is_room then return writers.own(player, player.location) end
  player:send(T("You are not in a room. Use @goto first."))
end

writers.command("@dig <direction> <name>", function(player, args)
  local here, direction = room_of(player), directions.expand(args.direction:lower())
  if not here then return end
  if directions.destination(here, direction) then
    return player:send(T("There is already an exit $direction.", direction))
  end
  local id, name = args.name:match("^([^ #]+/[^ #]+) *(.*)$")
  if id and (mud.get(id) or mud.definition(id)) then return player:send(T("$id exists. Use @link.", id)) end
  local room = mud.dig(id or new_id(player, args.name))
  building.set(room, "name", name ~= "" and name or args.name)
  building.set_exit(here, direction, room.id)
  building.set_exit(room, directions.named[direction] and directions.named[direction].opposite or "out", here.id)
  player:send(T("Dug $name ($id), with exits both ways.", room.name, room.id))
end)

writers.command("@room <id> <name>", function(player, args)
  if not args.id:find("^[^#]+/[^#]+$") or #args.id > 200 then
    return player:send(T("Give an id with its area, and a name: @room keep/hall The Hall"))
  end
  if mud.get(args.id) or mud.definition(args.id) then return player:send(T("$id exists.", args.id)) end
  building.set(mud.dig(args.id), "name", args.name)
  player:send(T("Made $name, with no exits. To go there: @goto $id", args.name, args.id))
end)

writers.command("@link <direction> <room>", function(player, args)
  local here, direction, to = room_of(player), directions.expand(args.direction:lower()), mud.get(args.room)
  if not here then return end
  if not (to and to.is_room) then return player:send(T("There is no room with that id.")) end
  building.set_exit(here, direction, to.id)
  player:send(T("The exit $direction now leads to $name.", direction, to.name))
end)

writers.command("@unlink <direction>", function(player, args)
  local here, direction = room_of(player), directions.expand(args.direction:lower())
  if not here then return end
  if not (here.exits and here.exits[direction]) then return player:send(T("There is no such exit.")) end
  building.set_exit(here, direction, nil)
  player:send(T("The exit $direction is gone.", direction))
end)

for command, field in pairs({ ["@name"] = "name", ["@desc"] = "desc" }) do
  local function set(player, target, value)
    if not target then return end
    if field == "name" and target.is_player then return player:send(T("A player's name is their account's.")) end
    building.set(target, field, value)
    building.confirm(player, target, T("Set the $field of $id.", field, target.id))
  end
  writers.command(command .. " <text>", function(player, args) set(player, room_of(player), args.text) end)
  writers.command(command .. " <target> = <text>", function(player, args)
    local sentence = args.target:find("^%u.* ") or args.target:find("[,;:!?]") or args.target:find(" .* .* .* ")
    local target = building.target(player, args.target, sentence ~= nil)
    if not target and sentence then return false end -- it is all text, which happens to hold a "="
    if not target then player:send(T("If that was all text for this room, type: $command here = <text>", command)) end
    set(player, writers.own(player, target), args.text)
  end)
end

writers.command("@desc", function(player)
  local here = room_of(player)
  local desc = here and editor.edit(player, {
    title = T("the description of $id", here.id),
    text = type(here.desc) == "string" and here.desc or nil,
  })
  if not desc then return end
  mud.undoable(player, "@desc")
  building.set(here, "desc", desc)
  player:send(T("Set the $field of $id.", "desc", here.id))
end)

writers.plain_command("@spawn <id>", function(player, args)
  local here, definition = room_of(player), mud.definition(args.id)
  if not here then return end
  if not definition or definition.is_room or args.id == "mud/player" then
    return player:send(T("No file defines a thing with that id. For a blank one: @spawn mud/thing"))
  end
  -- An export needs to know how many of its kind the files must place for it to be one of them.
  local room = mud.definition(here.id)
  local counts = building.entry(here).spawned_kinds or {}
  counts[args.id] = math.max(counts[args.id] or 0, room and room.places[args.id] or 0) + 1
  building.entry(here).spawned_kinds = counts
  mud.undoable(player, "@spawn " .. args.id) -- the count stays, as others' things may be numbered after this one
  local thing = mud.spawn(args.id, here)
  building.entry(thing).spawned = { room = here.id, nth = counts[args.id] }
  player:send(T("Made $name ($id).", thing.name, thing.id))
end)

---Records the end of a thing that a file may have placed, for an export to mention.
---@param player Player
---@param thing Entity
local function note_destroyed(player, thing)
  local kind, room = thing.definition, thing
  while room.location do
    room = room.location
  end
  local file = mud.definition(room.id)
  local placed = file and file.places[kind] or 0
  -- Corpses and heaps of gold come from play.
  if placed == 0 and kind:find("^lib/") then return end
  local key = "destroyed " .. kind .. " " .. room.id
  local before = building.record:get(key)
  local count = before and before.destroyed.placed == placed and before.destroyed.count or 0
  building.record:set(key, { destroyed = { kind = kind, room = room.id, count = count + 1, placed = placed } })
  if placed > 0 then return end -- an export removes the line that places it
  player:send(T("An export has this only as a comment. If a file makes $id, remove it there too.", kind))
end

---Removes the stored exits that lead to a room, and those in files that lead back from its neighbours.
---@param room Entity
local function remove_exits_to(room)
  local neighbours = mud.entrances(room)
  for direction in pairs(room.exits or {}) do
    neighbours[#neighbours + 1] = directions.destination(room, direction)
  end
  for _, neighbour in ipairs(neighbours) do
    for direction in pairs(neighbour.exits or {}) do
      if directions.destination(neighbour, direction) == room then building.set_exit(neighbour, direction, nil) end
    end
  end
end

writers.command("@destroy <target>", function(player, args)
  local target = writers.target(player, args.target)
  if not target then return end
  if target.is_player then return player:send(T("A player cannot be destroyed.")) end
  local definition = target.is_room and mud.definition(target.id)
  if definition then return player:send(T("$id is defined in $file. Remove it there.", target.id, definition.file)) end
  if target.is_room and target:thing_count() + target:player_count() > 0 then
    return player:send(T("$id is not empty. Clear it, leave, and destroy it by its id.", target.id))
  end
  if target.is_room then remove_exits_to(target) end
  player:send(T("Destroyed $id.", target.id))
  if not building.exportable(target) then note_destroyed(player, target) end
  building.record:set(target.id, nil)
  target:destroy()
end)

---@return string|Entity|nil
local function start()
  return type(mud.game().start) ~= "function" and mud.game().start or nil
end

writers.plain_command("@goto <target>", function(player, args)
  local target = building.target(player, args.target)
  while target and not target.is_room and target.location do
    target = target.location
  end
  if not target then return end
  if not target.is_room then return player:send(T("That is not in any room.")) end
  if target == player.location then return player:send(T("You are there.")) end
  if writers.is_writer(player) and player.combat_foe then return player:send(T("You are in a fight!")) end
  if target == mud.get(start()) or writers.own(player, target) then player:move(target) end
end)

writers.help("@dig", T([[
@dig <direction> <name>: make a room, with an exit to it and one back.
@dig north keep/tower The Tower: the same, choosing its id.]]))
writers.help("@room", T("@room <id> <name>: make a room with no exits, such as the first of an area."))
writers.help("@link", T("@link <direction> <room id>: add an exit. @unlink <direction>: remove one."), { "@unlink" })
writers.help("@name", T("@name <text>: rename this room. @name <target> = <text>: rename something else."))
writers.help("@desc", T([[
@desc <text>: describe this room. @desc alone opens the editor.
@desc <target> = <text>: describe something else.]]))
writers.help("@spawn", T("@spawn <id>: make a thing here. mud/thing is a blank one, for @name and @desc."))
writers.help("@destroy", T("@destroy <target>: destroy a thing and what is in it, or an empty room made by @dig."))
writers.help("@goto", T("@goto <room id or player>: go straight there."))
