-- Creatures that wander, talk and greet. They act only near a player.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local pulse = require("lib.util.pulse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T = language.text

-- The chances in one pulse.
local WANDER, CHATTER = 1 / 8, 1 / 10
-- In a herd, only so many act or answer at once.
local MOST_ACTING = 5
local MOST_ADDRESSED = 50
local NONE = {}

---Returns a few of the things in a room that have a field.
---@param room Entity
---@param field string
---@return Entity[]
local function some(room, field)
  local all = room:things_with(field) or NONE
  if #all <= MOST_ACTING then return all end
  local first = math.random(#all - MOST_ACTING + 1)
  return { unpack(all, first, first + MOST_ACTING - 1) }
end

---@param creature Entity
---@return boolean
local function heeds(creature)
  return not rules.watched.notice or (rules.allows("notice", { actor = creature }))
end

---@param player Player
---@param creature Entity
local function go_unheard(player, creature)
  player:send(act.text(player, language.later("$creature takes no notice of you."), creature))
end

---Has a creature answer a player. Only that player hears, so a busy room stays readable.
---@param creature Entity
---@param answer string|fun(self: Entity, player: Player): string?
---@param player Player
local function speak(creature, answer, player)
  if type(answer) == "function" then answer = answer(creature, player) end
  if type(answer) ~= "string" then return end
  player:send(T('$speaker says, "$words"', creature, (answer:gsub("%$n", { ["$n"] = player.name }))))
end

---@param creature Entity
---@param room Entity
local function wander(creature, room)
  if not creature.go or creature.location ~= room or math.random() >= WANDER then return end
  local ways = directions.of(room)
  local way = ways[1] and ways[math.random(#ways)]
  local to = way and directions.destination(room, way)
  if to and not to.no_wanderers and (creature.wanders == "anywhere" or to.area == room.area) then creature:go(way) end
end

signal.on("pulse", function(room)
  for _, creature in ipairs(some(room, "chatter")) do
    local lines = creature.chatter
    if type(lines) == "table" and lines[1] and not creature.combat_foe and math.random() < CHATTER then
      act.others(room, "$line", lines[math.random(#lines)])
    end
  end
  -- Those next door are chosen first, so that none moves twice.
  local herds = { [room] = some(room, "wanders") }
  for _, way in ipairs(directions.of(room)) do
    local next_door = directions.destination(room, way)
    if next_door and next_door:player_count() == 0 then herds[next_door] = some(next_door, "wanders") end
  end
  for place, herd in pairs(herds) do
    for _, creature in ipairs(herd) do
      if creature.creature then wander(creature, place) end
    end
  end
end)

signal.on("entered", function(player, room)
  if not room:things_with("creature") then return end
  if room:things_with("wanders") or room:things_with("chatter") then pulse.start(room) end
  for _, creature in ipairs(find.room(player) and some(room, "greeting") or NONE) do
    if creature.creature and heeds(creature) then speak(creature, creature.greeting, player) end
  end
end)

---Returns a creature's answer to the first of some words that is one of its topics.
---@param creature Entity
---@param words string
---@return (string|function)?
local function answer_to(creature, words)
  if type(creature.topics) ~= "table" then return nil end
  local answers = {}
  for keywords, answer in pairs(creature.topics) do
    for keyword in mud.lower(tostring(keywords)):gmatch("[^%s%p]+") do
      answers[keyword] = answer
    end
  end
  for word in mud.lower(words:sub(1, 500)):gmatch("[^%s%p]+") do
    if answers[word] then return answers[word] end
  end
  return nil
end

signal.on("said", function(player, room, words)
  for _, creature in ipairs(some(room, "topics")) do
    local answer = answer_to(creature, words)
    if answer and heeds(creature) then
      speak(creature, answer, player)
      signal.emit("did", player, "ask", creature)
    end
  end
end)

local SOMEONE = { where = "here", suits = function(one) return one.creature end,
  cannot = T("That has nothing to say.") }
local TO_A_PLAYER = T("To speak to a player, use say or tell.")

---Returns the one creature here that passes a test, or nil if there are none or several.
---@param player Player
---@param test fun(creature: Entity): any
---@return Entity?
local function only_one(player, test)
  local room, found = find.room(player), {}
  for _, creature in ipairs(room and room:things_with("creature", MOST_ADDRESSED) or NONE) do
    if not creature.hidden and test(creature) then found[#found + 1] = creature end
  end
  return not found[2] and found[1] or nil
end

---@param creature Entity
---@return string?
local function topics_line(creature)
  local words = {}
  for keywords in pairs(type(creature.topics) == "table" and creature.topics or NONE) do
    words[#words + 1] = tostring(keywords):match("%S+")
  end
  return words[1] and T("You could ask about: $topics", table.concat(words, ", "))
end

---@param player Player
---@param creature Entity
local function talk(player, creature)
  if creature.is_player then return player:send(TO_A_PLAYER) end
  if not heeds(creature) then return go_unheard(player, creature) end
  local topics = topics_line(creature)
  speak(creature, creature.talk, player)
  if topics then player:send(topics) end
  if not (creature.talk or topics or creature.quest or signal.ask("converses", creature, player)) then
    player:send(T("$creature has nothing to say.", creature))
  end
  signal.emit("did", player, "talk", creature)
end

---@param creature Entity
---@param topic string
---@return (string|function)?
local function knowledge(creature, topic)
  return answer_to(creature, topic) or find.keyed(creature.topics, topic)
end

---@param player Player
---@param creature Entity
---@param topic string
local function ask(player, creature, topic)
  if creature.is_player then return player:send(TO_A_PLAYER) end
  if not heeds(creature) then return go_unheard(player, creature) end
  local answer = knowledge(creature, topic)
  if not answer then
    local topics = topics_line(creature)
    return player:send(T("$creature knows nothing of that.", creature) .. (topics and "\n" .. topics or ""))
  end
  speak(creature, answer, player)
  signal.emit("did", player, "ask", creature)
end

local to_talk = parse.grammar({
  verb = "talk", "<someone>", "to <someone>", "with <someone>", "to <someone> about <topic>",
  "with <someone> about <topic>", "<someone> about <topic>",
  someone = SOMEONE,
})

mud.command("talk <someone>", function(player, args)
  local found = to_talk(player, args.someone)
  if not found then return end
  if found.topic then ask(player, found.someone, found.topic) else talk(player, found.someone) end
end)

local to_ask = parse.grammar({
  verb = "ask", "<someone> about <topic>", "<someone> for <topic>", "<someone>", "<someone> <topic>", "about <topic>",
  someone = SOMEONE,
})

mud.command("ask <rest>", function(player, args)
  local found = to_ask(player, args.rest)
  if not found then return end
  local creature = found.someone or only_one(player, function() return true end)
    or only_one(player, function(one) return knowledge(one, found.topic) end)
  if creature and found.topic then return ask(player, creature, found.topic) end
  local topics = creature and topics_line(creature)
  player:send(T("Try: ask <someone> about <topic>") .. (topics and "\n" .. topics or ""))
end)

pages.add("Adventure", "talk", T([[
talk <someone>: hear what a character has to say.
ask <someone> about <topic>: learn more.]]), { "ask" })
