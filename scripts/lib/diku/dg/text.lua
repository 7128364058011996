-- DG Scripts' values, which are all text, and how what players type is kept from being read as script.
--
-- A script reads its own text again and again: "eval" substitutes twice, and a variable may be a command.
-- So text from outside is sealed. Its punctuation and spaces are spelt with control characters, which no
-- script has, and so it holds no "%", no operator and no second argument. Each word of a player's also
-- starts with a mark, so that it never equals a command. Only comparing and showing take the seal off.
local colors = require("..triggers.colors")

local text = {}

local MARK, ESCAPE, HANDLE, SPACE = "\1", "\2", "\3", "\4"
local LONGEST_TYPED = 400

local SEALED, UNSEALED = { [" "] = SPACE }, {}
for byte = 33, 126 do
  local char = string.char(byte)
  if char:find("%p") then
    SEALED[char] = ("%s%03d"):format(ESCAPE, byte)
    UNSEALED[("%03d"):format(byte)] = char
  end
end

---Seals text of the game's own, such as a creature's name.
---@param words any
---@return string
function text.seal(words)
  return (mud.plain(tostring(words)):gsub("%c", " "):gsub("[%p ]", SEALED))
end

---Seals text that a player may have chosen.
---@param words string
---@return string
function text.typed(words)
  if #words > LONGEST_TYPED then words = words:sub(1, LONGEST_TYPED):gsub("[\192-\255][\128-\191]*$", "") end
  return (text.seal(words):gsub("[^\4]+", MARK .. "%0"))
end

---@param value string
---@return boolean
function text.is_typed(value)
  return value:find(MARK, 1, true) ~= nil
end

---@param value string
---@return string
function text.plain(value)
  if not value:find("[\1-\4]") then return value end
  return (value:gsub(SPACE, " "):gsub("\2(%d%d%d)", UNSEALED):gsub("[\1-\3]", ""))
end

---Returns a value as it is compared, and as the name of a variable.
---@param value string
---@return string
function text.key(value)
  return text.plain(value):lower()
end

---Returns the value that stands for an entity, or "" for none.
---@param entity Entity?
---@return string
function text.handle(entity)
  return entity and HANDLE .. entity.id:gsub("[%p ]", SEALED) or ""
end

---@param value string
---@return boolean
function text.is_handle(value)
  return value:byte() == 3
end

---Returns the entity that a handle stands for, if it is one and that still exists.
---@param value string
---@return Entity?
function text.entity(value)
  return text.is_handle(value) and not text.is_typed(value) and mud.get(text.plain(value:match("%S+"))) or nil
end

---@param entity Entity
---@return string
function text.name(entity)
  return (entity.is_player and text.typed or text.seal)(entity.name)
end

---@param number number
---@return string
function text.of_number(number)
  number = math.max(-2147483648, math.min(2147483647, number))
  return ("%d"):format(number < 0 and math.ceil(number) or math.floor(number))
end

---Returns the whole number that a value starts with, or 0.
---@param value string
---@return integer
function text.number(value)
  local number = tonumber(text.plain(value):match("^%s*([+-]?%d+)") or "") or 0
  return math.max(-2147483648, math.min(2147483647, number))
end

---@param value string
---@return string
function text.trim(value)
  return value:match("^.*[^%s\4]", value:find("[^%s\4]") or 1) or ""
end

---Returns the first argument of a line, and the rest. Sealed text is one argument, however many words it has.
---@param line string
---@return string
---@return string
function text.argument(line)
  return line:match("^%s*(%S*)%s*(.*)")
end

---Returns the first word of a value, sealed or not, and the rest.
---@param value string
---@return string
---@return string
function text.word(value)
  return value:match("^([^%s\4]*)[%s\4]*(.*)")
end

---Returns a value as players read it, with the script's own colour codes turned into colour.
---@param value string
---@return string
function text.shown(value)
  return text.plain(colors.shown(value))
end

return text
