-- Checks a table that a game gives to a module, so that a slip in it fails at its own line.
local dice = require("lib.util.dice")
local hint = require("lib.util.hint")
local text = require("lib.util.text")

---@param value any
---@param kind string a Lua type, "dice", or a word in quotes
---@return boolean
local function fits(value, kind)
  return type(value) == kind or kind == "dice" and dice.valid(value) ~= nil
    or type(value) == "string" and '"' .. value .. '"' == kind
end

---Raises unless a table has only the fields of a shape, with values of its kinds. A kind is one or more of
---a Lua type, dice, or a word in quotes, with bars between. One that ends in "!" is required.
---@param what string names the table in an error, such as 'the effect "poison"'
---@param given any
---@param shape table<string, string> such as { seconds = "number|function!", stacks = '"add"|"renew"' }
return function(what, given, shape)
  if type(given) ~= "table" then error(what .. " needs a table of fields, not " .. tostring(given), 0) end
  local names = text.sorted_keys(shape)
  for name in pairs(given) do
    if not shape[name] then
      error(("%s has no field %q"):format(what, tostring(name))
        .. hint.near(name, shape, "it has " .. table.concat(names, ", ")), 0)
    end
  end
  for _, name in ipairs(names) do
    local kinds, required = shape[name]:match("^(.-)(!?)$")
    local suited = given[name] == nil and required == ""
    for kind in kinds:gmatch("[^|]+") do
      suited = suited or fits(given[name], kind)
    end
    if not suited then error(("%s needs %s to be: %s"):format(what, name, (kinds:gsub("|", " or "))), 0) end
  end
end
