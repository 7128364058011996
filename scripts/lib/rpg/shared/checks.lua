-- Tells builders of slips in the fields that a system gives to things.
local checks = {}

-- All that listens for "load" shares one budget. The rest are checked when they are first used.
local MOST_CHECKED, MOST_WARNINGS = 300, 50

local warned, count = {}, 0

---Tells of a slip in a thing, or in the definition with an id, once for each load. With no problem, it does nothing.
---@param thing Entity|string
---@param problem string?
function checks.warn(thing, problem)
  if not problem then return end
  local id = type(thing) == "string" and thing or thing.definition
  local message = ("%q: %s"):format(id, problem)
  if warned[message] then return end
  warned[message], count = true, count + 1
  mud.warn(message)
end

---At each load, calls a function with the id of each definition that has a field, and that field's value.
---@param field string
---@param check fun(id: string, value: any)
function checks.at_load(field, check)
  mud.on("load", function()
    for i, id in ipairs(mud.definitions(field)) do
      if i > MOST_CHECKED or count >= MOST_WARNINGS then return end
      check(id, mud.definition(id).fields[field])
    end
  end)
end

return checks
