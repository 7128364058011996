-- GMCP's Char.Items: keeps a client's lists of what is carried, and of what is in the room.
local carry = require("lib.util.carry")

local char_items = {}

-- As for "look", only the start of a heap is read.
local MOST_LISTED, MOST_READ = 100, 1000
-- With more changes than this, the whole list is sent instead.
local MOST_CHANGES = 10
local ARRAY = { __jsontype = "array" }
local SENT_FIELDS = { inv = "gmcp_inv_sent", room = "gmcp_room_sent" }

---@class ItemList
---@field items { id: string, name: string, attrib: string }[]
---@field digest string a line for each item, which starts with its id and a space

---@param thing Entity
---@return string
local function attributes(thing)
  if thing.creature then return "m" end
  local use = ""
  if carry.worn(thing) then
    use = thing.weapon and "l" or "w"
  elseif type(thing.wear) == "string" then
    use = "W"
  end
  return use .. (thing.container and "c" or "") .. (thing.food and "e" or "") .. (carry.portable(thing) and "t" or "")
end

---Lists the things that show in a holder.
---@param holder Entity? nil gives an empty list
---@return ItemList
function char_items.list(holder)
  local things, items, lines = holder and holder:things() or {}, setmetatable({}, ARRAY), {}
  for i = 1, math.min(#things, MOST_READ) do
    local thing = things[i]
    if not thing.hidden then
      -- The rest of the id is the thing's kind, which its name may be hiding.
      local item = { id = thing.id:match("%d+$"), name = mud.plain(thing.name), attrib = attributes(thing) }
      items[#items + 1] = item
      lines[#items] = item.id .. " " .. item.attrib .. " " .. item.name:gsub("\n", " ") .. "\n"
      if #items == MOST_LISTED then break end
    end
  end
  return { items = items, digest = table.concat(lines) }
end

---Returns the messages that turn one list into another.
---@param sent string the digest of the first
---@param list ItemList
---@return { name: string, item: table }[]
local function changes(sent, list)
  local before, now, found = {}, {}, {}
  for id, rest in list.digest:gmatch("(%d+) ([^\n]*)\n") do
    now[id] = rest
  end
  for id, rest in sent:gmatch("(%d+) ([^\n]*)\n") do
    before[id] = rest
    if not now[id] then
      local attrib, name = rest:match("^(%a*) (.*)")
      found[#found + 1] = { name = "Char.Items.Remove", item = { id = id, name = name, attrib = attrib } }
    end
  end
  for _, item in ipairs(list.items) do
    if before[item.id] ~= now[item.id] then
      found[#found + 1] = { name = before[item.id] and "Char.Items.Update" or "Char.Items.Add", item = item }
    end
  end
  return found
end

---Brings one of a client's lists up to date.
---@param session Session
---@param location "inv"|"room"
---@param list ItemList
---@param whole boolean? sends all of it, even if nothing has changed
function char_items.send(session, location, list, whole)
  local sent = not whole and session[SENT_FIELDS[location]]
  if sent == list.digest then return end
  session[SENT_FIELDS[location]] = list.digest
  local messages = sent and changes(sent, list)
  if not messages or #messages > MOST_CHANGES then
    return session:gmcp("Char.Items.List", { location = location, items = list.items })
  end
  for _, message in ipairs(messages) do
    session:gmcp(message.name, { location = location, item = message.item })
  end
end

return char_items
