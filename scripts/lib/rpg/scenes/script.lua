-- Checks the definition of a scene, and works out what playing it needs to know.
local conditions = require("lib.rpg.story.conditions")
local digest = require("lib.util.digest")
local hint = require("lib.util.hint")
local lines = require("lib.rpg.story.lines")
local names = require("lib.rpg.story.names")
local rewards = require("lib.rpg.story.rewards")
local shape = require("lib.util.shape")

local MOST_STEPS, MOST_ROLES = 500, 20
local NONE = {}

local SCENE = {
  steps = "table!", cast = "table", optional = "table", private = "boolean", once = 'boolean|"finished"',
  when = "table|function", unless = "table|function", unwatched = '"pause"|"stop"|"finish"',
  fights = '"wait"|"stop"|"ignore"', patience = "number", ended = "function",
}
local STEP = rewards.shape({
  who = "string", when = "table|function", unless = "table|function", wait = "number",
  say = "string", act = "string", to = "string", command = "string", attack = "string",
  go = "string", move = "string", lead = "boolean", door = "string", state = '"open"|"closed"|"locked"',
  spawn = "string", as = "string", keep = "boolean", remove = "string",
  run = "function", stop = "boolean", label = "string", jump = "string", times = "number",
})
---A step has at most one of these. Those marked true need someone to do them.
local VERBS = {
  say = true, command = true, attack = true, go = true, move = true, door = true,
  act = false, spawn = false, remove = false, run = false, stop = false, jump = false,
}
---The fields that mean something only beside certain verbs.
local COMPANIONS = {
  to = { act = true }, lead = { go = true, move = true }, state = { door = true }, as = { spawn = true },
  keep = { spawn = true }, times = { jump = true },
}

---@class Scene
---@field name string
---@field fields table as the game gave them
---@field steps Cue[]
---@field optional table<string, boolean>
---@field labels table<string, integer>

---@class Cue
---@field step table as the game gave it
---@field verb string?
---@field needs string[] the roles without which it is skipped
---@field mark string what it does, leaving out the wording and the timing

---@param what string
---@param step table
---@return string?
local function verb_of(what, step)
  local verb
  for name in pairs(VERBS) do
    if step[name] and verb then error(("%s has both %s and %s; give each a step"):format(what, verb, name), 0) end
    verb = step[name] and name or verb
  end
  if not (verb or step.wait or step.label or rewards.any(step)) then error(what .. " does nothing", 0) end
  if VERBS[verb] and not step.who then error(("%s needs who, the role that is to %s"):format(what, verb), 0) end
  if step.who and not VERBS[verb] then error(what .. " has no use for who", 0) end
  if step.door and not step.state then error(what .. " needs a state for the door", 0) end
  for field, verbs in pairs(COMPANIONS) do
    if step[field] and not verbs[verb] then error(("%s has no use for %s"):format(what, field), 0) end
  end
  return verb
end

---@param what string
---@param step table
---@param roles table<string, any>
---@return Cue
local function cue_of(what, step, roles)
  local verb = verb_of(what, step)
  names.check_range(what, step, "wait", 0.1)
  names.check_range(what, step, "times", 1)
  names.want(what, "thing", step.spawn)
  names.want(what, "room", step.move)
  rewards.check(what, step)
  lines.check(what, step.say, roles)
  lines.check(what, step.act, roles, true)
  local needs = lines.roles(step.say or step.act or "", step.act ~= nil)
  for _, field in ipairs({ "who", "to", "attack", "remove" }) do
    local role = step[field]
    if role and not roles[role] then
      error(("%s names %q, who is not in the cast%s"):format(what, role, hint.near(role, roles)), 0)
    end
    needs[#needs + 1] = role
  end
  if (conditions.check(what, step).player or rewards.any(step)) and not roles.player then
    error(what .. " is about a player, so the cast needs player = true", 0)
  end
  if step.remove == "player" then error(what .. " cannot remove a player", 0) end
  if rewards.any(step) then needs[#needs + 1] = "player" end
  local mark = { verb, step.who, step.spawn, step.go, step.move, step.gives, step.gold, step.xp, step.wait ~= nil }
  return { step = step, verb = verb, needs = needs, mark = digest(mark) }
end

---@param what string
---@param role any
local function check_role(what, role)
  if type(role) ~= "string" or not role:find("^%l[%l_]*$") then
    error(('%s needs each role to be a word in lower case, as in cast = { guard = "keep/guard" }'):format(what), 0)
  end
end

---Returns the roles of a scene: its cast, and those that its steps make.
---@param what string
---@param fields table
---@return table<string, boolean>
local function roles_of(what, fields)
  local roles, count = {}, 0
  for role, kind in pairs(fields.cast or NONE) do
    check_role(what, role)
    if kind ~= true and (type(kind) ~= "string" or role == "player") then
      error(("%s needs the role %s to be true, or for any but player, the id of a thing"):format(what, role), 0)
    end
    names.want(what, "thing", kind ~= true and kind or nil)
    roles[role], count = true, count + 1
  end
  for i, step in ipairs(fields.steps) do
    shape(("step %d of %s"):format(i, what), step, STEP)
    if step.as then
      check_role(what, step.as)
      if step.as == "player" or (fields.cast or NONE)[step.as] then
        error(("step %d of %s spawns %s, a role that is taken"):format(i, what, step.as), 0)
      end
      roles[step.as], count = true, count + 1
    end
  end
  if count > MOST_ROLES then error(("%s has more than %d roles"):format(what, MOST_ROLES), 0) end
  if fields.private and not roles.player then error(what .. " is private, so the cast needs player = true", 0) end
  return roles
end

---@param what string
---@param scene Scene
local function check_jumps(what, scene)
  local last_wait = 0
  for i, cue in ipairs(scene.steps) do
    local step, target = cue.step, scene.labels[cue.step.jump]
    if step.wait then last_wait = i end
    if step.jump and not target then
      local near = hint.near(step.jump, scene.labels)
      error(("step %d of %s jumps to %q, which is no label%s"):format(i, what, step.jump, near), 0)
    end
    if target and target <= i and last_wait < target and not step.times then
      error(("step %d of %s repeats for ever with no wait; add one, or times"):format(i, what), 0)
    end
  end
end

---@param name string
---@param fields table
---@return Scene
return function(name, fields)
  local what = ("the scene %q"):format(name)
  shape(what, fields, SCENE)
  names.check_list("the steps of " .. what, fields.steps, MOST_STEPS)
  names.check_range(what, fields, "patience", 1)
  conditions.check(what, fields)
  local roles = roles_of(what, fields)
  local scene = { name = name, fields = fields, steps = {}, optional = {}, labels = {} }
  for _, role in pairs(fields.optional or NONE) do
    if not roles[role] then error(("%s has no role %s to be optional"):format(what, tostring(role)), 0) end
    scene.optional[role] = true
  end
  for i, step in ipairs(fields.steps) do
    scene.steps[i] = cue_of(("step %d of %s"):format(i, what), step, roles)
    if scene.labels[step.label] then error(("%s has the label %q twice"):format(what, step.label), 0) end
    if step.label then scene.labels[step.label] = i end
  end
  check_jumps(what, scene)
  return scene
end
