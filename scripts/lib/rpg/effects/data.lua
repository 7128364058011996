-- Reads what the definitions of effects and skills are made of: names, amounts and sentences.
local act = require("lib.util.act")
local dice = require("lib.util.dice")

local data = {}

local NONE = {}

---Returns a list for a field that holds one item or a list of them.
---@param value any
---@return any[]
function data.list(value)
  return type(value) == "table" and value or value and { value } or NONE
end

---@param who Entity
---@return boolean
function data.living(who)
  return (who.is_player or who.creature) and true or false
end

---Rolls dice, or those that a function returns.
---@param amount Dice|function
---@param ... any the function's arguments
---@return number
function data.roll(amount, ...)
  if type(amount) == "function" then amount = amount(...) end
  return math.max(0, math.floor(dice.roll(amount) + 0.5))
end

---Returns the names of a sentence's placeholders, in the order in which they first appear.
---@param sentence string
---@return string[]
local function names_in(sentence)
  local names, seen = {}, {}
  local bare = sentence:gsub("%$%$", ""):gsub("%$[%l_]+%(([%l_]+)%)", "$%1"):gsub("%[([%l_]+):", "$%1 ")
  for name in bare:gmatch("%$(%l[%l_]*)") do
    if not seen[name] then names[#names + 1], seen[name] = name, true end
  end
  return names
end

---@param sentence string
---@param name string
---@return boolean
function data.mentions(sentence, name)
  return (" " .. table.concat(names_in(sentence), " ") .. " "):find(" " .. name .. " ", 1, true) ~= nil
end

---Raises unless the sentences of a definition use only the placeholders that they will be given.
---@param what string names the definition
---@param definition table
---@param allowed table<string, string> by field, such as "$actor $amount"
function data.check_sentences(what, definition, allowed)
  for field, known in pairs(allowed) do
    for i, name in ipairs(type(definition[field]) == "string" and names_in(definition[field]) or NONE) do
      if not data.mentions(known, name) then
        error(("%s has $%s in its %s, which may have only: %s"):format(what, name, field, known), 0)
      elseif i == 1 and name ~= "actor" and name ~= "target" then
        error(("%s must name someone before $%s, in its %s"):format(what, name, field), 0)
      end
    end
  end
end

---Returns the values for a sentence, in the order that act wants them.
---@param sentence string
---@param named table<string, any>
---@return any ...
function data.values(sentence, named)
  local values = {}
  for i, name in ipairs(names_in(sentence)) do
    values[i] = named[name]
  end
  return unpack(values)
end

---Shows a sentence to the room. One that names nobody is for one reader alone.
---@param sentence string?
---@param reader Entity
---@param named table<string, any>
function data.tell(sentence, reader, named)
  if not sentence then return end
  if names_in(sentence)[1] then return act(sentence, data.values(sentence, named)) end
  if reader.is_player then reader:send(act.text(reader, sentence)) end
end

return data
