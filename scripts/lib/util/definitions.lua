-- Reads definitions that are never spawned, or not yet: areas, quests and wares.
local definitions = {}

---@type table<string, table|false>
local cache = {}

---Returns the fields of a definition, or nil if no file defines it.
---@param id string
---@return table?
function definitions.fields(id)
  if cache[id] == nil then
    local definition = mud.definition(id)
    cache[id] = definition and definition.fields or false
  end
  return cache[id] or nil
end

return definitions
