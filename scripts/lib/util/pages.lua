-- The help pages. Any file may add one as it loads. Topics and sections go by their English names.
local vocabulary = require("lib.util.vocabulary")
local pages = {}

local RANKS = { player = 1, writer = 2, builder = 3, admin = 4 }

---A page's role may be "writer", as in older copies of this file it may not.
pages.has_writers = true

---@type { section: string, topic: string, text: string, role: string, listed: function? }[]
local all = {}
local by_name, mentioned = {}, {}

---Adds a page, or replaces the one with the same topic.
---@param section string the heading that it is listed under
---@param topic string
---@param text string
---@param aliases string[]? other names that find it
---@param role string? who may read it
---@param listed (fun(): any)? whether "help" lists it just now; it can be read either way
function pages.add(section, topic, text, aliases, role, listed)
  mud.translate(tostring(section), "help section") -- which has mudd messages list it
  vocabulary.mark(topic .. " " .. table.concat(aliases or {}, " "))
  local page = by_name[topic]
  if not page or page.topic ~= topic then
    page = {}
    all[#all + 1] = page
  end
  page.section, page.topic, page.text, page.role, page.listed = section, topic, text, role or "player", listed
  by_name[topic], mentioned[topic] = page, true
  for _, alias in ipairs(aliases or {}) do
    by_name[alias], mentioned[alias] = by_name[alias] or page, true
  end
end

---@param player Player
---@param page { role: string }?
---@return boolean
local function visible(player, page)
  if not page then return false end
  -- A table with just a role may stand for a player.
  return RANKS[page.role == "writer" and player.is_player and mud.role(player) or player.role] >= RANKS[page.role]
end

---@param player Player
---@param name string
---@return string?
function pages.find(player, name)
  local page = by_name[name] or by_name["@" .. name]
  return visible(player, page) and page.text or nil
end

---Returns how a command is typed: the start of its line on its page.
---@param player Player
---@param word string
---@return string?
function pages.usage(player, word)
  local start = vocabulary.shown(word) .. " "
  for line in (pages.find(player, word) or ""):gmatch("[^\n]+") do
    if line:sub(1, #start) == start then return (line:match("^[^:(]+"):gsub(" $", "")) end
  end
  return nil
end

---@param word string
---@return boolean
function pages.mentions(word)
  return mentioned[word] == true
end

---@param player Player
---@return string[]
function pages.topics(player)
  local topics = {}
  for name, page in pairs(by_name) do
    if visible(player, page) then topics[#topics + 1] = name end
  end
  return topics
end

-- Sections and topics are listed by name, except that these come first or last.
local LEADING = { look = "1", get = "1", drop = "2", inventory = "3", say = "1", tell = "2", who = "3", quests = "1" }
local FIRST = {
  Looking = "1", Moving = "2", Things = "3", Adventure = "4", Talking = "5",
  Account = "~1", Building = "~2", Moderating = "~3",
}

---@param player Player
---@return { name: string, topics: string[] }[]
function pages.sections(player)
  local sections, named = {}, {}
  for _, page in ipairs(all) do
    if visible(player, page) and (not page.listed or page.listed()) then
      if not named[page.section] then
        named[page.section] = { name = page.section, topics = {} }
        sections[#sections + 1] = named[page.section]
      end
      table.insert(named[page.section].topics, page.topic)
    end
  end
  for _, section in ipairs(sections) do
    table.sort(section.topics, function(a, b) return (LEADING[a] or a) < (LEADING[b] or b) end)
  end
  table.sort(sections, function(a, b) return (FIRST[a.name] or a.name) < (FIRST[b.name] or b.name) end)
  return sections
end

return pages
