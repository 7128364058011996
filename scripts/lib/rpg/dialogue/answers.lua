-- Reads a player's answer to the choices on offer. Nothing holds them in a question: commands work as ever.
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local phrases = require("lib.util.phrases")
local recall = require("lib.util.recall")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local talks = require("lib.rpg.dialogue.talks")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local LONGEST = 500
local FAREWELLS = vocabulary.set("bye goodbye farewell")

---@param typed string
---@return integer?
local function number_in(typed)
  return #typed <= LONGEST and tonumber(typed:match("^ *#?(%d+)%.? *$") or "") or nil
end

---@param typed string
---@param words string?
---@return boolean
local function is_one_of(typed, words)
  for word in (words or ""):gmatch("%S+") do
    if mud.fit(typed, word) == nouns.WHOLE then return true end
  end
  return false
end

---@param typed string
---@return boolean
local function is_farewell(typed)
  for way in pairs(FAREWELLS) do
    if mud.fit(typed, way) == nouns.WHOLE then return true end
  end
  return false
end

---Returns the numbers of the offers that some words fit best, and how well.
---@param talk Talk
---@param typed string
---@param least integer
---@return integer[]
---@return integer fit
local function fitting(talk, typed, least)
  local found, best = {}, least
  for i, offer in ipairs(#typed <= LONGEST and talk.offers or {}) do
    local choice = talks.choice(talk, offer)
    local words = choice and wording.own(choice.words)
    local fit = is_one_of(typed, words) and nouns.WHOLE or mud.fit(typed, mud.plain(offer.shown))
    if fit == nouns.NOUN then fit = nouns.PART end -- a sentence has no main word
    if fit > best then found, best = {}, fit end
    if fit == best then found[#found + 1] = i end
  end
  return found, best
end

---Reports whether a conversation can go on. If not, it ends it and says why.
---@param player Player
---@return boolean
local function goes_on(player)
  local obstacle = talks.obstacle(player, player.dialogue_talk.creature)
  if not obstacle then return true end
  player:reset("dialogue_talk")
  player:send(obstacle)
  return false
end

---@param player Player
---@param reason string?
local function offer_again(player, reason)
  local talk = player.dialogue_talk
  if reason then player:send(reason) end
  talks.offer(player, talk.creature, talk.tree, talk.node)
end

---Takes some words as an answer, and reports whether they were one.
---@param player Player
---@param typed string
---@param meant boolean whether the player has said that it is an answer
---@return boolean
local function answer(player, typed, meant)
  local talk, number = player.dialogue_talk, number_in(typed)
  local found, fit = { number and talk.offers[number] and number or nil }, nouns.WHOLE
  if not number then found, fit = fitting(talk, typed, meant and nouns.PREFIX or nouns.PART) end
  local parting = not found[1] and #typed <= LONGEST and is_farewell(typed)
  if not (found[1] or number or parting or meant) then return false end
  if not goes_on(player) then return true end
  local choice = found[1] and talks.choice(talk, talk.offers[found[1]])
  -- "no" is a part of "No trouble, take my purse."
  local rash = choice and fit < nouns.WHOLE and not meant and (choice.costs or choice.takes or choice.fight)
  if parting then
    player:send(T("You take your leave of $creature.", talk.creature))
    player:reset("dialogue_talk")
  elseif not found[1] then
    offer_again(player, T("That is not one of the answers."))
  elseif found[2] or rash then
    offer_again(player, T("Which do you mean? Type its number."))
  else
    talks.choose(player, found[1])
  end
  return true
end

-- A whole choice may start like a command, as "Tell me more." does.
mud.on("input", function(player, line)
  local talk = player.dialogue_talk
  if not talk or #line > LONGEST or not match.tidy(line):find(" ") or recall.expected(player, "which") then return end
  if talks.obstacle(player, talk.creature) then return end
  for _, offer in ipairs(talk.offers) do
    if mud.fit(line, mud.plain(offer.shown)) == nouns.WHOLE then return answer(player, line, false) or nil end
  end
end)

mud.on("unknown", function(player, line)
  if not player.dialogue_talk then return false end
  local word = text.first_word(line)
  if spare.commands[vocabulary.english(word)] or phrases.synonyms[word] then
    -- These are commands, though they are tried after this.
    if not fitting(player.dialogue_talk, line, nouns.WHOLE)[1] then return false end
  end
  return word ~= "" and answer(player, line, false)
end)

-- Speech may be meant for another player, so only a whole choice counts, or one of its words.
signal.on("said", function(player, _, words)
  local talk = player.dialogue_talk
  if not talk or talks.obstacle(player, talk.creature) then return end
  local found = fitting(talk, words, nouns.WHOLE)
  if found[1] and not found[2] then talks.choose(player, found[1], true) end
end)

---@param player Player
---@param args { choice: string? }
local function answer_command(player, args)
  if not player.dialogue_talk then return player:send(T('Nobody is waiting for an answer. Try "talk" first.')) end
  if args.choice then return answer(player, args.choice, true) end
  if goes_on(player) then offer_again(player) end
end

mud.command("answer", answer_command)
mud.command("answer <choice>", answer_command)

pages.add("Adventure", "answer", T([[
Some characters offer numbered choices when you "talk" to them. Type the number, or some of the words.
answer <choice>: the same, for words that are also a command.
answer: show the choices again.
Other commands work as usual. To end the conversation, walk away or type "bye".]]), { "dialogue", "bye" })
