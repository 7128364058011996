-- What the builders' commands share: finding a target, and the record of what
-- they made, which tells it apart from what changed in play.
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local text = require("lib.util.text")

local T = language.text

local building = {}

---By entity id: { fields = set, exits = set, spawned = { room, nth }? }. And for things
---that a file may have placed: { destroyed = { kind, room, count, placed } }.
building.record = mud.store("lib/built")

---@param entity Entity|{ id: string }
---@return table
function building.entry(entity)
  if not building.record:get(entity.id) then building.record:set(entity.id, { fields = {}, exits = {} }) end
  return building.record:get(entity.id)
end

mud.on("rename", function(old, new)
  local entry = building.record:get(old)
  if not entry then return end
  local merged = building.entry({ id = new })
  for part, keys in pairs(entry) do
    merged[part] = merged[part] or {}
    for key, value in pairs(keys) do
      merged[part][key] = value
    end
  end
  building.record:set(old, nil)
end)

---Reports whether the files have come to place a thing that @spawn made.
---@param thing Entity
---@param spawned { room: string, nth: integer }
---@return boolean
function building.in_files(thing, spawned)
  local room = mud.definition(spawned.room)
  return room ~= nil and (room.places[thing.definition] or 0) >= spawned.nth
end

---Reports whether an export can write out an entity, and not just a comment on it.
---@param entity Entity
---@return boolean
function building.exportable(entity)
  local entry = building.record:get(entity.id)
  local spawned = entry and entry.spawned
  return entity.is_room or spawned ~= nil and not building.in_files(entity, spawned)
end

---Tells a builder what has been changed, and whether an export will miss it.
---@param player Player
---@param target Entity
---@param deed string
function building.confirm(player, target, deed)
  player:send(deed)
  if target.is_player or building.exportable(target) then return end
  local room = target.location and mud.definition(target.location.id)
  if room and room.places[target.definition] then return end -- an export edits the line that places it
  player:send(T("The game's files make that thing, so an export has this only as a comment. Change it there too."))
end

---Sets a field, as a builder's work.
---@param entity Entity
---@param field string
---@param value any
function building.set(entity, field, value)
  entity[field] = value
  local entry = building.entry(entity)
  if entry.spawned and building.in_files(entity, entry.spawned) then entry.spawned, entry.fields = nil, {} end
  entry.fields[field] = true
end

---Sets an exit, as a builder's work.
---@param room Entity
---@param direction string
---@param to string?
function building.set_exit(room, direction, to)
  room.exits = room.exits or {}
  room.exits[direction] = to
  building.entry(room).exits[direction] = true
end

---Returns "here", an id, or something nearby. If there is none, it says so.
---@param player Player
---@param name string
---@param quietly boolean? to say nothing
---@return Entity?
function building.target(player, name, quietly)
  local target = name == "here" and player.location or mud.get(name) or find.near(player, name) or mud.player(name)
  if not target and not quietly then
    player:send(text.not_here(name) .. " " .. T('Give a name, an id, "here" or "me".'))
  end
  return target
end

---Defines a command for builders. What it changes is a step for @undo.
---@param pattern string
---@param handler fun(player: Player, args: table<string, string>): any
function building.command(pattern, handler)
  mud.command(pattern, function(player, args)
    mud.undoable(player, (pattern:gsub("<(.-)>", args)))
    return handler(player, args)
  end, { role = "builder" })
end

---Adds a help page for builders.
---@param topic string
---@param page string
---@param aliases string[]?
function building.help(topic, page, aliases)
  pages.add("Building", topic, page, aliases, "builder")
end

return building
