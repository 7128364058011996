-- Lists that keep only their newest entries: chat, callers and one-liners.
local recent = {}

local KEPT = 100

---@param name string
---@param entry table
function recent.add(name, entry)
  local list = mud.store(name)
  list:set(list:add(entry) - KEPT, nil)
end

---Returns the last entries, oldest first.
---@param name string
---@param count integer
---@return { key: integer, value: table }[]
function recent.last(name, count)
  local found, items = mud.store(name):page({ reverse = true, limit = count }), {}
  for i = #found, 1, -1 do
    items[#items + 1] = found[i]
  end
  return items
end

return recent
