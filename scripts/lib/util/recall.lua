-- What a connection remembers of what was typed: what "it" means, and what the next line is for.
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local recall = {}

local LONGEST_NAME = 200
local PRONOUNS = vocabulary.table({ it = "it", that = "it", him = "person", her = "person", them = "them" })

---Makes the pronouns mean these things. What is no entity, such as a ware or scenery, is kept by its name.
---@param who Entity
---@param things (Entity|{ name: string })[]
---@param aside boolean? whether they are not what the command was about, and so not "it"
function recall.mention(who, things, aside)
  local session, thing = who.is_player and who.session, things[#things]
  if not (session and thing) then return end
  if type(thing) == "table" then
    if not aside then session.lib_it, session.lib_them = thing.name:sub(1, LONGEST_NAME), nil end
    return
  end
  if thing.is_player or thing.creature then session.lib_person = thing end
  if not aside then session.lib_it, session.lib_them = thing, things[2] and things or nil end
end

---Returns what a pronoun stands for: a name, or the things that still exist. It is nil for any other word.
---@param who Entity
---@param word string
---@return string|Entity[]|nil
function recall.meant(who, word)
  local kind = PRONOUNS[word]
  local session = kind and who.is_player and who.session
  if not session then return nil end
  local things = {}
  for _, thing in pairs(kind == "them" and session.lib_them or {}) do
    things[#things + 1] = thing
  end
  if things[1] then return things end
  local one = session[kind == "person" and "lib_person" or "lib_it"]
  return type(one) == "string" and one or { one }
end

---Has a player's next line put to a signal, with data. An answer takes the place of the line.
---@param player Player
---@param name string
---@param data table?
function recall.expect(player, name, data)
  player.session.lib_expected = { name = name, data = data }
end

---Returns the data with which a signal is expected, if it is.
---@param who Entity
---@param name string
---@return table?
function recall.expected(who, name)
  local expected = who.is_player and who.session and who.session.lib_expected
  return expected and expected.name == name and (expected.data or {}) or nil
end

mud.on("input", function(player, line)
  local session = player.session
  local expected = session and session.lib_expected
  if not expected then return nil end
  session.lib_expected = nil
  return signal.ask(expected.name, player, line, expected.data)
end)

return recall
