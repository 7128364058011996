-- Holds a writer's values to the types that the forms give them, in the studio and in @set alike.
-- The library trusts its fields, so a wrong one would fail for every player who came near.
local dice = require("lib.util.dice")
local forms = require("lib.util.forms")

local vetting = {}

local LONGEST_LINE, MOST_ENTRIES, LARGEST, MOST_MADE, LARGEST_ROLL = 1000, 500, 1e9, 100, 10000

local function is_text(value) return type(value) == "string" end
local function is_id(value) return is_text(value) and not value:find("#", 1, true) end

---By type: what a value must be, and the test of that.
---@type table<string, [string, fun(value: any): any]>
local TYPES = {
  line = { "a line of up to 1,000 bytes", function(value)
    return is_text(value) and #value <= LONGEST_LINE and not value:find("\n", 1, true)
  end },
  text = { "text", is_text },
  number = { "a number of up to a billion", function(value)
    return type(value) == "number" and math.abs(value) <= LARGEST
  end },
  flag = { "true or false", function(value) return type(value) == "boolean" end },
  dice = { "dice such as 2d6+1, which average up to 10,000", function(value)
    local count = is_text(value) and tonumber(value:match("^%s*(%d+)%s*[dD]")) or 1
    return dice.valid(value) and count <= MOST_MADE and math.abs(dice.average(value)) <= LARGEST_ROLL
  end },
  ["room id"] = { "the id of a room", is_id },
  ["thing id"] = { "the id of a kind of thing", is_id },
}

---Returns a text that is the same for values that hold the same.
---@param value any
---@return string
local function print_of(value)
  if type(value) ~= "table" then return type(value) .. #tostring(value) .. ":" .. tostring(value) end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = print_of(key) .. print_of(item)
  end
  table.sort(parts)
  return "{" .. table.concat(parts) .. "}"
end

local field_problem

---Returns what is wrong with one value of a field's type.
---@param player Player
---@param field FormField
---@param value any
---@param old any
---@return string?
local function value_problem(player, field, value, old)
  local simple = TYPES[field.type]
  if simple and not simple[2](value) then return field.name .. " must be " .. simple[1] end
  if field.type:find(" id$") and value ~= "" and not mud.may_build(player, value) then
    return value .. " is outside your areas"
  end
  if field.name == "count" and field.type == "number" and value > MOST_MADE then
    return "count is over a writer's limit of " .. MOST_MADE
  end
  if field.type == "number" and value < (field.least or -LARGEST) then
    return field.name .. " must be at least " .. field.least
  end
  if simple then return nil end
  if type(value) ~= "table" then return field.name .. " must be a table of a " .. field.type .. "'s fields" end
  for name, item in pairs(value) do
    local inner, was = forms.field({ field.type }, name), type(old) == "table" and old[name] or nil
    if not inner and print_of(item) ~= print_of(was) then
      return ("a %s has no field %s"):format(field.type, tostring(name))
    end
    local problem = inner and field_problem(player, inner, item, was)
    if problem then return problem end
  end
  return nil
end

---Returns what is wrong with the entries that a list or a map has gained.
---@param player Player
---@param field FormField
---@param entries table
---@param old table
---@return string?
local function entries_problem(player, field, entries, old)
  local is_list, spare, count = field.many == "list", {}, 0
  -- An item of a list may move, but a copy of it is new.
  local function entry_print(key, item) return print_of(is_list or key) .. print_of(item) end
  for key, item in pairs(old) do
    spare[entry_print(key, item)] = (spare[entry_print(key, item)] or 0) + 1
  end
  for key, item in pairs(entries) do
    local entry = entry_print(key, item)
    count, spare[entry] = count + 1, (spare[entry] or 0) - 1
    if spare[entry] < 0 then
      if not (is_list or TYPES.line[2](key)) then return field.name .. " must be a table of names" end
      local problem = value_problem(player, field, item, not is_list and old[key])
      if problem then return problem end
    end
  end
  if count > MOST_ENTRIES then return ("%s is over a writer's limit of %d entries"):format(field.name, MOST_ENTRIES) end
  for i = 1, is_list and count or 0 do
    if entries[i] == nil then return field.name .. " must be a list" end
  end
  return nil
end

---@param player Player
---@param field FormField
---@param value any false or nil leaves the field out
---@param old any
---@return string?
function field_problem(player, field, value, old)
  if not value or print_of(value) == print_of(old) then return nil end
  if not field.many or field.name == "aliases" and is_text(value) then -- those may be one string of words
    return value_problem(player, field, value, old)
  end
  if type(value) ~= "table" then return field.name .. " must be a " .. (field.many == "list" and "list" or "table") end
  return entries_problem(player, field, value, type(old) == "table" and old or {})
end

---Returns why a writer may not give a field a value, if they may not. What it already holds may stay.
---@param player Player
---@param is_room boolean
---@param name string
---@param value any
---@param old any
---@return string?
function vetting.problem(player, is_room, name, value, old)
  local field = forms.offered(is_room, name)
  if not field then return "the forms have no field " .. name .. " there" end
  if name == "name" and old and not value then return "name cannot be left out" end
  return field_problem(player, field, value, old)
end

return vetting
