-- Puts the names and sentences of a game's definitions through the catalogue.
local language = require("lib.util.language")

local wording = {}

---By a kind and an id, what players call it.
---@type table<string, string>
local titles = {}

---Returns the translation of text that has no placeholders, or else what it was given. While a file loads, it also
---has mudd messages list the text.
---@generic V
---@param given V
---@return V
function wording.own(given)
  return type(given) == "string" and mud.translate(given) or given
end

---Has mudd messages list those of some fields that are text. Call it from a define.
---@param definition table
---@param fields string with spaces between them
function wording.note(definition, fields)
  for field in fields:gmatch("%S+") do
    wording.own(definition[field])
  end
end

---Gives the name to show where English shows an id, which another language cannot.
---@param kind string such as "race"
---@param id string
---@param name string
function wording.entitle(kind, id, name)
  if not language.english then titles[kind .. " " .. id] = name end
end

---@param kind string
---@param id string
---@return string
function wording.title(kind, id)
  return titles[kind .. " " .. id] or wording.own(id)
end

---@param name string
---@return string
function wording.stat(name)
  local spaced = name:gsub("_", " ")
  return mud.translate(spaced, "stat") or titles["stat " .. name] or spaced
end

return wording
