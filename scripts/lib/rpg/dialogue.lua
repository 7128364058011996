-- Dialogue trees: what a creature says to "talk", and the answers that a player can choose from.
local check_tree = require("lib.rpg.dialogue.tree")
local conditions = require("lib.rpg.story.conditions")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local talks = require("lib.rpg.dialogue.talks")
require("lib.rpg.dialogue.answers")

local T = language.text

local dialogue = {}

local warnings = {}

---@param name string
---@param tree table
function dialogue.define(name, tree)
  if type(name) ~= "string" then error("dialogue.define takes a name, and a table", 2) end
  if talks.trees[name] then error(("the dialogue %q is defined twice"):format(name), 2) end
  for _, node in ipairs(check_tree(name, tree)) do
    warnings[#warnings + 1] = ("nothing leads to the node %q of the dialogue %q; if a script does, add entry = true")
      :format(node, name)
  end
  talks.trees[name] = tree
end

mud.on("load", function()
  for _, warning in ipairs(warnings) do
    mud.warn(warning)
  end
end)

---@param creature Entity
---@param name any
---@return string
local function undefined(creature, name)
  return ("%s has the dialogue %q, which is not defined%s")
    :format(creature.definition, tostring(name), hint.near(name, talks.trees))
end

---Begins a conversation, in place of any that the player is in, and reports whether the creature spoke.
---@param player Player
---@param creature Entity
---@param node string? where to begin, if not at the start
---@param name string? the dialogue, if not the creature's own
---@return boolean
function dialogue.start(player, creature, node, name)
  if type(player) ~= "userdata" or type(creature) ~= "userdata" or not player.is_player then
    error("dialogue.start needs a player, and then a creature", 2)
  end
  name = name or creature.dialogue
  local tree = talks.trees[name] or error(undefined(creature, name), 2)
  if node and not tree.nodes[node] then
    error(("the dialogue %q has no node %q%s"):format(name, tostring(node), hint.near(node, tree.nodes)), 2)
  end
  if talks.obstacle(player, creature) then return false end
  node = node or talks.branch(tree.start, player, creature)
  if node then talks.enter(player, creature, name, node) end
  return node ~= nil
end

---Ends a player's conversation, if they are in one.
---@param player Entity
function dialogue.stop(player)
  if player.dialogue_talk then player:reset("dialogue_talk") end
end

---Reports whether a flag is set for a player.
---@param player Player
---@param flag string
---@return boolean
function dialogue.remembers(player, flag)
  return conditions.remembers(player, flag)
end

---Sets a flag for a player, or with false, clears it.
---@param player Player
---@param flag string
---@param on boolean?
function dialogue.remember(player, flag, on)
  if type(flag) ~= "string" then error("a flag is text, not " .. tostring(flag), 2) end
  conditions.remember(player, flag, on ~= false)
end

signal.on("converses", function(creature) return creature.dialogue end)

-- This comes after quests have heard of it, so the conditions see the step that talking has just finished.
signal.on("did", function(player, action, creature)
  if action ~= "talk" or not (mud.get(creature) and creature.dialogue and player.is_player) then return end
  if not talks.trees[creature.dialogue] then
    mud.warn(undefined(creature, creature.dialogue))
  elseif dialogue.start(player, creature) then
    return
  elseif creature.location == player.location and talks.obstacle(player, creature) then
    return player:send(talks.obstacle(player, creature))
  end
  if not (creature.talk or creature.topics) then player:send(T("$creature has nothing to say.", creature)) end
end)

mud.on("move", dialogue.stop)

mud.on("part", function(player, reason)
  if reason ~= "shutdown" then dialogue.stop(player) end
end)

signal.on("joined", function(player)
  local talk = player.dialogue_talk
  if not talk then return end
  if talks.obstacle(player, talk.creature) then return dialogue.stop(player) end
  player:send(T("You were talking to $creature.", talk.creature))
  talks.offer(player, talk.creature, talk.tree, talk.node)
end)

return dialogue
