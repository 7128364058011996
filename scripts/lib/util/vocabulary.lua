-- The words that players type, in the game's language. Scripts know each by its English name, which always works too.
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local vocabulary = {}

local NONE = {}
local commands, small_words = mud.vocabulary("command"), mud.vocabulary("word")

---By a command's English word, the first word of each other way to type it.
---@type table<string, string[]>
local starts = {}
---By what is typed, the English word of a command.
---@type table<string, string>
local meanings = {}

-- A word means the command that it is the whole of, rather than one that it only starts.
local in_order = text.sorted_keys(commands)
for _, english in ipairs(in_order) do
  starts[english], meanings[english] = {}, english
end
for _, whole in ipairs({ true, false }) do
  for _, english in ipairs(in_order) do
    for _, way in ipairs(commands[english]) do
      local first, rest = text.first_word(way)
      meanings[mud.lower(way)] = meanings[mud.lower(way)] or english
      if (rest == "") == whole and first ~= "..." then
        meanings[first] = meanings[first] or english
        table.insert(starts[english], first)
      end
    end
  end
end

---Has mudd messages list some words of commands that are in no pattern. Call it at the top of a file.
---@param english string with spaces between them
function vocabulary.mark(english)
  for word in english:gmatch("%S+") do
    mud.translate(word, "command")
  end
end

---Returns the English for a command, a direction or a help topic. Any other word comes back as it is.
---@param typed string in lower case
---@return string
function vocabulary.english(typed)
  return meanings[typed] or typed
end

---Returns the word by which a command, a direction or a help topic is shown.
---@param english string
---@return string
function vocabulary.shown(english)
  return (commands[english] or NONE)[1] or english
end

---Returns the words that start the other ways to type a command.
---@param english string
---@return string[]
function vocabulary.starts(english)
  return starts[english] or NONE
end

---Returns what a line has besides one way to type a command, or nil if it does not have that.
---@param line string
---@param way string such as "heb ... auf"
---@return string?
local function apart_from(line, way)
  local head, tail = way:match("^(.-) *%.%.%. *(.*)$")
  for wanted in (head or way):gmatch("%S+") do
    local word, rest = text.first_word(line)
    if word ~= wanted then return nil end
    line = rest
  end
  if not tail or tail == "" then return line end
  return mud.lower((" " .. line):sub(-#tail - 1)) == " " .. tail and line:sub(1, -#tail - 2) or nil
end

---Returns which of some commands a line is, in English, and the rest of it. The way that leaves least wins.
---@param line string
---@param among string[] English words
---@return string? english
---@return string? rest
function vocabulary.command(line, among)
  local first, after = text.first_word(line)
  local found, shortest
  for _, english in ipairs(among) do
    if first == english then return english, after end
    for _, way in ipairs(commands[english] or NONE) do
      way = mud.lower(way)
      local rest = way:sub(1, #first) == first and apart_from(line, way)
      if rest and (not shortest or #rest < #shortest) then found, shortest = english, rest end
    end
  end
  return found, shortest
end

---Returns a table of small words with their translations added, each with the value of its English.
---@generic V
---@param by_english table<string, V>
---@return table<string, V>
function vocabulary.table(by_english)
  local all = {}
  for _, english in ipairs(text.sorted_keys(by_english)) do
    all[english] = by_english[english]
    for _, way in ipairs(mud.translate(english, "word") and small_words[english] or NONE) do
      way = mud.lower(way)
      if all[way] == nil then all[way] = by_english[english] end
    end
  end
  return all
end

---Returns a table that has, by each way to type one of some small words, which of them it is.
---@param english string with spaces between them
---@return table<string, string>
function vocabulary.set(english)
  local set = {}
  for word in english:gmatch("%S+") do
    set[word] = word
  end
  return vocabulary.table(set)
end

local ANSWERS = vocabulary.table({ y = true, yes = true, n = false, no = false })

---Returns true for yes, false for no, and nil for anything else.
---@param typed string
---@return boolean?
function vocabulary.answer(typed)
  return ANSWERS[mud.lower(typed)]
end

---Returns a pattern such as "put <thing> in <box>" as players are to type it.
---@param pattern string
---@param context "command"|"word"|nil that of the words after the first; by default "command"
---@return string
function vocabulary.usage(pattern, context)
  local tail, words = "", commands
  return pattern:gsub("%S+", function(part)
    local slot = part:match("^<([%w_]+)>$")
    local shown = slot and "<" .. (mud.translate(slot, "slot") or slot) .. ">" or (words[part] or NONE)[1] or part
    local head, last = shown:match("^(.-) *%.%.%. *(.+)$")
    words = context == "word" and small_words or commands
    if not head or shown == part then return shown end
    tail = " " .. last .. tail
    return head
  end) .. tail
end

-- So that the start of a translated word will do, and a slip in one is noticed.
if in_order[1] then
  signal.on("words", function(_, words, nearby)
    local seen = {}
    for i = 1, nearby and #words or 0 do
      local english = words[i]:match("%S+")
      for _, start in ipairs(not seen[english] and starts[english] or NONE) do
        words[#words + 1] = start
      end
      seen[english] = true
    end
  end)
end

return vocabulary
