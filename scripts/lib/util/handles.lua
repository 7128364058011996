-- Finding a player's name in a command, in a game whose names may have spaces.
local language = require("lib.util.language")
local text = require("lib.util.text")

local T = language.text

local handles = {}

handles.MOST_WORDS = 4

---Returns a name as one word, by which its player is always found.
---@param name string
---@return string
function handles.word(name)
  return (name:gsub(" ", ""))
end

---Returns a name in the form in which to compare or sort it.
---@param name string
---@return string
function handles.key(name)
  return handles.word(mud.lower(name))
end

---Returns the players whose names of several words start a line, longest first, each with the rest of the line.
---@param line string
---@return { player: Player, rest: string }[]
local function starting(line)
  local found = {}
  if not mud.game().spaces_in_names then return found end
  local name, rest = text.first_word(line)
  for _ = 2, handles.MOST_WORDS do
    local word
    word, rest = text.first_word(rest)
    if word == "" then break end
    name = name .. " " .. word
    local player = mud.player(name)
    if player and mud.lower(player.name) == name then table.insert(found, 1, { player = player, rest = rest }) end
  end
  return found
end

---Returns the player with the longest name of several words that starts a line, and the rest of it.
---@param line string
---@return Player?
---@return string? rest
function handles.longest(line)
  local found = starting(line)[1]
  if not found then return nil end
  return found.player, found.rest
end

---Splits a line into the name that starts it, as one word, and the rest. Where it could start with
---either of two players, it returns nil and a sentence: a guess would let "Bob I" read what is told to Bob.
---@param line string
---@return string? name
---@return string rest
function handles.first(line)
  local quoted, after = line:match('^"([^"]+)" *(.*)')
  if quoted then return handles.word(quoted), after end
  local word, rest = line:match("^ *([^ ]*) *(.*)")
  local found = starting(line)
  if not found[1] then return word, rest end
  local longest, shorter = found[1].player, found[2] and found[2].player or mud.player(word)
  if not shorter then return handles.word(longest.name), found[1].rest end
  return nil, T('That could mean "$one" or "$other". Put the name in quotes.', shorter.name, longest.name)
end

---Given the two slots of a pattern such as "<name> <role>", moves words from the second to the first if
---all but the last are a player's name.
---@param name string
---@param rest string
---@return string name
---@return string last
function handles.before_last(name, rest)
  local middle, last = rest:match("^(.*) ([^ ]+)$")
  local whole = middle and text.trim(name .. " " .. middle):gsub(" +", " ")
  if whole and mud.player(whole) then return whole, last end
  return name, rest
end

return handles
