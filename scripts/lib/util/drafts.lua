-- Keeps what a player has typed in the editor until it is saved or given up, and
-- tells them of it when they come back.
local full_screen = require("lib.util.full_screen")
local language = require("lib.util.language")
local signal = require("lib.util.signal")

local T, N = language.text, language.plural

local drafts = {}

local MOST_DRAFTS = 5
local REMINDER_SECONDS = 7 * 24 * 60 * 60
local TITLE_CHARACTERS, SAMPLE_CHARACTERS = 200, 60
-- New lines are stored apart from the rest, so that each costs little in a long text.
local MOST_NEW_LINES, MOST_NEW_BYTES = 200, 8 * 1024
-- When any line may change, those this near are stored apart with it.
local NEAR_LINES, NEAR_BYTES = 20, 1024

-- Both are keyed by the player's id, a space and a number.
local headers, bodies = mud.store("lib/drafts"), mud.store("lib/draft bodies")

---@class DraftHeader
---@field title string what is being written, such as "a post on general"
---@field subject string?
---@field time integer of the last change
---@field sample string the start of the text
---@field count integer of lines
---@field new string lines that are not in the body, each with its line end
---@field new_count integer
---@field new_at integer the number of the first of those

---@class KeptDraft
---@field key string
---@field value DraftHeader

---@param words string
---@param characters integer
---@return string
local function shortened(words, characters)
  local count = 0
  for at in words:gmatch("()[^\128-\191]") do
    count = count + 1
    if count > characters then return words:sub(1, at - 1) .. "..." end
  end
  return words
end

---@param text string lines, each with its line end
---@param into string[]
local function append_lines(text, into)
  for line in text:gmatch("([^\n]*)\n") do
    into[#into + 1] = line
  end
end

---Returns a player's drafts, oldest first.
---@param player Player
---@return KeptDraft[]
function drafts.of(player)
  return headers:page({ prefix = player.id .. " " })
end

---Returns the newest of some drafts that has a title.
---@param kept KeptDraft[]
---@param title string
---@return KeptDraft?
function drafts.titled(kept, title)
  title = shortened(title, TITLE_CHARACTERS)
  for i = #kept, 1, -1 do
    if kept[i].value.title == title then return kept[i] end
  end
  return nil
end

---Returns the stored draft to bring back into this one: the newest with this title, or else the newest.
---@param player Player
---@param draft Draft
---@return KeptDraft? kept
---@return boolean same_title
function drafts.recoverable(player, draft)
  local others = {}
  for _, kept in ipairs(drafts.of(player)) do
    if kept.key ~= draft.key then others[#others + 1] = kept end
  end
  local same = drafts.titled(others, draft.title)
  return same or others[#others], same ~= nil
end

---@param kept KeptDraft
---@return string
function drafts.describe(kept)
  local header = kept.value
  local title = header.subject and T('$title about "$subject"', header.title, header.subject) or header.title
  return N('$title ($n line, starting "$sample")', '$title ($n lines, starting "$sample")', header.count,
    title, header.sample)
end

---@param kept KeptDraft
---@return string[]
function drafts.lines(kept)
  local header, body, lines = kept.value, {}, {}
  append_lines(bodies:get(kept.key), body)
  for i = 1, header.new_at - 1 do
    lines[i] = body[i]
  end
  append_lines(header.new, lines)
  for i = header.new_at, #body do
    lines[#lines + 1] = body[i]
  end
  return lines
end

---@param key string?
function drafts.remove(key)
  if not key then return end
  headers:set(key, nil)
  bodies:set(key, nil)
end

---Returns the key for a new draft, for which the oldest may have to make room.
---@param player Player
---@return string
local function new_key(player)
  local kept = drafts.of(player)
  if #kept >= MOST_DRAFTS then
    player:send(T("Only $most drafts are kept, so this one is dropped: $draft.", MOST_DRAFTS, drafts.describe(kept[1])))
    drafts.remove(kept[1].key)
  end
  local last = kept[1] and tonumber(kept[#kept].key:match("%d+$")) or 0
  return ("%s %09d"):format(player.id, last + 1)
end

---@param lines string[]
---@param first integer
---@param last integer
---@return string
local function ended(lines, first, last)
  return first <= last and table.concat(lines, "\n", first, last) .. "\n" or ""
end

---Stores the whole of a draft, with some of its lines apart from the body.
---@param player Player
---@param draft Draft
---@param first integer
---@param last integer
local function store_apart(player, draft, first, last)
  local lines = draft.lines
  draft.key = draft.key or new_key(player)
  bodies:set(draft.key, ended(lines, 1, first - 1) .. ended(lines, last + 1, #lines))
  headers:set(draft.key, {
    title = shortened(draft.title, TITLE_CHARACTERS),
    subject = draft.subject and shortened(draft.subject, TITLE_CHARACTERS),
    time = os.time(),
    sample = shortened(lines[1], SAMPLE_CHARACTERS),
    count = #lines,
    new = ended(lines, first, last),
    new_count = last - first + 1,
    new_at = first,
  })
end

---@param draft Draft
local function forget(draft)
  drafts.remove(draft.key)
  draft.key = nil
end

---Stores the whole of a draft.
---@param player Player
---@param draft Draft
function drafts.store(player, draft)
  if not draft.lines[1] then return forget(draft) end
  store_apart(player, draft, draft.at, draft.at - 1)
end

---Returns the farthest line, in one direction, that is near to a line.
---@param lines string[]
---@param from integer
---@param step 1|-1
---@return integer
local function reach(lines, from, step)
  local bytes = 0
  for at = from, from + step * (NEAR_LINES - 1), step do
    local line = lines[at + step]
    bytes = bytes + #(line or "")
    if not line or bytes > NEAR_BYTES then return at end
  end
  return from + step * NEAR_LINES
end

---Stores a draft in which some lines, and at least one, have taken the place of others.
---@param player Player
---@param draft Draft
---@param first integer
---@param removed integer
---@param added integer
function drafts.store_change(player, draft, first, removed, added)
  local lines, header = draft.lines, draft.key and headers:get(draft.key)
  if not lines[2] and lines[1] == "" then return forget(draft) end
  if header and first >= header.new_at and first + removed <= header.new_at + header.new_count then
    local count = header.new_count + added - removed
    local new = ended(lines, header.new_at, header.new_at + count - 1)
    if count <= MOST_NEW_LINES and #new <= MOST_NEW_BYTES + #lines[first] then
      header.new, header.new_count, header.count, header.time = new, count, #lines, os.time()
      if first == 1 then header.sample = shortened(lines[1], SAMPLE_CHARACTERS) end
      return
    end
  end
  local last = first + added - 1
  store_apart(player, draft, reach(lines, last, -1), reach(lines, last, 1))
end

---Stores a draft whose only change is the line before draft.at.
---@param player Player
---@param draft Draft
function drafts.store_line(player, draft)
  local header, number = draft.key and headers:get(draft.key), draft.at - 1
  local follows = header and number == header.new_at + header.new_count
  if not follows or header.new_count >= MOST_NEW_LINES or #header.new >= MOST_NEW_BYTES then
    return drafts.store(player, draft)
  end
  header.new = header.new .. draft.lines[number] .. "\n"
  header.new_count = header.new_count + 1
  header.count = #draft.lines
  header.time = os.time()
end

---@param player Player
local function remind(player)
  local lines = {}
  for _, kept in ipairs(drafts.of(player)) do
    if os.time() - kept.value.time < REMINDER_SECONDS then
      lines[#lines + 1] = T("You have an unfinished draft: $draft.", drafts.describe(kept))
    end
  end
  if not lines[1] then return end
  lines[#lines + 1] = full_screen.edits(player) and T("To get it back, start writing it again.")
    or T('To get it back, start writing it again, and type ".r".')
  player:send(table.concat(lines, "\n"))
end

mud.on("resume", remind)

signal.on("joined", function(player)
  if not player.guest then remind(player) end
end)

---@param id string a player's
local function remove_all(id)
  for _, kept in ipairs(headers:page({ prefix = id .. " " })) do
    drafts.remove(kept.key)
  end
end

mud.on("part", function(player)
  if player.guest then remove_all(player.id) end
end)
mud.on("player_deleted", function(player) remove_all(player.id) end)

return drafts
