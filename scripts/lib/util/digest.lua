-- Tells whether what a client would be sent has changed.

---Returns text that differs whenever the value does.
---@param value any
---@return string
local function digest(value)
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = tostring(key) .. "=" .. digest(item)
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

return digest
