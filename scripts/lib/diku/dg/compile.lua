-- Turns a DG script into steps for the machine: one for each line that does something.
local machine = require("..triggers.machine")
local orders = require(".orders")
local statements = require(".statements")
local syntax = require(".syntax")
local text = require(".text")
local values = require(".values")

---@param run Run
---@param step Line|TriggerStep
---@return string
local function evaluate(run, step)
  step.expression = step.expression or syntax.expression(step.source)
  return values.evaluate(run, step.expression)
end

local function holds(run, step) return values.holds(evaluate(run, step)) end

local function go_on() end

---Leaves the block that a line is in. A stray "else" is passed over, and a stray "break" ends the script.
local function leave(_, step)
  return step.close and step.close + 1 or step.kind == "break" and math.huge or nil
end

local ACTS = { ["else"] = leave, ["elseif"] = leave, ["break"] = leave, ["end"] = go_on, case = go_on, default = go_on }

ACTS["if"] = function(run, step)
  local at = run.at
  while step and (step.kind == "if" or step.kind == "elseif") and not holds(run, step) do
    at = step.other
    step = run.trigger.steps[at]
  end
  return at + 1
end

ACTS["while"] = function(run, step)
  return not holds(run, step) and step.close + 1 or nil
end

function ACTS.done(run, step)
  local loop = run.trigger.steps[step.other or 0]
  return loop and holds(run, loop) and machine.again(run, step.other + 1, loop.waits) or nil
end

function ACTS.switch(run, step)
  local value = evaluate(run, step)
  for _, at in ipairs(step.cases) do
    local case = run.trigger.steps[at]
    if case.kind == "default" or case.source:find("^ ") and values.operate("==", value, case.source) == "1" then
      return at + 1
    end
  end
  return step.close + 1
end

function ACTS.command(run, step)
  step.template = step.template or syntax.template(step.source)
  local line = values.fill(run, step.template)
  if not mud.get(run.owner) then return nil end
  local word, rest = text.argument(line)
  local statement, problem = statements[word:lower()]
  if statement then problem = statement(run, rest) else problem = orders.run(run, line) end
  if problem then machine.fault(run, problem) end
  return run.halted and math.huge or nil
end

---@param script string
---@return TriggerStep[]
return function(script)
  local steps = syntax.lines(script)
  for _, step in ipairs(steps) do
    step.act = ACTS[step.kind]
  end
  return steps
end
