-- One player's conversation, which is stored in their field dialogue_talk while choices are on offer.
local audience = require("lib.rpg.story.audience")
local conditions = require("lib.rpg.story.conditions")
local fight = require("lib.util.fight")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local lines = require("lib.rpg.story.lines")
local names = require("lib.rpg.story.names")
local nouns = require("lib.util.nouns")
local price = require("lib.rpg.dialogue.price")
local rewards = require("lib.rpg.story.rewards")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T = language.text

local talks = {}

-- A creature stays this long with the last player that it offered choices to.
local ATTENTION_SECONDS = 30
local NONE = {}

---@class Talk
---@field creature Entity?
---@field tree string
---@field node string whose choices are on offer
---@field offers { number: integer, text: string, shown: string }[] each choice's number in the node, and its text
---@field time number when they were shown

---@type table<string, table>
talks.trees = {}

rules.action("answer")

---Returns why a player and a creature cannot talk just now, or nil.
---@param player Player
---@param creature Entity?
---@return string?
function talks.obstacle(player, creature)
  if not (creature and player.location and creature.location == player.location) then
    return T("The one you were talking to has gone.")
  end
  if not audience.heeds(creature) then return T("$creature takes no notice of you.", creature) end
  return (fight.foe(player) or fight.foe(creature)) and T("This is no time for talk.") or nil
end

---@param player Player
---@param creature Entity
---@return table<string, Entity>
local function cast_of(player, creature)
  return { n = player, player = player, creature = creature }
end

---Shows what a creature does and says, to one player alone.
---@param player Player
---@param creature Entity
---@param action string?
---@param words string|function|nil
local function speak(player, creature, action, words)
  local cast = cast_of(player, creature)
  if action then lines.act(player.location, action, cast, player) end
  if type(words) == "function" then words = words(player, creature) else words = words and lines.words(words, cast) end
  if type(words) == "string" then player:send(T('$creature says, "$words"', creature, words)) end
end

---Returns the flag that says that a choice has been made, if it may be made only once.
---@param tree string
---@param node string
---@param choice table
---@return string?
local function once_flag(tree, node, choice)
  if choice.once == true then return ("dialogue %s %s %s"):format(tree, node, choice.text) end
  return choice.once or nil
end

---@param player Player
---@param talk Talk
---@param choice table
---@return boolean
local function is_open(player, talk, choice)
  local flag = once_flag(talk.tree, talk.node, choice)
  if flag and conditions.remembers(player, flag) then return false end
  return conditions.hold(choice, player, player, talk.creature)
end

---@param talk Talk
---@return table[]
local function choices_of(talk)
  local node = talks.trees[talk.tree] and talks.trees[talk.tree].nodes[talk.node]
  return node and type(node.choices) == "table" and node.choices or NONE
end

---Returns the choice that was offered, unless an edit has moved or reworded it.
---@param talk Talk
---@param offer { number: integer, text: string }
---@return table?
function talks.choice(talk, offer)
  local choice = choices_of(talk)[offer.number]
  return choice and choice.text == offer.text and choice or nil
end

---Returns a choice as a link. That answers by its words where it can, so that an old one picks nothing else.
---@param offers { shown: string }[]
---@param i integer
---@return string
local function link(offers, i)
  local shown = offers[i].shown
  local plain = mud.plain(shown)
  local linked = mud.link(shown, "answer " .. plain)
  local distinct = linked ~= shown and not plain:find("^[%d%p ]*$")
  for other, offer in ipairs(offers) do
    distinct = distinct and (other == i or mud.fit(plain, offer.shown) < nouns.WHOLE)
  end
  return distinct and linked or mud.link(shown, "answer " .. i)
end

---Shows the choices of a node that are open to a player. If there are none, the conversation is over.
---@param player Player
---@param creature Entity
---@param tree string
---@param node string
function talks.offer(player, creature, tree, node)
  local talk = { creature = creature, tree = tree, node = node, offers = {}, time = mud.now() }
  local offers, shown = talk.offers, {}
  for number, choice in ipairs(choices_of(talk)) do
    if is_open(player, talk, choice) then
      local words = lines.words(choice.text, cast_of(player, creature))
      offers[#offers + 1] = { number = number, text = choice.text, shown = labels.closed(words) }
    end
  end
  if not offers[1] then return player:reset("dialogue_talk") end
  for i, offer in ipairs(offers) do
    shown[i] = ("  %d. %s"):format(i, labels.has_links(player) and link(offers, i) or offer.shown)
  end
  if player.session and not player.session.dialogue_told then
    player.session.dialogue_told = true
    shown[#shown + 1] = T("Type a number to answer, or just carry on.")
  end
  player:send(table.concat(shown, "\n"))
  player.dialogue_talk = talk
  if creature.dialogue_with ~= player then creature.dialogue_with = player end
end

---Returns the node that a name or a list of branches leads to, if any.
---@param to string|table|nil
---@param player Player
---@param creature Entity
---@return string?
function talks.branch(to, player, creature)
  for _, branch in ipairs(type(to) == "table" and to or { to }) do
    if type(branch) == "string" then return branch end
    if conditions.hold(branch, player, player, creature) then return branch.to end
  end
  return nil
end

---@param player Player
---@param creature Entity
---@param tree string
---@param name string
function talks.enter(player, creature, tree, name)
  local node = talks.trees[tree].nodes[name]
  player:reset("dialogue_talk")
  speak(player, creature, node.act, node.say)
  if node.remember then conditions.remember(player, node.remember, true) end
  if talks.obstacle(player, mud.get(creature)) then return end
  talks.offer(player, creature, tree, type(node.choices) == "string" and node.choices or name)
end

---Does all that follows from a choice, but for going on to the next node.
---@param player Player
---@param creature Entity
---@param choice table
local function carry_out(player, creature, choice)
  speak(player, creature, choice.act, choice.reply)
  rewards.grant(choice, player, creature)
  if choice.run and mud.get(creature) then choice.run(player, creature) end
  if talks.obstacle(player, mud.get(creature)) then return end
  if choice.scene then names.scenes[choice.scene]({ player = player, creature = creature }, player.location) end
  local refusal = choice.fight and fight.refusal(creature, player)
  if refusal then return mud.warn(("%s cannot start a fight from its dialogue: %s"):format(creature.id, refusal)) end
  if choice.fight then fight.start(creature, player) end
end

---@param player Player
---@param creature Entity
---@param choice table
---@return boolean
local function scene_can_start(player, creature, choice)
  local start = names.scenes[choice.scene]
  return not choice.scene or start ~= nil and start({ player = player, creature = creature }, player.location, true)
end

---Has a player make one of the choices on offer, if it is still open and they can pay for it.
---@param player Player
---@param number integer as it was shown
---@param spoken boolean? whether they have said it aloud already
function talks.choose(player, number, spoken)
  local talk = player.dialogue_talk
  local creature, tree, node, shown = talk.creature, talk.tree, talk.node, talk.offers[number].shown
  local choice = talks.choice(talk, talk.offers[number])
  if not (choice and is_open(player, talk, choice)) then
    player:send(T("That answer is no longer open to you."))
    return talks.offer(player, creature, tree, node)
  end
  local action = { actor = player, target = creature, dialogue = tree, node = node, words = shown }
  if not rules.permits("answer", action) then return end
  local things = price.check(player, creature, choice)
  if not things then return end
  if not scene_can_start(player, creature, choice) then
    return player:send(T("$creature cannot see to that just now.", creature))
  end
  player:reset("dialogue_talk")
  if choice.once then conditions.remember(player, once_flag(tree, node, choice), true) end
  if not spoken then player:send(T('You answer, "$words"', shown)) end
  price.pay(player, creature, choice, things)
  if mud.get(creature) then carry_out(player, creature, choice) end
  rules.done("answer", action)
  -- A script may have parted them, or begun another conversation.
  if player.dialogue_talk or talks.obstacle(player, mud.get(creature)) then return end
  local to = talks.branch(choice.to, player, creature)
  if to == node then return talks.offer(player, creature, tree, node) end
  if to then talks.enter(player, creature, tree, to) end
end

signal.on("occupied", function(creature)
  local player = creature.dialogue_with
  local talk = player and player.session and player.dialogue_talk
  return talk and talk.creature == creature and mud.now() - talk.time < ATTENTION_SECONDS
    and not talks.obstacle(player, creature)
end)

return talks
