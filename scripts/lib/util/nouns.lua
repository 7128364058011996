-- The ways to read what a player calls a thing, such as "2.sword" or "two apples".
-- It knows English and Diku, and nothing of what is there.
local language = require("lib.util.language")
local vocabulary = require("lib.util.vocabulary")
local nouns = {}

---How well words fit a name, as mud.fit says.
nouns.PREFIX, nouns.PART, nouns.NOUN, nouns.WHOLE = 1, 2, 3, 4
local PREFIX, PART, WHOLE = nouns.PREFIX, nouns.PART, nouns.WHOLE

---@class Reading
---@field words string? nil for everything
---@field least integer the poorest fit that counts
---@field nth integer? which match, or -1 for the last
---@field count integer? how many
---@field all boolean?
---@field narrow boolean? whether a match of the main word rules out the others: apples are no apple pies

local EVERYTHING = { all = true, everything = true }
local EACH = { all = true, every = true, each = true, both = true }
local IRREGULAR = { men = "man", women = "woman", mice = "mouse", geese = "goose", feet = "foot", teeth = "tooth",
  children = "child", dice = "die" }
local ENDINGS = { { "s$", "" }, { "es$", "" }, { "ies$", "y" }, { "ves$", "f" }, { "ves$", "fe" }, { "men$", "man" } }

---@param words string
---@return table<string, integer>
local function numbered(words)
  local numbers, count = {}, 0
  for word in words:gmatch("%a+") do
    count = count + 1
    numbers[word] = count
  end
  return numbers
end

local CARDINALS = numbered("one two three four five six seven eight nine ten eleven twelve")
local ORDINALS = numbered("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth")
ORDINALS.last = -1

-- Where a language has one word for two of these, it is the later group's.
local SMALL_WORDS = {}
for _, group in ipairs({ CARDINALS, ORDINALS, EVERYTHING, EACH, { all = true, the = true },
  { ["and"] = true, but = true, except = true, please = true } }) do
  local names = {}
  for word in pairs(group) do
    names[word] = word
  end
  for typed, word in pairs(vocabulary.table(names)) do
    SMALL_WORDS[typed] = typed ~= word and word or nil
  end
end

---Returns a phrase with the small words of the game's language in English: "the second lampe".
---@param phrase string
---@return string
function nouns.in_english(phrase)
  if not language.active then return phrase end
  return (phrase:gsub("[^ ,.*]+", function(word) return SMALL_WORDS[mud.lower(word)] end))
end

---@param word string
---@return integer?
function nouns.cardinal(word)
  return CARDINALS[word] or tonumber(word:match("^%d+$"))
end

---@param word string
---@return integer?
function nouns.ordinal(word)
  return ORDINALS[word] or tonumber(word:match("^(%d+)[snrt][tdh]$"))
end

---Returns a line with its no-break, wide and thin spaces made plain.
---@param line string
---@return string
function nouns.plain_spaces(line)
  if not line:find("[\194\226\227]") then return line end
  return (line:gsub("\194\160", " "):gsub("\226\128[\128-\138\175]", " "):gsub("\226\129\159", " ")
    :gsub("\227\128\128", " "))
end

---Returns the phrases that this one may be the plural of.
---@param phrase string
---@return string[]
local function singulars(phrase)
  local head, tail = phrase:match("^(.-)( of .*)$")
  head, tail = head or phrase, tail or ""
  local last = head:match("[^ ]*$", math.max(1, #head - 10))
  local found = { IRREGULAR[last] and head:sub(1, -#last - 1) .. IRREGULAR[last] .. tail }
  for _, ending in ipairs(#last > 3 and ENDINGS or {}) do
    local single, changed = head:gsub(ending[1], ending[2])
    if changed > 0 then found[#found + 1] = single .. tail end
  end
  return found
end

---Adds the readings of words that stand for several things.
---@param list Reading[]
---@param words string
---@param count integer? nil for all of them
local function add_several(list, words, count)
  local all = not count
  list[#list + 1] = { words = words, least = PART, all = all, count = count, narrow = not all }
  for _, single in ipairs(singulars(words)) do
    list[#list + 1] = { words = single, least = PART, all = all, count = count, narrow = true }
  end
  list[#list + 1] = { words = words, least = PREFIX, all = all, count = count }
end

---Returns the ways to read a phrase, likeliest first. A thing's own name always comes before
---a number or an "all" in it.
---@param phrase string in lower case, with single spaces
---@param many boolean? whether it may stand for several things
---@return Reading[]
function nouns.readings(phrase, many)
  if many and EVERYTHING[phrase] then return { { least = WHOLE, all = true } } end
  local list = { { words = phrase, least = WHOLE } }
  -- Lists show "a crown (worn)", "an apple (3)" and "a pie, 4 gold".
  local listed = phrase:match("^(.+) %([%w\128-\255]+%)$") or phrase:match("^(.+), %d+ gold$")
  if listed then
    list[2], phrase = { words = listed, least = WHOLE }, listed
    listed = phrase:match("^(.+) %([%a\128-\255]+%)$")
    if listed then list[3], phrase = { words = listed, least = WHOLE }, listed end
  end
  local first, mark, rest = phrase:gsub("^the ", ""):match("^(%w+)([.* ]) ?(.+)$")
  local number = first and nouns.cardinal(first)
  if number and mark == "." then
    list[#list + 1] = { words = rest, least = PREFIX, nth = number }
    return list
  elseif many and EACH[first] then
    add_several(list, (rest:gsub("^of ", "")))
    return list
  end
  list[#list + 1] = { words = phrase, least = PART }
  if number and (many or number == 1) then add_several(list, rest, number) end
  local nth = first and nouns.ordinal(first)
  if nth then list[#list + 1] = { words = rest, least = PREFIX, nth = nth } end
  local before, last = phrase:match("^(.+) (%w+)$")
  if last == "one" then
    list[#list + 1] = { words = before, least = PREFIX }
  elseif last and last:find("^%d+$") then
    list[#list + 1] = { words = before, least = PREFIX, nth = tonumber(last) }
  end
  for _, single in ipairs(singulars(phrase)) do
    list[#list + 1] = { words = single, least = PART, all = many, narrow = true }
  end
  list[#list + 1] = { words = phrase, least = PREFIX }
  return list
end

---Reports whether a phrase plainly asks for more than one thing.
---@param phrase string
---@return boolean
function nouns.several(phrase)
  local first, mark = nouns.in_english(phrase):match("^(%w+)([.* ]?)")
  if not first then return false end
  return EVERYTHING[first] or mark ~= "" and (EACH[first] or mark ~= "." and (nouns.cardinal(first) or 0) > 1)
end

return nouns
