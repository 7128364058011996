-- Makes names fit to be shown beside other text.
local language = require("lib.util.language")

local T, N = language.text, language.plural

local labels = {}

local PLAIN = mud.fmt("{/}")

---Returns text with any colour that it leaves open closed.
---@param words string
---@return string
function labels.closed(words)
  if type(words) ~= "string" or not words:find("\27[", 1, true) or words:sub(-#PLAIN) == PLAIN then return words end
  return words .. PLAIN
end

---Returns a name with whatever sets the thing apart from others of that name.
---@param thing Named
---@return string
function labels.distinct(thing)
  local fields, is_ware = thing, type(thing) == "table"
  if is_ware then fields = thing.fields or thing end
  local has_drink = type(fields.drink) == "string" and fields.sips ~= 0
  local name = mud.plain(tostring(thing.name))
  -- TRANSLATORS: as in "a flask of water", to tell it from other flasks.
  if has_drink then name = T("$name of $drink", name, fields.drink) end
  if fields.lit == true then name = T("$name (lit)", name) end
  if not is_ware and fields.container and thing:thing_count() > 0 then name = T("$name (not empty)", name) end
  return is_ware and thing.price and N("$name ($n gold)", "$name ($n gold)", thing.price, name) or name
end

---@param viewer Entity?
---@return boolean?
function labels.has_links(viewer)
  local terminal = viewer and viewer.is_player and viewer.terminal
  return terminal and terminal.links
end

---Returns words as a link to a verb on a name, if the viewer has links.
---@param viewer Entity
---@param words string
---@param verb string
---@param name string
---@return string
function labels.link(viewer, words, verb, name)
  return labels.has_links(viewer) and mud.link(words, verb .. " " .. mud.plain(name)) or words
end

---Turns the entries of a text.tally into links that look at them.
---@param entries string[]
---@return string[] entries
function labels.things(entries)
  for i, entry in ipairs(entries) do
    local name = mud.plain(entry):gsub(" %(%d+%)$", "")
    local count = i == #entries and name:match("%d+")
    if not count or name ~= T("and $count more", count) then entries[i] = mud.link(entry, "look " .. name) end
  end
  return entries
end

return labels
