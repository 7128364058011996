-- Tells a slip of the fingers from another word, so that a suggestion is made only when it is likely.
local slips = {}

local LONGEST = 40
local KEYBOARD = "qwertyuiop asdfghjkl zxcvbnm"

---@param words string
---@return table<string, boolean>
local function set_of(words)
  local set = {}
  for word in words:gmatch("%a+") do
    set[word] = true
  end
  return set
end

-- A short slip is often as near to a rare word as to the everyday one that was meant.
local EVERYDAY = set_of("look say get drop help quit who east west")
-- Whoever types one of these means it, whether or not the game has it.
local MEANT = set_of([[bash cast dig feel hide jump kick kiss lick listen move pick play pray rest ride run save scan
  sing sit sleep smell sneak stand steal swim throw wait wake wash]])

---@param word string
---@return string
local function letters_of(word)
  local letters = { word:byte(1, -1) }
  table.sort(letters)
  return string.char(unpack(letters))
end

---@param word string
---@param other string of the same length
---@return boolean
local function is_next_key(word, other)
  for i = 1, #word do
    local a, b = word:sub(i, i), other:sub(i, i)
    if a ~= b then return (KEYBOARD:find(a .. b, 1, true) or KEYBOARD:find(b .. a, 1, true)) ~= nil end
  end
  return false
end

---@param word string
---@param other string
---@return boolean
local function is_likely(word, other)
  if other == "@" .. word or #word == #other and letters_of(word) == letters_of(other) then return true end
  if #word > 5 then return true end
  return word:byte() == other:byte() and #other > 2 and (#word ~= #other or is_next_key(word, other))
end

---Returns the word that a mistyped one was likely meant to be.
---@param word string
---@param words string[]
---@return string?
function slips.meant(word, words)
  if #word > LONGEST then return nil end
  local likely, everyday = {}, {}
  for _, other in ipairs(words) do
    if #other <= LONGEST and (MEANT[word] and other == "@" .. word or not MEANT[word] and is_likely(word, other)) then
      table.insert(likely, other)
      if EVERYDAY[other] and #word <= 4 then table.insert(everyday, other) end
    end
  end
  return mud.suggest(word, everyday) or mud.suggest(word, likely)
end

return slips
