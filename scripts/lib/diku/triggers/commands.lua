-- Commands and triggers: those that players type are offered to triggers, and triggers make others do them.
local carry = require("lib.util.carry")
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local machine = require(".machine")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local vocabulary = require("lib.util.vocabulary")

local commands = {}

local NONE = {}
-- What a command costs, in the machine's steps. It is worded for each onlooker, up to as many as lib.util.act judges.
local COMMAND_WORK, ONLOOKER_WORK, MOST_ONLOOKERS = 20, 2, 100

---@param words string
---@return table<string, boolean> set
---@return string[] list
local function words_of(words)
  local set, list = {}, {}
  for word in words:gmatch("%S+") do
    set[word], list[#list + 1] = true, word
  end
  return set, list
end

---No trigger hears these, if the game has them, so none can trap a player.
commands.WAYS_OUT = words_of("quit recall help ?")

---No trigger may make anyone do these: they belong to the account, or ask a question.
commands.PRIVATE = words_of([[quit password alias unalias sshkey door mail post board boards ignore unignore report
  prompt terminal width color colour charset screenreader channels describe afk delete suicide]])

-- What a Diku player means by the start of a word, the likeliest first. The game need not have them all.
local USUAL, BY_LIKELIHOOD = words_of([[north east south west up down northeast northwest southeast southwest
  look inventory get kill cast say tell rest put open examine equipment flee follow give help junk list quaff
  remove read score sit sleep stand take use value wake wear wield who assist ask backstab bash buy close consider
  drink drop donate eat emote enter exits fill gossip grab group hide hit hold kick leave lock order pick pour
  practice recite rescue sacrifice sell shout sip sneak steal taste track unlock whisper write]])

---Returns the command that a word is, or is the start of.
---@param word string in lower case
---@param known table<string, boolean> the game's commands
---@return string?
function commands.expand(word, known)
  word = directions.expand(word)
  if word == "" then return nil end
  if USUAL[word] or #word > 3 and known[word] then return word end
  for _, usual in ipairs(BY_LIKELIHOOD) do
    if usual:sub(1, #word) == word then return usual end
  end
  local first
  for name in pairs(known) do
    if name:sub(1, #word) == word and (not first or name < first) then first = name end
  end
  return first
end

---@type table<string, boolean>?
local ordinary

---Returns the first words of the commands that need no role.
---@param entity Entity any at all
---@return table<string, boolean>
function commands.ordinary(entity)
  if ordinary then return ordinary end
  local found = {}
  for _, pattern in ipairs(entity:verbs(false, "player")) do
    if not pattern:find("^[<@]") then found[pattern:match("%S+"):lower()] = true end
  end
  for word in pairs(spare.commands) do
    found[word] = true
  end
  ordinary = found
  return found
end

---Divides a line into a command, in lower case, and the rest. Punctuation is a command by itself, as in 'hello.
---@param line string
---@return string
---@return string
function commands.split(line)
  local word, rest = line:match("^ *([%p%d]) *(.*)")
  if not word then word, rest = line:match("^ *([^ ]*) *(.*)") end
  return word:lower(), rest
end

---Offers a command to the triggers around someone, and reports whether one took it.
---@param who Entity
---@param word string
---@param rest string
---@param offered string? the start of the word, if the triggers that it suits have had their turn
---@return boolean
local function offer(who, word, rest, offered)
  local room = who.location
  local english = vocabulary.english(word)
  if not room or word == "" or word == "@" or commands.WAYS_OUT[english] and commands.ordinary(who)[english] then
    return false
  end
  local facts = { actor = who, cmd = word, arg = rest, offered = offered }
  if (machine.fire(room, "command", facts) or 0) ~= 0 then return true end
  local taken, answered, how = false, 0, {}
  function how.each(result)
    taken, answered = result ~= 0, answered + 1
    return not taken
  end
  local here, held = machine.listeners(room, "command", who), mud.get(who) and machine.listeners(who, "command")
  for _, where in ipairs({ "mob", "worn", "carried", "room" }) do
    local holding = where == "worn" or where == "carried"
    facts.where = where
    for _, one in ipairs(holding and (held or NONE) or here) do
      if taken or answered >= machine.MOST_ANSWERING or not mud.get(who) then break end
      local is = mud.get(one) and (one.creature and "mob" or not holding and "room" or carry.worn(one) and "worn")
      if (is or "carried") == where then machine.fire(one, "command", facts, how) end
    end
  end
  return taken or not mud.get(who)
end

---Offers a line that a player has typed. One in another language goes first as the English that triggers wait for.
---@param player Player
---@param line string
---@param offered string?
---@return boolean
local function offer_typed(player, line, offered)
  local word, rest = commands.split(line)
  if not language.active then return offer(player, word, rest, offered) end
  local english, after = vocabulary.command(line, BY_LIKELIHOOD)
  english = english or vocabulary.english(mud.lower(word))
  if english == word then return offer(player, word, rest, offered) end
  return offer(player, english, after or rest, offered and "") or offer(player, word, rest, offered or "")
end

---@param player Player
---@return any
local function near_triggers(player)
  local room = player.location
  return room and (room.triggers or room:things_with("triggers", 1) or player:things_with("triggers", 1))
end

mud.on("input", function(player, line)
  if not near_triggers(player) then return nil end
  local word = commands.split(line)
  -- The start of a command comes here again once the library has completed it, with the same line before it.
  -- If that line could be the start itself, this may be a new one, which no trigger must miss.
  local session, previous = player.session, mud.last_command(player)
  local last = session and session.trigger_typed
  local before = last and previous and last.previous == previous and last.word
  local again = before and #word > #before and word:sub(1, #before) == before and commands.split(previous) ~= before
  if session then session.trigger_typed = { word = word:sub(1, 60), previous = previous } end
  return offer_typed(player, line, again and before or nil) or nil
end)

signal.on("intercept", function(player, line)
  return near_triggers(player) and offer_typed(player, line)
end)

local PUNCTUATION = { ["'"] = "say", ['"'] = "say", [":"] = "emote", [","] = "emote" }

---Returns the command that a trigger means by a word, if the game has it and a trigger may use it.
---@param word string
---@param known table<string, boolean>
---@return string?
function commands.permitted(word, known)
  word = PUNCTUATION[word] or commands.expand(word, known)
  return word and known[word] and not (commands.PRIVATE[vocabulary.english(word)] or word:find("^@")) and word or nil
end

-- A creature has the skill of any command that a trigger gives it, as in the originals.
local commanded, commanded_word

signal.on("talents", function(who, granted)
  if who == commanded then granted[commanded_word] = 0 end
end)

---Has someone do a line, with the rights of a plain player and none of their aliases.
---Reports whether a trigger or a command took it.
---@param who Entity
---@param line string
---@return boolean
function commands.perform(who, line)
  local word, rest = commands.split(line)
  if not who.location or who.is_player and not who.session then return true end
  machine.spend(COMMAND_WORK + math.min(who.location:player_count(), MOST_ONLOOKERS) * ONLOOKER_WORK)
  if offer(who, word, rest) then return true end
  word = commands.permitted(word, commands.ordinary(who))
  if not word then return false end
  if word == "look" and not who.is_player then return true end
  if who.is_player and mud.role(who) ~= "player" then
    -- A builder may have a command of their own that starts with the same word.
    local plain = {}
    for _, pattern in ipairs(who:verbs(false, "player")) do
      plain[pattern] = true
    end
    for _, pattern in ipairs(who:verbs()) do
      if not plain[pattern] and pattern:match("%S+"):lower() == word then return false end
    end
  end
  if spare.commands[word] and (who.command_aliases or NONE)[word] then
    return spare.commands[word](who, rest) ~= false
  end
  commanded, commanded_word = who.creature and who, word
  if not who:perform(rest == "" and word or word .. " " .. rest) and spare.commands[word] then
    spare.commands[word](who, rest)
  end
  commanded = nil
  return true
end

---Calls a function of a creature, with it in another room for just that long. Returns what that does.
---@param who Entity
---@param room Entity? or nil for where it is
---@param act fun(who: Entity, ...: any): any
---@return any
function commands.visit(who, room, act, ...)
  local home = who.location
  if not room or room == home then return act(who, ...) end
  who:move(room)
  local result = not mud.get(who) or act(who, ...)
  if mud.get(who) and who.location == room then who:move(home) end
  return result
end

return commands
