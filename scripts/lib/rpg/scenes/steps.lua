-- Plays the steps of a scene, from one wait to the next.
local act = require("lib.util.act")
local audience = require("lib.rpg.story.audience")
local carry = require("lib.util.carry")
local conditions = require("lib.rpg.story.conditions")
local directions = require("lib.util.directions")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local lines = require("lib.rpg.story.lines")
local rewards = require("lib.rpg.story.rewards")
local room_of = require("lib.util.room_of")
local runs = require("lib.rpg.scenes.runs")
local ways = require("lib.rpg.story.ways")

local later = language.later

local MOST_IN_A_STRETCH = 1000
local WALKING = { doors = "locked", hidden = true }

---@param run Run
---@param problem string
local function warn(run, problem)
  mud.warn(("step %d of the scene %q %s"):format(run.at - 1, run.name, problem))
end

---@param run Run
---@return Entity? the only one who is shown the scene's words
local function reader_of(run)
  return run.host.is_player and run.host or nil
end

---What each verb does. One that returns false could not be done yet.
---@type table<string, fun(step: table, run: Run, who: Entity, hurried: boolean): false?>
local VERBS = {}

function VERBS.say(step, run, who)
  local words, reader = lines.words(step.say, run.cast), reader_of(run)
  if reader then reader:send(act.text(reader, later('$actor say[s], "$words"'), who, words)) else who:say(words) end
end

function VERBS.act(step, run)
  lines.act(run.room, step.act, run.cast, step.to and run.cast[step.to] or reader_of(run))
end

function VERBS.command(step, run, who)
  if not who:perform(step.command) then warn(run, ("has the command %q, which nothing takes"):format(step.command)) end
end

function VERBS.attack(step, run, who, hurried)
  if hurried then return end
  local victim = run.cast[step.attack]
  local refusal = fight.refusal(who, victim)
  if refusal then warn(run, "cannot start its fight: " .. refusal) else fight.start(who, victim) end
end

function VERBS.go(step, run, who)
  if not (directions.destination(who.location, step.go) or run.held_since) then
    warn(run, ("goes %s from %s, where there is no exit"):format(step.go, tostring(who.location)))
  end
  if not (who.location and ways.take(who, step.go, WALKING)) then return false end
end

function VERBS.move(step, _, who)
  carry.move(who, audience.own_room(who, step.move) or step.move)
end

function VERBS.door(step, _, who)
  ways.set_door(who, room_of(who), step.door, step.state)
end

function VERBS.spawn(step, run)
  if carry.cluttered(run.room) then return false end
  local thing = mud.get(mud.spawn(step.spawn, run.room))
  if not thing then return end
  run.extras[thing] = true
  if step.as then
    run.roles[step.as] = "on"
    runs.bind(run, step.as, thing)
  end
  if step.keep then
    run.extras[thing] = nil
  else
    thing.scenes_extra = { name = run.name } -- being a table, it also keeps a stack apart from players' own
  end
end

function VERBS.remove(step, run)
  run.cast[step.remove]:destroy()
end

function VERBS.run(step, run)
  if step.run(run.cast, run.room) == false then runs.finish(run, "stopped") end
end

function VERBS.stop(_, run)
  runs.finish(run, "stopped")
end

function VERBS.jump(step, run, _, hurried)
  local key, target = tostring(run.at - 1), runs.scenes[run.name].labels[step.jump]
  if hurried and target < run.at then return end
  local taken = run.loops[key] or 0
  if taken < (step.times or math.huge) then
    run.at, run.loops[key] = target, step.times and taken + 1
  else
    run.loops[key] = nil -- so that a loop around this one starts it afresh
  end
end

---@param cue Cue
---@param run Run
---@return boolean
local function applies(cue, run)
  for _, role in ipairs(cue.needs) do
    if not runs.has(run, role) then return false end
  end
  return conditions.hold(cue.step, run.cast.player, run.cast, run.room)
end

---Plays one step, and reports whether it could be done. Those whom it sends away have not walked out on the scene.
---@param cue Cue
---@param run Run
---@param hurried boolean
---@return boolean
local function play(cue, run, hurried)
  local step, present = cue.step, {}
  for role in pairs(run.roles) do
    present[role] = runs.has(run, role)
  end
  local who, host = step.who and run.cast[step.who], run.host
  if cue.verb and VERBS[cue.verb](step, run, who, hurried) == false then return false end
  if not mud.get(host) then return true end
  if rewards.any(step) and run.cast.player then rewards.grant(step, run.cast.player, run.room) end
  if step.lead then run.room = room_of(mud.get(who)) or run.room end
  for role, was_present in pairs(present) do
    if was_present then run.roles[role] = room_of(run.cast[role]) == run.room and "on" or "off" end
  end
  return true
end

---Plays steps up to a wait or the end. In a hurry, nothing waits and nothing repeats.
---@param run Run
---@param hurried boolean
---@return number|"done"|"blocked"|nil outcome the seconds to wait, or nil if a step has ended the scene
return function(run, hurried)
  local steps, host = runs.scenes[run.name].steps, run.host
  for _ = 1, MOST_IN_A_STRETCH do
    local at = run.at
    local cue = steps[at]
    if not cue then return "done" end
    run.at = at + 1
    if applies(cue, run) then
      local done = play(cue, run, hurried)
      if not mud.get(host) or run.ending or not run.room then return nil end
      if not (done or hurried) then
        run.at = at
        return "blocked"
      end
      run.held_since = nil
      if not hurried and (cue.step.wait or cue.step.lead) then return cue.step.wait or 0 end
    end
  end
  error(("the scene %q has played %d steps with no wait"):format(run.name, MOST_IN_A_STRETCH), 0)
end
