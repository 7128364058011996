-- Keeps what is stored on rooms in step with the studio's forms, which edit the files.
local building = require("lib.util.building")

local PAGE = 500

---By id: the fields that a dug room had when a form moved it into a file. It gets them back if
---it leaves the files by any other way, as it does when that revision is rolled back.
local moved = mud.store("lib/filed")

---@param store Store
---@param visit fun(key: any, value: table)
local function each_in(store, visit)
  local after
  repeat
    local page = store:page({ after = after, limit = PAGE })
    for _, item in ipairs(page) do
      after = item.key
      visit(item.key, item.value)
    end
  until #page < PAGE
end

---@param set table?
---@return table<string, true>
local function names_in(set)
  local names = {}
  for name in pairs(set or {}) do
    if type(name) == "string" then names[name] = true end
  end
  return names
end

---@param value any
---@return any
local function copy(value)
  if type(value) ~= "table" or getmetatable(value) then return value end
  local result = {}
  for key, item in pairs(value) do
    result[key] = copy(item)
  end
  return result
end

---Makes holder[key] what it was, storing no more than what differs.
---@param holder table
---@param key any
---@param was any
local function restore(holder, key, was)
  local now = holder[key]
  if type(now) ~= "table" or type(was) ~= "table" then
    if now ~= was then holder[key] = was end
    return
  end
  for inner in pairs(copy(now)) do
    if was[inner] == nil then now[inner] = nil end
  end
  for inner, item in pairs(was) do
    restore(now, inner, item)
  end
end

---Forgets what is stored under some keys of a field, and keeps the rest.
---@param room Entity
---@param field string
---@param keys string[]
local function reset_keys(room, field, keys)
  local was = copy(room[field])
  room:reset(field)
  if type(was) ~= "table" then return end
  local filed = type(room[field]) == "table" and room[field] or {}
  for _, key in ipairs(keys) do
    was[key] = copy(filed[key])
  end
  if room[field] or next(was) ~= nil then restore(room, field, was) end
end

---Lets the files' values show, for the fields that a form has written there.
---@param room Entity
---@param fields table<string, true|string[]> each whole, or some keys of it
local function unhide(room, fields)
  local entry, stored = building.record:get(room.id), {}
  for _, field in ipairs(room:changed()) do
    stored[field] = true
  end
  for field, keys in pairs(fields) do
    if keys == true then
      room:reset(field)
    elseif stored[field] then
      reset_keys(room, field, keys)
    end
    if entry then
      entry.fields[field] = nil
      if entry.filed then entry.filed[field] = nil end
      if field == "exits" and keys == true then entry.exits = {} end
      for _, direction in ipairs(field == "exits" and keys ~= true and keys or {}) do
        entry.exits[direction] = nil
      end
    end
  end
  if entry and not (next(entry.fields) or next(entry.exits) or entry.spawned_kinds) then
    building.record:set(room.id, nil)
  end
end

---@param room Entity
local function remember(room)
  local entry, values = building.record:get(room.id), {}
  for _, field in ipairs(room:changed()) do
    if field == "exits" or entry.fields[field] then values[field] = room[field] end
  end
  moved:set(room.id, values)
end

mud.on("studio", function(_, topic, request, reply)
  if topic == "built" then
    each_in(building.record, function(id, entry)
      if entry.fields and not id:find("#", 1, true) then
        reply[id] = { fields = names_in(entry.fields), exits = names_in(entry.exits) }
      end
    end)
  end
  for _, filed in ipairs(topic == "filed" and request.rooms or {}) do
    if filed.removed then
      building.record:set(filed.id, nil)
      moved:set(filed.id, nil)
    else
      if filed.dug then remember(mud.get(filed.id)) end
      unhide(mud.get(filed.id), filed.fields)
    end
  end
end)

mud.on("load", function()
  each_in(moved, function(id, values)
    if mud.definition(id) then return end
    local room = mud.get(id)
    for field, value in pairs(room and values or {}) do
      building.set(room, field, value)
    end
    moved:set(id, nil)
  end)
end)
