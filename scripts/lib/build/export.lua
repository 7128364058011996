-- Writes what builders made in the game as a Lua file, for an export.
local building = require("lib.util.building")
local code = require("lib.util.code")

---Returns a value as an extension must give it. Tables of named entries are merged, so
---the entries that are to go must be named too.
---@param value any
---@param default any
---@return any
local function replacing(value, default)
  if type(value) ~= "table" or type(default) ~= "table" or #value + #default > 0 then return value end
  local whole = {}
  for key in pairs(default) do
    whole[key] = false
  end
  for key, item in pairs(value) do
    whole[key] = item
  end
  return whole
end

---Returns a table constructor for the built fields that the files do not have yet.
---@param entity Entity
---@param entry table
---@return string?
local function constructor(entity, entry)
  local definition = mud.definition(entity.definition)
  local defaults, lines, exits = definition and definition.fields or {}, {}, {}
  local dug = entity.is_room and not mud.definition(entity.id)
  if dug and definition then lines[1] = "  is = " .. code.value(definition.id) .. ",\n" end
  -- False stands for what was removed, as a file cannot say nil.
  local function differs(value, default) return code.value(value or false) ~= code.value(default or false) end
  for field in pairs(entry.fields) do
    local value = entity[field]
    if entity.is_room and not dug then value = replacing(value, defaults[field]) end
    if differs(value, defaults[field]) then
      lines[#lines + 1] = "  " .. code.key(field) .. " = " .. code.value(value or false) .. ",\n"
    end
  end
  for direction in pairs(entry.fields.exits and {} or dug and entity.exits or entry.exits) do
    local to = entity.exits and entity.exits[direction]
    -- A room's own exits replace its template's whole, so a dug one lists them all.
    if dug or differs(to, defaults.exits and defaults.exits[direction]) then exits[direction] = to or false end
  end
  if next(exits) then lines[#lines + 1] = "  exits = " .. code.value(exits) .. ",\n" end
  return lines[1] and "{\n" .. table.concat(lines) .. "}"
end

---@param entity Entity
---@param entry table
---@param placing table<string, integer> how many things this export has placed so far, by room and kind
---@param lines PlacedLines
---@return string?
local function statement(entity, entry, placing, lines)
  local fields, id = constructor(entity, entry), code.value(entity.definition)
  if entity.is_room and not mud.definition(entity.id) then
    return "mud.room(" .. code.value(entity.id) .. ", " .. (fields or "{}") .. ")"
  end
  if entity.is_room then
    local heirs = fields and mud.instances(entity.id, { limit = 2 })[2]
    local note = heirs and "-- The rooms that inherit from " .. entity.id .. " will get these too.\n" or ""
    return fields and note .. "mud.extend(" .. id .. ", " .. fields .. ", { override = true })"
  end
  local spawned = entry.spawned
  if not (spawned and mud.get(spawned.room) and mud.definition(entity.definition)) then
    local names = {}
    for name in pairs(entry.fields) do
      names[#names + 1] = name
    end
    if lines.update(entity, names) then return nil end
    local where = entity.location and ", in " .. entity.location.id .. "," or ""
    return fields and "-- To do by hand: " .. entity.id .. where .. " was changed in the game.\n"
      .. "-- Copy these fields to its definition, or to the mud.spawn that places it:\n-- "
      .. fields:gsub("\n", "\n-- ")
  end
  if building.in_files(entity, spawned) then return nil end
  -- Once the files place this many, it is one of them.
  local room = mud.get(spawned.room).id
  local file, key = mud.definition(room), room .. "#" .. entity.definition
  placing[key] = (placing[key] or file and file.places[entity.definition] or 0) + 1
  spawned.nth = placing[key]
  return "mud.spawn(" .. id .. ", " .. code.value(room) .. (fields and ", " .. fields or "") .. ")"
end

---Removes the mud.spawn lines of things that were destroyed, unless the files have dropped them
---since. Returns a comment on those that have no such line.
---@param destroyed { kind: string, room: string, count: integer, placed: integer }
---@param lines PlacedLines
---@return string?
local function obituary(destroyed, lines)
  local room = mud.definition(destroyed.room)
  local placed = room and room.places[destroyed.kind] or 0
  local dropped = destroyed.placed > 0 and placed <= math.max(0, destroyed.placed - destroyed.count)
  if dropped or not mud.definition(destroyed.kind) then return nil end
  local left = destroyed.count - math.max(0, destroyed.placed - placed)
  -- What @spawn has made there since is known by how many lines there are, so those must stay.
  local entry = building.record:get(destroyed.room)
  local replaced = entry and entry.spawned_kinds and (entry.spawned_kinds[destroyed.kind] or 0) > placed
  while left > 0 and not replaced and lines.remove(destroyed.kind, destroyed.room) do
    left = left - 1
  end
  if left <= 0 then return nil end
  return ("-- To do by hand: %d of %s, in %s, destroyed in the game.\n-- If a file places it, remove it there.")
    :format(left, destroyed.kind, destroyed.room)
end

mud.on("export", function(files, lines)
  local statements, placing, after = {}, {}, nil
  repeat
    local page = building.record:page({ after = after, limit = 500 })
    for _, item in ipairs(page) do
      local entity, destroyed = mud.get(item.key), item.value.destroyed
      statements[#statements + 1] = destroyed and obituary(destroyed, lines)
        or entity and not entity.is_player and statement(entity, item.value, placing, lines) or nil
      after = item.key
    end
  until #page == 0
  if #statements == 0 then return end
  -- Later files extend later, so the names must sort in order.
  local number = 1
  while mud.file(("built/%03d.lua"):format(number)) do
    number = number + 1
  end
  files[("built/%03d.lua"):format(number)] = "-- Built in the game.\n\n" .. table.concat(statements, "\n\n") .. "\n"
end)
