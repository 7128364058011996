-- Checks the definition of a dialogue.
local conditions = require("lib.rpg.story.conditions")
local hint = require("lib.util.hint")
local lines = require("lib.rpg.story.lines")
local names = require("lib.rpg.story.names")
local rewards = require("lib.rpg.story.rewards")
local shape = require("lib.util.shape")
local text = require("lib.util.text")
local wording = require("lib.rpg.shared.wording")

local MOST_CHOICES, MOST_BRANCHES = 30, 30
local NONE = {}
local ROLES = { n = true, player = true, creature = true }

local TREE = { start = "string|table!", nodes = "table!" }
local NODE = {
  say = "string|function", act = "string", choices = "table|string", remember = "string", entry = "boolean",
}
local BRANCH = { to = "string!", when = "table|function", unless = "table|function" }
local CHOICE = rewards.shape({
  text = "string!", words = "string", to = "string|table", reply = "string|function", act = "string",
  when = "table|function", unless = "table|function", once = "boolean|string",
  takes = "string|table", costs = "number", scene = "string", fight = "boolean", run = "function",
})

---Checks where something leads, and adds the names of those nodes to a list.
---@param what string
---@param to string|table|nil
---@param nodes table<string, table>
---@param leads string[]
local function check_way(what, to, nodes, leads)
  if type(to) == "table" then names.check_list("the branches of " .. what, to, MOST_BRANCHES) end
  for i, branch in ipairs(type(to) == "table" and to or { to }) do
    local where = ("branch %d of %s"):format(i, what)
    if type(branch) ~= "string" then
      shape(where, branch, BRANCH)
      conditions.check(where, branch)
    end
    local node, always = branch, true
    if type(branch) == "table" then node, always = branch.to, not (branch.when or branch.unless) end
    if not nodes[node] then
      error(("%s leads to %q, which is no node%s"):format(what, node, hint.near(node, nodes)), 0)
    end
    if always and type(to) == "table" and to[i + 1] then error(where .. " has no condition, so it must be last", 0) end
    leads[#leads + 1] = node
  end
end

---@param what string
---@param choice table
local function check_choice(what, choice)
  shape(what, choice, CHOICE)
  if conditions.check(what, choice).chance then
    error(what .. " is tested twice, so it cannot have a chance; put that in a branch of its to", 0)
  end
  rewards.check(what, choice)
  conditions.check_things(what, choice.takes)
  names.check_range(what, choice, "costs", 1)
  names.want(what, "scene", choice.scene)
  if type(choice.once) == "string" then names.sets(choice.once) end
  if choice.to and (choice.scene or choice.fight) then
    error(what .. " starts a scene or a fight, which ends the conversation, so it cannot have a to", 0)
  end
  wording.note(choice, "words")
  lines.check(what, choice.text, ROLES)
  lines.check(what, choice.reply, ROLES)
  lines.check(what, choice.act, ROLES, true)
end

---Checks a node, and returns the names of those that it leads to.
---@param what string
---@param node table
---@param nodes table<string, table>
---@return string[]
local function check_node(what, node, nodes)
  shape(what, node, NODE)
  if not (node.say or node.act or node.choices) then error(what .. " needs say, act or choices", 0) end
  lines.check(what, node.say, ROLES)
  lines.check(what, node.act, ROLES, true)
  names.sets(node.remember)
  local leads, choices = {}, node.choices
  if type(choices) == "string" then
    check_way(what, choices, nodes, leads)
    if type(nodes[choices]) ~= "table" or type(nodes[choices].choices) ~= "table" then
      error(("%s borrows the choices of %q, which has no list of its own"):format(what, choices), 0)
    end
    return leads
  end
  if choices then names.check_list("the choices of " .. what, choices, MOST_CHOICES) end
  for i, choice in ipairs(choices or NONE) do
    local where = ("choice %d of %s"):format(i, what)
    check_choice(where, choice)
    check_way(where, choice.to, nodes, leads)
  end
  return leads
end

---Raises at a slip in a dialogue. It returns the names of the nodes that nothing leads to.
---@param name string
---@param tree table
---@return string[]
return function(name, tree)
  local what = ("the dialogue %q"):format(name)
  shape(what, tree, TREE)
  for key in pairs(tree.nodes) do
    if type(key) ~= "string" then error(what .. " needs a name for each node, as in nodes = { hello = { ... } }", 0) end
  end
  local all, leads, queue = text.sorted_keys(tree.nodes), {}, {}
  check_way("the start of " .. what, tree.start, tree.nodes, queue)
  for _, key in ipairs(all) do
    leads[key] = check_node(("the node %q of %s"):format(key, what), tree.nodes[key], tree.nodes)
    if tree.nodes[key].entry then queue[#queue + 1] = key end
  end
  while queue[1] do
    local key = table.remove(queue)
    for _, lead in ipairs(leads[key] or NONE) do
      queue[#queue + 1] = lead
    end
    leads[key] = nil
  end
  return text.sorted_keys(leads)
end
