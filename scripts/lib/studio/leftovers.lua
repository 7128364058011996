-- Takes away what play has made of a reset, a kind or a door that a builder has removed or undone.
local building = require("lib.util.building")
local definitions = require("lib.util.definitions")

local MOST_THINGS = 500

---By kind, then by id: the id of the place where each thing that a reset has made belongs.
local stocked = mud.store("lib/stock")

---@param thing Entity
---@return boolean
local function is_stock(thing)
  return (stocked:get(thing.definition) or {})[thing.id] ~= nil
end

---Destroys a thing, if it is the player's to build with. What has been put into it is left behind.
---@param player Player
---@param thing Entity
local function remove(player, thing)
  if not mud.may_build(player, thing) then return end
  for _, inside in ipairs(thing.creature and {} or thing:things()) do
    if not is_stock(inside) then inside:move(thing.location) end
  end
  thing:destroy()
end

---Removes the things of a kind that resets have put in a room.
---@param player Player
---@param room string
---@param kind string
local function clear(player, room, kind)
  for id, home in pairs(stocked:get(kind) or {}) do
    local thing = mud.get(id)
    local place = thing and thing.location
    if place and home == room and (thing.creature or place.id == room) then remove(player, thing) end
  end
end

---Removes the things of a kind that has gone, if resets made them or what they are in, and no player has them.
---@param player Player
---@param kind string
local function clear_kind(player, kind)
  local has_any, things = pcall(mud.instances, kind, { limit = MOST_THINGS })
  for _, thing in ipairs(has_any and things or {}) do
    local outer, from_reset = thing, false
    while outer and not (outer.is_room or outer.is_player) do
      outer, from_reset = outer.location, from_reset or is_stock(outer)
    end
    if from_reset and outer and outer.is_room then remove(player, thing) end
  end
end

---@param fields table?
---@return table<string, Entry> the resets that make things, by their kind and room
local function resets_of(fields)
  local entries = {}
  for _, entry in ipairs(fields and type(fields.resets) == "table" and fields.resets or {}) do
    if type(entry) == "table" and type(entry.spawn) == "string" then
      entries[entry.spawn .. "#" .. tostring(entry.room)] = entry
    end
  end
  return entries
end

---A door that has been opened is stored, and would outlast its line in the file.
---@param room Entity
---@param before table the doors that its file had
local function clear_doors(room, before)
  local entry, doors = building.record:get(room.id), (definitions.fields(room.id) or {}).doors or {}
  for direction in pairs(entry and entry.fields.doors and {} or before) do
    if not doors[direction] then return room:reset("doors") end
  end
end

mud.on("studio", function(player, topic, request)
  if topic == "unstock" then clear(player, request.id, request.kind) end
  if topic ~= "undone" then return end
  for id, before in pairs(request.before) do
    local now, room = definitions.fields(id), mud.get(id)
    local kept = resets_of(now)
    for key, entry in pairs(resets_of(before)) do
      if not kept[key] then clear(player, entry.room, entry.spawn) end
    end
    if room and type(before.doors) == "table" then clear_doors(room, before.doors) end
    if not (now or room) then clear_kind(player, id) end
  end
end)
