-- Actions that any number of modules can refuse, change or observe.
local hint = require("lib.util.hint")
local language = require("lib.util.language")

local T = language.text

local rules = {}

---@class Deed
---@field name string the action's
---@field actor Entity who does it
---@field [string] any

---@alias Rule fun(action: Deed): boolean?, string?
---@alias Stage "before"|"after"

---@type table<string, { passive: boolean?, before: Rule[], after: Rule[] }>
local actions = {}
---The rules for "any", which actions that are declared later get too.
local general = { before = {}, after = {} }

---By action, whether it has any rule. It lets a hot path skip making the action's table.
---@type table<string, boolean>
rules.watched = {}

---@param name string
---@param stage Stage
---@param rule Rule
local function attach(name, stage, rule)
  table.insert(actions[name][stage], rule)
  rules.watched[name] = true
end

---Declares an action, unless that is done. A passive one happens to someone, so rules for "any" leave it alone.
---@param name string
---@param options { passive: boolean? }?
function rules.action(name, options)
  if type(name) ~= "string" or not name:find("^%S+$") or name == "any" then
    error('an action\'s name is one word, other than "any"', 2)
  end
  if actions[name] then return end
  actions[name] = { passive = options and options.passive, before = {}, after = {} }
  for stage, list in pairs(actions[name].passive and {} or general) do
    for _, rule in ipairs(list) do
      attach(name, stage, rule)
    end
  end
end

---@param name string
local function complain(name)
  local names = {}
  for known in pairs(actions) do
    names[#names + 1] = known
  end
  table.sort(names)
  error(hint.unknown("action", name, actions, "first require the module that has it, or declare it with "
    .. "rules.action; there are " .. table.concat(names, ", ")), 0)
end

---@param stage Stage
---@param names string
---@param rule Rule
local function add(stage, names, rule)
  if type(names) ~= "string" or type(rule) ~= "function" then
    error(('rules.%s takes the name of an action and a function: rules.%s("get", function(action) ... end)')
      :format(stage, stage), 3)
  end
  for name in names:gmatch("%S+") do
    if name == "any" then
      table.insert(general[stage], rule)
      for known, action in pairs(actions) do
        if not action.passive then attach(known, stage, rule) end
      end
    elseif actions[name] then
      attach(name, stage, rule)
    else
      complain(name)
    end
  end
end

---Adds a rule that may change an action's fields, or refuse it with false and a reason.
---@param names string one or more actions, or "any"
---@param rule Rule
function rules.before(names, rule)
  add("before", names, rule)
end

---Adds a rule that is told when an action has been done.
---@param names string
---@param rule fun(action: Deed)
function rules.after(names, rule)
  add("after", names, rule)
end

---Asks the rules whether an action may go ahead.
---@param name string
---@param action Deed|table
---@return boolean allowed
---@return string? reason
function rules.allows(name, action)
  local list = (actions[name] or complain(name)).before
  action.name = name
  for i = 1, #list do
    local allowed, reason = list[i](action)
    if allowed == false or not allowed and type(reason) == "string" then return false, reason end
    if type(allowed) == "string" then
      error(("a rule for %q returned text; to refuse, return false, %q"):format(name, allowed:sub(1, 60)), 0)
    end
  end
  return true
end

---Does what allows does, and tells the actor of a refusal.
---@param name string
---@param action Deed|table
---@return boolean
function rules.permits(name, action)
  local allowed, reason = rules.allows(name, action)
  if not allowed then action.actor:send(reason or T("You can't do that.")) end
  return allowed
end

---Tells the rules that an action has been done.
---@param name string
---@param action Deed|table
function rules.done(name, action)
  local list = (actions[name] or complain(name)).after
  action.name = name
  for i = 1, #list do
    list[i](action)
  end
end

-- These are declared here, so that a rule for one still loads when its module is left out.
for name in ([[move get drop put give pay buy sell wear remove eat drink open close lock unlock say
  attack strike flee fill emote shout whisper]]):gmatch("%a+") do
  rules.action(name)
end
for name in ("receive hurt die earn see notice look"):gmatch("%a+") do
  rules.action(name, { passive = true })
end

return rules
