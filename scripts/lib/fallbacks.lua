-- What a line may still mean when nothing has taken it: "!", a synonym, a spare command,
-- or the start of a command.
local around = require("lib.util.around")
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local phrases = require("lib.util.phrases")
local recall = require("lib.util.recall")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local LONGEST_WORD, LONGEST_VERB, MOST_OFFERED = 60, 200, 6

-- Where a start fits several commands, the first of these wins, as on a Diku.
local PRIORITY = {}
for word in ([[north east south west up down northeast northwest southeast southwest look get inventory kill
  exits examine equipment say score tell take drink drop put open close consider buy eat flee give help list
  who wield wear remove reply quests sell shout unlock lock value emote fill ask]]):gmatch("%a+") do
  PRIORITY[#PRIORITY + 1] = word
end
-- The words of the game's language come first.
local PREFERRED = {}
for _, word in ipairs(PRIORITY) do
  for _, start in ipairs(vocabulary.starts(word)) do
    PREFERRED[#PREFERRED + 1] = start
  end
end
for _, word in ipairs(PRIORITY) do
  PREFERRED[#PREFERRED + 1] = word
end

-- These destroy or leave, in the library or by custom.
local WHOLE = { ["delete-account"] = true }
for word in ([[quit password unalias catchup empty abandon ban delete destroy discard dismiss erase exit forget
  junk kick logoff logout purge reboot remort rent reroll reset restart retire sacrifice shutdown suicide
  wipe]]):gmatch("%a+") do
  WHOLE[word] = true
end

-- What players of other games try. These are no commands, so their starts mean nothing and hide no other's.
local GUESSES = {
  stats = "score", status = "score", level = "score", xp = "score", exp = "score", hp = "score",
  invite = "group invite", accept = "group accept", decline = "group decline", ungroup = "group leave",
}

---@param patterns string[]
---@param set table<string, boolean>
---@return table<string, boolean>
local function add_first_words(patterns, set)
  for _, pattern in ipairs(patterns) do
    local word = mud.lower(pattern:match("%S+"))
    if not word:find("^<") then set[word] = true end
  end
  return set
end

---Returns the patterns that a player can use here, with exits, aliases and channels.
---@param player Player
---@param role string?
---@return string[]
local function patterns_for(player, role)
  local patterns = player:verbs(true, role)
  signal.emit("words", player, patterns, true)
  return patterns
end

---Adds the spare commands, and the synonyms of the commands that there are.
---@param words table<string, boolean>
---@return table<string, boolean>
local function with_spares(words)
  local all = {}
  for word in pairs(words) do
    all[word] = true
  end
  for word in pairs(spare.commands) do
    all[word] = true
    for _, start in ipairs(vocabulary.starts(word)) do
      all[start] = true
    end
  end
  for word, command in pairs(phrases.synonyms) do
    all[word] = all[word] or words[command]
  end
  return all
end

---Reports whether only its whole name may run a command.
---@param player Player
---@param word string
---@return boolean
local function must_be_whole(player, word)
  for _, whole in ipairs(mud.game().whole_commands or {}) do
    if whole == word or whole == vocabulary.english(word) then return true end
  end
  if WHOLE[vocabulary.english(word)] or word:find("^@") then return true end
  return mud.role(player) ~= "player" and not with_spares(add_first_words(patterns_for(player, "player"), {}))[word]
end

---Returns the commands that a word is the start of, or just the one that comes first.
---@param start string
---@param words table<string, boolean>
---@param alone boolean whether nothing follows it, as nothing does a direction
---@return string[]
local function completions(start, words, alone)
  for _, word in ipairs(PREFERRED) do
    local fits = words[word] and word:sub(1, #start) == start
    if fits and (alone or not directions.named[vocabulary.english(word)]) then return { word } end
  end
  for _, word in ipairs(mud.game().preferred_commands or {}) do
    if words[word] and word:sub(1, #start) == start then return { word } end
  end
  local fitting, found, meant = {}, {}, {}
  for word in pairs(words) do
    if word:sub(1, #start) == start then fitting[#fitting + 1] = word end
  end
  table.sort(fitting)
  for _, word in ipairs(fitting) do
    local english = vocabulary.english(word)
    if not meant[english] then found[#found + 1], meant[english] = word, true end
  end
  return found
end

---@param player Player
---@param start string
---@param rest string
---@param words table<string, boolean>
---@return boolean handled
local function complete(player, start, rest, words)
  local found = completions(start, words, rest == "")
  local word = table.remove(found)
  if not word then return false end
  if found[1] then
    local others = table.concat(found, ", ", 1, math.min(#found, MOST_OFFERED))
    player:send(#found > MOST_OFFERED
      and T("I don't know $typed. It could be $words or another.", text.quoted(start), others)
      or T("I don't know $typed. It could be $words or $last.", text.quoted(start), others, word))
  elseif must_be_whole(player, word) then
    player:send(T('Type "$command" in full.', word))
  else
    mud.input(player, text.trim(word .. " " .. rest))
  end
  return true
end

---Returns the line that this one would be, but for accents and the like.
---@param line string
---@param patterns string[]
---@param known boolean whether its first word is a command as it stands
---@return string?
local function respelt(line, patterns, known)
  local plain = nouns.plain_spaces(line)
  if plain ~= line then return plain end
  if #line > LONGEST_VERB or not line:find("^ *[%a\128-\255]") then return nil end
  local word, rest = text.first_word(line)
  local accented, lower = word:find("[\128-\255]"), mud.lower(line)
  for _, pattern in ipairs(patterns) do
    if (accented or pattern:find("[\128-\255]")) and not pattern:find("^[<@]") then
      local first = text.first_word(pattern)
      if not known and mud.fit(word, first) == nouns.WHOLE then return text.trim(first .. " " .. rest) end
      local same = mud.lower(pattern) == lower
      if not same and not pattern:find("<") and mud.fit(line, pattern) == nouns.WHOLE then return pattern end
    end
  end
  return nil
end

---Returns the one verb, such as "pull lever", that "pull it" or "pull on the iron lever" comes to.
---@param player Player
---@param word string
---@param rest string
---@param patterns string[]
---@return string?
local function verb_meant(player, word, rest, patterns)
  local meant = recall.meant(player, mud.lower(rest))
  local name = type(meant) == "table" and meant[1] and meant[1].name or type(meant) == "string" and meant
    or rest:match("^[oa][nt] (.+)") or rest
  local found
  for _, pattern in ipairs(#name <= LONGEST_VERB and patterns or {}) do
    local first, noun = text.first_word(pattern)
    if first == word and not noun:find("<") and mud.fit(noun, name) >= nouns.NOUN then
      if found then return nil end
      found = (mud.fit(noun, name) == nouns.WHOLE or around.is_at_hand(player, name)) and pattern or nil
    end
  end
  return found ~= nil and mud.lower(found) ~= mud.lower(word .. " " .. rest) and found or nil
end

---Runs the command that a word is a guess at, if the game has it.
---@param player Player
---@param word string
---@param rest string
---@param patterns string[]
---@return boolean handled
local function guess(player, word, rest, patterns)
  local command = GUESSES[word]
  for _, pattern in ipairs(command and patterns or {}) do
    if (rest == "" and pattern or pattern:match("^(.-) <")) == command then
      mud.input(player, text.trim(command .. " " .. rest))
      return true
    end
  end
  return false
end

---@param player Player
---@param line string
---@return boolean handled
local function understand(player, line)
  local word, rest = text.first_word(line)
  if word == "" then return false end
  if word == "!" and rest == "" then
    local last = mud.last_command(player)
    if last then mud.input(player, last) else player:send(T("There is nothing to repeat.")) end
    return true
  end
  local patterns = patterns_for(player)
  local words = add_first_words(patterns, {})
  local plainer = phrases.with_particle(word, rest)
  if not (plainer and words[text.first_word(plainer)]) then
    plainer = not words[word] and words[phrases.synonyms[word]] and text.trim(phrases.synonyms[word] .. " " .. rest)
  end
  local english = vocabulary.english(word)
  local command = not (plainer or words[english]) and spare.commands[english]
  if command then return command(player, rest) ~= false end
  plainer = plainer or respelt(line, patterns, words[word]) or words[word] and verb_meant(player, word, rest, patterns)
  if plainer and plainer ~= line then
    mud.input(player, plainer)
    return true
  end
  if words[word] or #word > LONGEST_WORD then return false end
  return complete(player, word, rest, with_spares(words)) or guess(player, word, rest, patterns)
end

-- lib/help hears of a line first, and asks before it gives up.
signal.on("understand", understand)
mud.on("unknown", understand)

spare.command("commands", function(player)
  local words = add_first_words(player:verbs(), {})
  for word in pairs(spare.commands) do
    words[word] = true
  end
  for short in pairs(text.shorthands) do
    words[short] = #short > 3 and words[short] or nil
  end
  local shown = {}
  for word in pairs(words) do
    shown[vocabulary.shown(word)] = true
  end
  player:send(table.concat(text.sorted_keys(shown), ", "))
end)

pages.add("Typing", "commands", T([[
commands: list them all. The start of one will do, such as "inv", unless it destroys or leaves.
!: do the last thing again.]]), { "!" })
pages.add("Typing", "names", T([[
Any part of a thing's name will do, and "it" is the last one that you named.
One of several: 2.sword, second sword. Some: 2 apples, apples, knife and fork.
Many: all, all.apple, all but crown. Money: 5 gold.]]), { "all", "it" })
