-- Runs triggers, in any language: a list of steps, and a counter that is stored when one waits.
--
-- A waiting trigger is one timer on its owner, whose argument holds the counter and the variables.
local catalog = require(".catalog")
local world = require(".world")

local machine = {}

---@class Run
---@field trigger Trigger
---@field owner Entity
---@field at integer the step
---@field variables table the language's to use; they are kept over a wait
---@field context string? the language's to use; it is kept over a wait
---@field passes integer through loops, in all
---@field result number? what it answers to its event
---@field unwatched integer how many triggers in a row, down to this one, have waited with no player near
---@field idle boolean? it has waited with no player near
---@field event string? until it first waits
---@field outer Run? the run whose step fired this one
---@field depth integer how many triggers led to it, with no wait between
---@field called boolean? another trigger ran it, and its owner need not have it
---@field shown table<Entity, boolean> those whom a teleport has just shown a room
---@field pause number? seconds to wait after this step

---Of a crowd of things with triggers, only so many answer one event.
machine.MOST_ANSWERING = 20

local MOST_NESTED, MOST_PASSES, MOST_UNWATCHED = 10, 100, 2
-- What triggers may do in one go, in steps. Past it they go on in a moment, in a new transaction.
local MOST_WORK, MOMENT = 1500, 0.1
-- If a trigger's timer has failed, it counts as waiting for only so long after it was due.
local GRACE_SECONDS = 5
local NONE = {}

-- A task that reaches a limit cannot tidy these locals. It does roll the store back, which shows that they are stale.
local store = mud.store("lib/triggers")
---@type Run?
local innermost
local work = 0

---@return Run?
local function current()
  if innermost and mud.now() - (store:get("running since") or 0) > 1 then innermost = nil end
  return innermost
end

---@param run Run
---@return string
local function place_of(run)
  local trigger = run.trigger
  return ("%s: %s, line %d"):format(trigger.place, trigger.id, (trigger.steps[run.at] or NONE).line or 0)
end

---Tells the builders that the present step could not be done, once for each load. The trigger goes on.
---@param run Run
---@param problem string
function machine.fault(run, problem)
  local step = run.trigger.steps[run.at]
  if step.faulted then return end
  step.faulted = true
  mud.warn(place_of(run) .. ": " .. problem:sub(1, 200))
end

---Counts work that is worth so many plain steps.
---@param steps number
function machine.spend(steps)
  work = work + steps
end

---Reports whether one step has done so much that it must leave the rest of a crowd alone.
---@return boolean
function machine.exhausted()
  return work > 2 * MOST_WORK
end

---@param owner Entity
---@param id string
---@param due number?
local function set_waiting(owner, id, due)
  local waiting = owner.trigger_waiting
  if due and not waiting then
    owner.trigger_waiting = { [id] = due }
  elseif waiting then
    waiting[id] = due
    if not next(waiting) then owner.trigger_waiting = nil end
  end
end

---@param owner Entity
---@param id string
---@return boolean
function machine.attached(owner, id)
  for _, attached in ipairs(owner.triggers or NONE) do
    if attached == id then return true end
  end
  return false
end

---@param run Run
---@param seconds number
local function suspend(run, seconds)
  local id, due = run.trigger.id, mud.now() + seconds
  if not (run.called or machine.attached(run.owner, id)) then return end
  set_waiting(run.owner, id, due)
  run.owner:after(seconds, "trigger_resume", {
    id = id, due = due, version = catalog.version(run.trigger), at = run.at, variables = run.variables,
    context = run.context, passes = run.passes, unwatched = run.unwatched, idle = run.idle, called = run.called,
    -- So that two triggers which answer each other afterwards cannot go on for ever.
    depth = run.pause and 0 or run.depth,
  })
end

---@param run Run
local function take_steps(run)
  local steps = run.trigger.steps
  while steps[run.at] and mud.get(run.owner) do
    if run.pause or work > MOST_WORK then return suspend(run, run.pause or MOMENT) end
    local step = steps[run.at]
    work = work + 1
    run.at = step.act(run, step) or run.at + 1
  end
  -- A wait on the last line keeps a trigger from running again so soon.
  if run.pause and mud.get(run.owner) then suspend(run, run.pause) end
end

---@param run Run
local function execute(run)
  local trigger, outer = run.trigger, current()
  trigger.steps = trigger.steps or trigger.language.compile(trigger.script)
  if not outer then
    work = 0
    store:set("running since", mud.now())
  end
  run.outer, run.shown, innermost = outer, {}, run
  local done, problem = pcall(take_steps, run)
  innermost = outer
  if not done then error(place_of(run) .. ": " .. tostring(problem), 0) end
  if not outer then store:set("running since", nil) end
end

---Returns where a loop goes at the end of a pass: back to its body, out of it, or past the end of the script.
---@param run Run
---@param body integer
---@param waits boolean whether the body has a wait
---@return integer?
function machine.again(run, body, waits)
  run.passes = run.passes + 1
  if run.passes >= MOST_PASSES then
    machine.fault(run, "it has been round its loops " .. MOST_PASSES .. " times, and was stopped")
    return math.huge
  end
  return not (waits and run.idle) and body or nil
end

---@param owner Entity
---@param trigger Trigger
---@return boolean
local function busy(owner, trigger)
  local due = owner.trigger_waiting and owner.trigger_waiting[trigger.id]
  if due and mud.now() <= due + GRACE_SECONDS then return true end
  local run = current()
  if run and (run.depth + 1 >= MOST_NESTED or run.unwatched >= MOST_UNWATCHED) then return true end
  while run and not (run.owner == owner and run.trigger == trigger) do
    run = run.outer
  end
  return run ~= nil
end

---@param owner Entity
---@param event string
---@return boolean
function machine.has(owner, event)
  for _, id in ipairs(owner.triggers or NONE) do
    local trigger = catalog.trigger(id)
    if trigger and trigger.events[event] then return true end
  end
  return false
end

---Returns those in a place that have a trigger for an event.
---@param place Entity
---@param event string
---@param except Entity?
---@return Entity[]
function machine.listeners(place, event, except)
  local found, all = NONE, world.with_triggers(place)
  work = work + #all / 6
  for _, one in ipairs(all) do
    if one ~= except and machine.has(one, event) then
      found = found == NONE and {} or found
      found[#found + 1] = one
    end
  end
  return found
end

---@param trigger Trigger
---@param owner Entity
---@param event string
---@param facts table
---@return Run
local function new_run(trigger, owner, event, facts)
  local outer = current()
  return {
    trigger = trigger, owner = owner, at = 1, variables = trigger.language.variables(facts, owner, trigger), passes = 0,
    event = event, unwatched = outer and outer.unwatched or 0, depth = outer and outer.depth + 1 or 0,
  }
end

---@class Firing
---@field later boolean? it starts in a transaction of its own, so it gives no answer
---@field each (fun(result: number): boolean)? told each answer; true goes on to the owner's next trigger

---Runs the first of an owner's triggers that suits an event and is not running. Returns its answer, or nil if none ran.
---@param owner Entity
---@param event string
---@param facts table
---@param how Firing?
---@return number?
function machine.fire(owner, event, facts, how)
  if not (mud.get(owner) and machine.has(owner, event)) then return nil end
  -- Its load trigger comes before any other.
  if owner.trigger_fresh then owner:trigger_load() end
  how = how or NONE
  local result
  for _, id in ipairs(mud.get(owner) and { unpack(owner.triggers or NONE) } or NONE) do
    local trigger = catalog.trigger(id)
    local manner = trigger and trigger.events[event]
    if manner and not busy(owner, trigger) and trigger.language.suits(trigger, owner, event, facts) then
      local run, goes_on = new_run(trigger, owner, event, facts), false
      if how.later then
        suspend(run, 0)
      else
        execute(run)
        result = run.result or manner.answer or facts.usual or 1
        goes_on = how.each and how.each(result)
      end
      if manner.goes_on ~= nil then goes_on = manner.goes_on end
      if not (goes_on and mud.get(owner)) then break end
    end
  end
  return result
end

---Runs a trigger for an owner that need not have it, unless it is running.
---@param owner Entity
---@param trigger Trigger
---@param facts table
function machine.call(owner, trigger, facts)
  if busy(owner, trigger) then return end
  local run = new_run(trigger, owner, "call", facts)
  run.called = true
  execute(run)
end

---Takes a trigger from its owner, and ends any wait.
---@param owner Entity
---@param id string? or nil for all
function machine.detach(owner, id)
  local kept = {}
  for _, attached in ipairs(owner.triggers or NONE) do
    if id and attached ~= id then kept[#kept + 1] = attached else set_waiting(owner, attached, nil) end
  end
  owner.triggers = kept[1] and kept or nil
  if not owner.trigger_waiting then owner:cancel("trigger_resume") end
end

local function resume(owner, saved)
  if (owner.trigger_waiting or NONE)[saved.id] ~= saved.due then return end
  set_waiting(owner, saved.id, nil)
  local trigger = (saved.called or machine.attached(owner, saved.id)) and catalog.trigger(saved.id)
  if not trigger or catalog.version(trigger) ~= saved.version then return end
  local variables, idle = {}, not world.watched(owner)
  for name, value in pairs(saved.variables) do
    variables[name] = value
  end
  execute({
    trigger = trigger, owner = owner, at = saved.at, variables = variables, context = saved.context,
    passes = saved.passes, idle = idle, unwatched = idle and saved.unwatched + (saved.idle and 0 or 1) or 0,
    called = saved.called, depth = saved.depth or 0,
  })
end

local function load(owner)
  if not owner.trigger_fresh then return end
  owner.trigger_fresh = nil
  machine.fire(owner, "load", NONE)
end

mud.extend("mud/room", { trigger_resume = resume })
mud.extend("mud/thing", { trigger_resume = resume, trigger_load = load })

return machine
