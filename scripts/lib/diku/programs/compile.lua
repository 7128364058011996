-- Turns a program into steps for the machine: one for each line that does something.
local checks = require(".checks")
local machine = require("..triggers.machine")
local manners = require(".manners")
local orders = require(".orders")
local syntax = require(".syntax")

local PAST_THE_END = math.huge

local ACTS = {
  ["else"] = function(run, step)
    -- A second "else" is passed over with its lines.
    local at
    while step and step.kind == "else" do
      at, step = step.other, run.trigger.steps[step.other]
    end
    return at
  end,
  endif = function() end,
  ["break"] = function() return PAST_THE_END end,
}

ACTS["if"] = function(run, step)
  local holds = false
  if step.dialect == "rom" and not run.owner.program_target then run.owner.program_target = mud.get(run.variables.n) end
  for _, check in ipairs(step.checks) do
    local answer, problem = checks.holds(run, check)
    if problem then machine.fault(run, problem) end
    -- SMAUG's programs count on this, as when "if ispc($r)" has no player to ask about.
    if answer == nil and step.dialect == "smaug" then return PAST_THE_END end
    if check.joint == "and" then holds = holds and answer else holds = holds or answer end
  end
  return not holds and step.other + 1 or nil
end

function ACTS.command(run, step)
  local problem = orders.run(run, step.source)
  if problem then machine.fault(run, problem) end
  local phase = run.trigger.events.phase
  if not (phase and phase.stepwise) then return nil end
  if run.idle then return PAST_THE_END end
  run.pause = run.pause or manners.PULSE_SECONDS
end

---@param script string
---@param dialect string
---@return TriggerStep[]
return function(script, dialect)
  local steps = syntax.lines(script)
  for _, step in ipairs(steps) do
    step.act, step.dialect = ACTS[step.kind], dialect
  end
  return steps
end
