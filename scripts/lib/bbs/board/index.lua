-- Which posts hold which words. A key is a word and then a post's number, so the
-- newest post with a word, before any given one, is a single look-up away.
local index = {}

-- How much of one post is indexed, so that adding it fits a task with ease.
local MOST_BYTES, MOST_WORDS = 32 * 1024, 1000
local WORD_BYTES = 40

---@param board string
---@return Store
local function store(board)
  return mud.store("lib/boards/" .. board .. "/words")
end

---@param word string
---@param number integer
---@return string
local function key(word, number)
  return ("%s %012d"):format(word, number)
end

---Returns the different words of text, in lower case.
---@param text string
---@return string[]
function index.words(text)
  local words, seen = {}, {}
  -- These bytes start the punctuation beyond ASCII: dashes, curly quotes, and that of Latin-1 and CJK.
  text = mud.lower(text:sub(1, MOST_BYTES)):gsub("[\226\227]\128.", " "):gsub("\194.", " ")
  for word in text:gmatch("[%w\128-\255]+") do
    if not seen[word] then
      seen[word], words[#words + 1] = true, word:sub(1, WORD_BYTES)
      if #words == MOST_WORDS then break end
    end
  end
  return words
end

---@param board string
---@param number integer
---@param text string
---@param value integer?
---@return integer words
local function set(board, number, text, value)
  local entries, words = store(board), index.words(text)
  for _, word in ipairs(words) do
    entries:set(key(word, number), value)
  end
  return #words
end

---@param board string
---@param number integer
---@param text string
---@return integer words how many it took
function index.add(board, number, text) return set(board, number, text, number) end

---@param board string
---@param number integer
---@param text string as it was added
function index.remove(board, number, text) set(board, number, text, nil) end

---Finds posts that hold all the words, newest first. Each word in turn skips back
---to its next post, until they agree on one.
---@param board string
---@param words string[]
---@param before integer
---@param limit integer how many to find
---@param steps integer how many look-ups it may take
---@return integer[] numbers
---@return integer? resume the before that goes on, if it stopped early
function index.find(board, words, before, limit, steps)
  local entries, found = store(board), {}
  local candidate, agreed = before - 1, 0
  for step = 1, steps do
    local word = words[step % #words + 1]
    local entry = entries:page({ prefix = word .. " ", after = key(word, candidate + 1), reverse = true, limit = 1 })[1]
    if not entry then return found end
    agreed, candidate = entry.value == candidate and agreed + 1 or 1, entry.value
    if agreed == #words then
      if #found == limit then break end
      found[#found + 1] = candidate
      candidate, agreed = candidate - 1, 0
    end
  end
  return found, candidate + 1
end

return index
