-- Keeps scenes going from their timers, and deals with what happens to their casts and their watchers.
local audience = require("lib.rpg.story.audience")
local play_steps = require("lib.rpg.scenes.steps")
local rules = require("lib.util.rules")
local runs = require("lib.rpg.scenes.runs")
local signal = require("lib.util.signal")

local stage = {}

local RETRY_SECONDS, EARLY, ON_TIME = 1, 0.002, 0.05

---Has a run look at how things stand, in a transaction of its own.
---@param run Run
function stage.review(run)
  if run.acting then return end
  run.review = true
  runs.arm(run.host)
end

---Notes that a run has no watcher, unless that is known.
---@param run Run
local function desert(run)
  run.left_at = run.left_at or mud.now()
  stage.review(run)
end

---Has a run try again soon, or ends it if it has been held up too long.
---@param run Run
---@param outcome string
local function hold(run, outcome)
  run.held_since, run.due = run.held_since or mud.now(), mud.now() + RETRY_SECONDS
  local stops = outcome == "fight" and runs.scenes[run.name].fields.fights == "stop"
  if stops or runs.out_of_patience(run, run.held_since) then runs.finish(run, outcome) end
end

---Moves a run to the room that it has been led to, and returns it; or ends it, if it is playing there already.
---@param run Run
---@return Run?
local function rehost(run)
  local room, name = run.room, run.name
  if runs.get(room, name) then return runs.finish(run, "blocked") end
  runs.unhost(run)
  room.scenes_playing = room.scenes_playing or {}
  room.scenes_playing[name] = run
  run = room.scenes_playing[name]
  run.host = room
  for role, who in pairs(run.cast) do
    if runs.has(run, role) then runs.bind(run, role, who) end
  end
  return run
end

---@param run Run
---@param hurried boolean
local function play_stretch(run, hurried)
  local host, room = run.host, run.room
  run.acting = true
  local outcome = play_steps(run, hurried)
  if not mud.get(host) then return end
  run.acting, run.past = nil, runs.past(runs.scenes[run.name], run.at)
  if not outcome or outcome == "done" then return runs.finish(run, run.ending or outcome or "left") end
  if outcome == "blocked" then return hold(run, outcome) end
  -- Waits add up exactly, but time lost to a stall or a restart is not made up.
  run.due = (mud.now() - run.due < ON_TIME and run.due or mud.now()) + outcome
  local led = run.room ~= room
  if led and host.is_room then run = rehost(run) end
  if not run then return end
  if not runs.watched(run) then run.left_at, run.leading, run.review = mud.now(), led, true end
  runs.arm(run.host)
end

---@param run Run
local function tend(run)
  run.review = nil
  local trouble = runs.trouble(run)
  if trouble then return runs.finish(run, trouble) end
  local fields = runs.scenes[run.name].fields
  if not runs.watched(run) then
    -- After a restart nobody has walked out, so it waits for them whatever its kind.
    local unwatched = run.left_at and not run.leading and fields.unwatched
    if unwatched == "stop" then runs.finish(run, "unwatched") end
    if unwatched == "finish" then play_stretch(run, true) end
    return
  end
  if run.left_at then run.due, run.left_at, run.leading = run.due + mud.now() - run.left_at, nil, nil end
  local hindrance, early = runs.hindrance(run), run.due > mud.now() + EARLY
  if hindrance == "fight" and fields.fights == "stop" or hindrance and not early then return hold(run, hindrance) end
  if not early then play_stretch(run, false) end
end

for _, kind in ipairs({ mud.extend("mud/room"), mud.extend("mud/player") }) do
  ---@param name string
  function kind:scenes_play(name)
    local run = runs.get(self, name)
    if run then tend(run) end
    runs.arm(self)
  end

  ---This fires only if scenes_play failed, as that would have cancelled it.
  ---@param name string
  function kind:scenes_fail(name)
    local run = runs.get(self, name)
    if run then runs.finish(run, "failed") end
  end
end

audience.on_arrival(function(player, room)
  for _, run in ipairs(runs.all(player)) do
    if player.location == run.room then stage.review(run) else desert(run) end
  end
  for _, run in ipairs(room:player_count() <= 1 and runs.all(room) or {}) do
    stage.review(run)
  end
end)

audience.on_empty(function(room, reason)
  for _, run in ipairs(runs.all(room)) do
    if reason == "shutdown" then stage.review(run) else desert(run) end
  end
end)

---Ends the scene that someone is in, unless it can do without them.
---@param who Entity
---@param outcome string
local function lose(who, outcome)
  local run, role = runs.of(who)
  local scene = run and runs.scenes[run.name]
  if run and not run.acting and not (scene and scene.optional[role]) then runs.finish(run, outcome) end
end

---@param who Entity
local function review_scene_of(who)
  local run = who.scenes_part and runs.of(who)
  if run then stage.review(run) end
end

mud.on("move", review_scene_of)

rules.after("attack", function(action)
  review_scene_of(action.actor)
  review_scene_of(action.target)
end)

-- What has been picked up is the player's, even if they put it down again.
rules.after("get", function(action)
  local thing = mud.get(action.thing)
  if not thing then return end
  if thing.scenes_extra then thing:reset("scenes_extra") end
  if thing.scenes_part and not runs.of(thing) then thing:reset("scenes_part") end -- it was cut from a stack
end)

rules.after("put", function(action)
  local extra = mud.get(action.target) and action.target.scenes_extra
  if extra then extra.filled = true end
end)

signal.on("killed", function(victim) lose(victim, "died") end)

mud.on("part", function(player, reason)
  if reason ~= "shutdown" then lose(player, "left") end
  for _, run in ipairs(runs.all(player)) do
    if player.guest then
      runs.finish(run, "left")
    elseif reason ~= "shutdown" then
      desert(run)
    end
  end
end)

signal.on("occupied", function(creature)
  local run, role = runs.of(creature)
  return run ~= nil and not run.acting and runs.has(run, role) and not runs.out_of_patience(run, run.left_at)
end)

return stage
