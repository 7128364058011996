-- Serves the help pages of an imported world, from the game's help.txt, behind the library's own.
--
-- A page starts at a line such as "## sanctuary, white aura", which ends in " (staff)" if it is for builders.
local language = require("lib.util.language")
local pager = require("lib.util.pager")
local pages = require("lib.util.pages")
local text = require("lib.util.text")

local T = language.text

local FILE, LONGEST = "help.txt", 100

---@alias HelpPage { first: integer, last: integer, staff: boolean }

---The pages by keyword, read when the first is asked for.
---@type table<string, HelpPage>?
local index

---@return table<string, HelpPage>
local function read_index()
  local source, found, page = mud.file(FILE) or "", {}, nil
  local at = source:find("^## ") and 0 or source:find("\n## ", 1, true)
  while at do
    local ends = source:find("\n", at + 1, true) or #source
    local heading, staff = source:sub(at + 4, ends - 1):gsub("\r$", ""):gsub(" %(staff%)$", "")
    if page then page.last = at end
    page = { first = ends + 1, last = #source, staff = staff > 0 }
    for keyword in heading:lower():gmatch("[^, ][^,]*") do
      if not found[keyword] or found[keyword].staff then found[keyword] = page end
    end
    at = source:find("\n## ", ends, true)
  end
  return found
end

---Returns the keywords that a player may read, of those that start with some letters.
---@param player Player
---@param start string
---@return string[]
local function keywords(player, start)
  index = index or read_index()
  local found = {}
  for keyword, page in pairs(index) do
    if keyword:sub(1, #start) == start and not (page.staff and player.role == "player") then
      found[#found + 1] = keyword
    end
  end
  table.sort(found)
  return found
end

---Shows the page for a keyword or its start, and reports whether there is one.
---@param player Player
---@param topic string
---@return boolean
local function show(player, topic)
  local found = keywords(player, topic)[1] or keywords(player, (topic:gsub(" ", "-")))[1]
  if found then pager.show(player, text.trim(mud.file(FILE):sub(index[found].first, index[found].last))) end
  return found ~= nil
end

-- The file can change while this one is not run again.
mud.on("load", function() index = nil end)

local player_kind = mud.extend("mud/player")

player_kind:on("help <topic>", function(_, player, args)
  local topic = mud.lower(args.topic:sub(1, LONGEST)):gsub("^['\"](.*)['\"]$", "%1")
  if topic == "original" then
    player:send(pages.find(player, topic))
    return pager.show(player, table.concat(keywords(player, ""), ", "))
  end
  local wanted = topic:match("^original (.+)")
  if wanted then
    if not show(player, wanted) then player:send(T("There is no help on that.")) end
    return
  end
  local own = pages.find(player, topic)
  if own and keywords(player, topic)[1] == topic then
    return player:send(own .. "\n" .. T('The world has an older page too: "help original $topic".', topic))
  end
  if topic == "" or pages.mentions(topic) or text.shorthands[topic] then return false end
  for _, pattern in ipairs(player:verbs()) do
    if pattern:match("%S+") == topic then return false end
  end
  return show(player, topic)
end)

pages.add("Adventure", "original", T([[
This world came with help pages of its own. They were written for another server, so some commands differ.
help <topic> shows one, if this game has no page of that name. help original <topic> always does.]]))
