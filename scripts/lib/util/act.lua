-- Words one action for the actor, the target and the onlookers.
local room_of = require("lib.util.room_of")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local template = require("lib.util.template")

local act = {}

-- In a crowd, only so many onlookers have their sight judged one by one. The rest read what the last of those did.
local MOST_JUDGED = 100
local NONE = {}
local watched = rules.watched

---@param value any
---@return boolean
local function is_entity(value)
  return type(value) == "userdata"
end

---@param reader Entity
---@param pieces Piece[]
---@param values any[]
---@param lenient boolean? whether they see everything
---@return string
local function wording(reader, pieces, values, lenient)
  local stances = {}
  for i, value in ipairs(values) do
    if value == reader then
      stances[i] = "reader"
    elseif not lenient and is_entity(value) and not value.is_room and not sight.can_see(reader, value) then
      stances[i] = "unseen"
    end
  end
  return template.fill(pieces, values, stances)
end

---@param reader Player
---@return boolean
local function notices(reader)
  return not watched.notice or (rules.allows("notice", { actor = reader }))
end

---@param values any[]
---@return Player[]
local function players_among(values)
  local players = {}
  for _, value in ipairs(values) do
    if is_entity(value) and value.is_player then players[#players + 1] = value end
  end
  return players
end

---@param players Player[]
---@param pieces Piece[]
---@param values any[]
local function tell_each(players, pieces, values)
  local involved, line, rest = players_among(values), nil, {}
  for i, player in ipairs(players) do
    local apart = false
    for _, one in ipairs(involved) do
      apart = apart or one == player
    end
    if not apart and i > MOST_JUDGED and line then
      rest[#rest + 1] = player
    elseif not apart and notices(player) then
      line = wording(player, pieces, values)
      player:send(line)
    end
  end
  if rest[1] then mud.send(rest, line) end
end

---@param room Entity
---@param pieces Piece[]
---@param values any[]
---@param judging boolean whether some may not see
local function tell_onlookers(room, pieces, values, judging)
  if judging then return tell_each(room:players(), pieces, values) end
  room:echo(template.fill(pieces, values, NONE), players_among(values))
end

---Shows a sentence to the players that it names, and to the others in the room of the first value.
---@param sentence string such as "$actor hand[s] $a(thing) to $target."
---@param ... any
local function tell_all(sentence, ...)
  local pieces, values, told = template.compile(sentence, nil, true), { ... }, {}
  if not is_entity(values[1]) then error("the first value of an action is who or what does it", 2) end
  local room = room_of(values[1])
  for _, value in ipairs(values) do
    if is_entity(value) and value.is_player and not told[value] then
      told[value] = true
      value:send(wording(value, pieces, values))
    end
  end
  if room then tell_onlookers(room, pieces, values, sight.is_dark(room) or watched.see or watched.notice) end
end

---Shows a sentence to the players in a room that it does not name. Darkness hides nobody unless a rule for
---"see" or "notice" is in force, as the library's own messages have it.
---@param room Entity
---@param sentence string
---@param ... any
function act.others(room, sentence, ...)
  if type(room) == "string" then error("act.others takes a room first, and then the sentence", 0) end
  if room:player_count() == 0 then return end
  tell_onlookers(room, template.compile(sentence, nil, true), { ... }, watched.see or watched.notice)
end

---Returns a sentence as one reader would see it.
---@param reader Entity
---@param sentence string
---@param ... any
---@return string
function act.text(reader, sentence, ...)
  return wording(reader, template.compile(sentence, nil, true), { ... })
end

---Shows a sentence to those of some players that it does not name, each as they see it.
---@param players Player[]
---@param sentence string
---@param ... any
function act.each(players, sentence, ...)
  tell_each(players, template.compile(sentence, nil, true), { ... })
end

---Shows a sentence to one reader. As with act.others, darkness hides nobody unless a rule for "see" is in force.
---@param reader Entity
---@param sentence string
---@param ... any
function act.to(reader, sentence, ...)
  if type(reader) == "string" then error("act.to takes a reader first, and then the sentence", 0) end
  reader:send(wording(reader, template.compile(sentence, nil, true), { ... }, not watched.see))
end

---Returns a sentence as an onlooker who sees everything would.
---@param sentence string
---@param ... any
---@return string
function act.plain(sentence, ...)
  return template.fill(template.compile(sentence, nil, true), { ... }, NONE)
end

return setmetatable(act, { __call = function(_, ...) return tell_all(...) end })
