-- Writes what builders made in the game as a Lua file, for an export.
local building = require("lib.util.building")
local code = require("lib.util.code")

---Returns a table constructor for the built fields that the files do not have yet.
---@param entity Entity
---@param entry table
---@return string?
local function constructor(entity, entry)
  local definition = mud.definition(entity.definition)
  local defaults, lines, exits = definition and definition.fields or {}, {}, {}
  -- False stands for what was removed, as a file cannot say nil.
  local function differs(value, default) return code.value(value or false) ~= code.value(default or false) end
  for field in pairs(entry.fields) do
    if differs(entity[field], defaults[field]) then
      lines[#lines + 1] = "  " .. code.key(field) .. " = " .. code.value(entity[field] or false) .. ",\n"
    end
  end
  for direction in pairs(entry.fields.exits and {} or entry.exits) do
    local to = entity.exits and entity.exits[direction]
    if differs(to, defaults.exits and defaults.exits[direction]) then exits[direction] = to or false end
  end
  if next(exits) then lines[#lines + 1] = "  exits = " .. code.value(exits) .. ",\n" end
  return lines[1] and "{\n" .. table.concat(lines) .. "}"
end

---@param entity Entity
---@param entry table
---@return string?
local function statement(entity, entry)
  local fields, id = constructor(entity, entry), code.value(entity.definition)
  if entity.is_room and not mud.definition(entity.id) then
    return "mud.room(" .. id .. ", " .. (fields or "{}") .. ")"
  end
  if entity.is_room then return fields and "mud.extend(" .. id .. ", " .. fields .. ")" end
  local spawned = entry.spawned
  if not (spawned and mud.get(spawned.room) and mud.definition(entity.definition)) then
    local where = entity.location and ", in " .. entity.location.id .. "," or ""
    return fields and "-- To do by hand: " .. entity.id .. where .. " was changed in the game.\n"
      .. "-- Copy these fields to its definition, or to the mud.spawn that places it:\n-- "
      .. fields:gsub("\n", "\n-- ")
  end
  if building.in_files(entity, spawned) then return nil end
  return "mud.spawn(" .. id .. ", " .. code.value(spawned.room) .. (fields and ", " .. fields or "") .. ")"
end

---Returns a comment on things that were destroyed, unless the files have dropped them since.
---@param destroyed { kind: string, room: string, count: integer, placed: integer }
---@return string?
local function obituary(destroyed)
  local room = mud.definition(destroyed.room)
  local placed = room and room.places[destroyed.kind] or 0
  local dropped = destroyed.placed > 0 and placed <= math.max(0, destroyed.placed - destroyed.count)
  if dropped or not mud.definition(destroyed.kind) then return nil end
  return ("-- To do by hand: %d of %s, in %s, destroyed in the game.\n-- If a file places it, remove it there.")
    :format(destroyed.count, destroyed.kind, destroyed.room)
end

mud.on("export", function(files)
  local statements, after = {}, nil
  repeat
    local page = building.record:page({ after = after, limit = 500 })
    for _, item in ipairs(page) do
      local entity, destroyed = mud.get(item.key), item.value.destroyed
      statements[#statements + 1] = destroyed and obituary(destroyed)
        or entity and not entity.is_player and statement(entity, item.value) or nil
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
