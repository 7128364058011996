-- Writes values as Lua source.
local code = {}

local ESCAPES = { ["\n"] = "\\n", ['"'] = '\\"', ["\\"] = "\\\\" }
local KEYWORDS = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat return then true
  until while]]):gmatch("%a+") do
  KEYWORDS[word] = true
end
local DEEPEST = 32

---@param key any
---@return string
function code.key(key)
  if type(key) == "string" and key:find("^[%a_][%w_]*$") and not KEYWORDS[key] then return key end
  return "[" .. code.value(key) .. "]"
end

---Returns source for a value. An entity becomes its id.
---@param value any
---@param depth integer?
---@return string
function code.value(value, depth)
  local kind = type(value)
  if kind == "string" then
    return '"' .. value:gsub('[%c"\\]', function(c) return ESCAPES[c] or ("\\%03d"):format(c:byte()) end) .. '"'
  elseif kind == "number" then
    if value ~= value then return "0/0" end
    if math.abs(value) == math.huge then return value > 0 and "math.huge" or "-math.huge" end
    return tonumber(tostring(value)) == value and tostring(value) or ("%.17g"):format(value)
  elseif kind == "userdata" then
    return code.value(tostring(value))
  elseif kind == "function" then
    return "function"
  elseif kind ~= "table" then
    return tostring(value)
  end
  depth = (depth or 0) + 1
  if depth > DEEPEST then return "{ ... }" end
  local parts, listed = {}, {}
  for i, item in ipairs(value) do
    parts[i], listed[i] = code.value(item, depth), true
  end
  for key, item in pairs(value) do
    if not listed[key] then parts[#parts + 1] = code.key(key) .. " = " .. code.value(item, depth) end
  end
  return #parts == 0 and "{}" or "{ " .. table.concat(parts, ", ") .. " }"
end

return code
