-- What the builders' commands share: finding a target, and the record of what
-- they made, which tells it apart from what changed in play.
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local text = require("lib.util.text")

local building = {}

---By entity id: { fields = set, exits = set, spawned = { room, nth }? }.
building.record = mud.store("lib/built")

---@param entity Entity
---@return table
function building.entry(entity)
  if not building.record:get(entity.id) then building.record:set(entity.id, { fields = {}, exits = {} }) end
  return building.record:get(entity.id)
end

---Sets a field, as a builder's work.
---@param entity Entity
---@param field string
---@param value any
function building.set(entity, field, value)
  entity[field] = value
  building.entry(entity).fields[field] = true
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
---@return Entity?
function building.target(player, name)
  local target = name == "here" and player.location or mud.get(name) or find.near(player, name) or mud.player(name)
  if not target then player:send(text.not_here(name) .. ' Give a name, an id, "here" or "me".') end
  return target
end

---Defines a command for builders.
---@param pattern string
---@param handler fun(player: Player, args: table<string, string>): any
function building.command(pattern, handler)
  mud.command(pattern, handler, { role = "builder" })
end

---Adds a help page for builders.
---@param topic string
---@param page string
---@param aliases string[]?
function building.help(topic, page, aliases)
  pages.add("Building", topic, page, aliases, "builder")
end

return building
