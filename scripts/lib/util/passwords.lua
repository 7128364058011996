-- Which passwords are among the first that anyone would try.
local passwords = {}

local COMMON = {}
for word in ([[password passwort passwd pass passphrase secret geheim letmein welcome willkommen changeme default
  login guest admin administrator sysop root master wizard dragon dungeon dungeons warrior sword magic mud mudd game
  player hello hallo test testing iloveyou loveyou ichliebedich sunshine princess football fussball baseball
  superman batman starwars pokemon monkey shadow computer internet whatever trustno nothing mypassword newpassword
  qwerty qwertz azerty abc abcd asdf hunter]]):gmatch("%a+") do
  COMMON[word] = true
end

-- What fingers run along.
local RUNS = "abcdefghijklmnopqrstuvwxyz 012345678901234567890 qwertyuiopasdfghjklzxcvbnm qwertzuiopasdfghjklyxcvbnm"
  .. " azertyuiopqsdfghjklmwxcvbn 1q2w3e4r5t6y7u8i9o0p q1w2e3r4t5y6u7i8o9p0 1qaz2wsx3edc4rfv qazwsxedcrfv zaq12wsx"
  .. " 1234qwerasdf 1234abcd a1b2c3d4e5 11223344556677889900"
local DISGUISES = { ["0"] = "o", ["1"] = "i", ["3"] = "e", ["4"] = "a", ["5"] = "s", ["7"] = "t", ["@"] = "a",
  ["$"] = "s" }
-- Up to this many digits and signs add little to a word, and a longer password is nobody's first guess.
local MOST_DECORATION, LONGEST = 6, 64

---@param word string
---@return string unit the shortest start of word that it is a repetition of
local function unit_of(word)
  for length = 1, #word / 2 do
    if word:sub(length + 1) == word:sub(1, -length - 1) and #word % length == 0 then return word:sub(1, length) end
  end
  return word
end

---@param word string
---@param names table<string, boolean>
---@return boolean
local function is_plain(word, names)
  word = unit_of(word)
  local undisguised = word:gsub(".", DISGUISES)
  return #word <= 3 or COMMON[word] or COMMON[undisguised] or names[word] or names[undisguised]
    or RUNS:find(word, 1, true) ~= nil or RUNS:find(word:reverse(), 1, true) ~= nil
end

---Reports whether a password is a common word, a name, a run of keys or a repetition, with at most a few digits
---and signs around it; or a number as short as a date.
---@param password string
---@param name string its account's
---@return boolean
function passwords.obvious(password, name)
  local word = mud.lower(password):gsub(" ", "")
  if #word > LONGEST then return false end
  local names = { [mud.lower(name)] = true, [(mud.lower(mud.game().name or ""):gsub(" ", ""))] = true }
  if is_plain(word, names) or #word <= 8 and word:find("^%d*$") then return true end
  local before, after = #word:match("^[%d%p]*"), #word:match("[%d%p]*$")
  for first = 0, math.min(before, MOST_DECORATION) do
    for last = 0, math.min(after, MOST_DECORATION - first) do
      local core = word:sub(first + 1, -last - 1)
      if (#core > 3 or COMMON[core] or names[core]) and is_plain(core, names) then return true end
    end
  end
  return false
end

return passwords
