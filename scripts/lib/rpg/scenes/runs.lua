-- The stored state of the scenes that are playing, and how one ends.
--
-- A run is kept by name in the field scenes_playing of its host: its room, or for a private scene its player.
-- Each of the cast that it holds has the host and the name in scenes_part.
local carry = require("lib.util.carry")
local conditions = require("lib.rpg.story.conditions")
local fight = require("lib.util.fight")
local room_of = require("lib.util.room_of")
local signal = require("lib.util.signal")

local runs = {}

local PATIENCE = 300
local NONE = {}

---@class Run
---@field name string
---@field host Entity
---@field room Entity?
---@field player Entity? for whom it was started
---@field cast table<string, Entity>
---@field roles table<string, "on"|"off"> for each role that was filled, whether the scene has sent it away
---@field extras table<Entity, boolean> what it has made, and takes away at the end
---@field at integer the next step
---@field due number
---@field past string the marks of the steps before that one
---@field loops table<string, integer> by the number of a jump, how often it has been taken
---@field acting boolean? it is in the middle of a stretch
---@field review boolean? something has happened that it must look at now
---@field ending string? why it is to end, once the step in hand is over
---@field held_since number?
---@field left_at number? when the last watcher went
---@field leading boolean? it has gone ahead of its watchers

---@type table<string, Scene>
runs.scenes = {}

---@param host Entity?
---@param name string
---@return Run?
function runs.get(host, name)
  return mud.get(host) and host.scenes_playing and host.scenes_playing[name] or nil
end

---@param host Entity
---@return Run[]
function runs.all(host)
  local all = {}
  for _, run in pairs(mud.get(host) and host.scenes_playing or NONE) do
    all[#all + 1] = run
  end
  return all
end

---Returns the run that someone was cast in, and their role.
---@param who Entity
---@return Run?
---@return string? role
function runs.of(who)
  local part = who.scenes_part
  local run = part and runs.get(part.host, part.name)
  if run and run.cast[part.role] == who then return run, part.role end
  return nil
end

---Gives someone a role. A private scene holds only its player and what it has made, as many may play at once.
---@param run Run
---@param role string
---@param who Entity
function runs.bind(run, role, who)
  run.cast[role], run.roles[role] = who, run.roles[role] or "on"
  if run.host.is_room or who == run.host or run.extras[who] then
    who.scenes_part = { host = run.host, name = run.name, role = role }
  end
end

---Reports whether whoever has a role is there to play it.
---@param run Run
---@param role string
---@return boolean
function runs.has(run, role)
  local who = run.cast[role]
  if not who or who.is_player and not who.session then return false end
  return run.roles[role] == "off" or room_of(who) == run.room
end

---@param run Run
---@return boolean
function runs.watched(run)
  local host = run.host
  if host.is_room then return host:player_count() > 0 end
  return host.session ~= nil and host.location == run.room
end

---@param run Run
---@param since number?
---@return boolean
function runs.out_of_patience(run, since)
  local scene = runs.scenes[run.name]
  return since ~= nil and mud.now() - since >= (scene and scene.fields.patience or PATIENCE)
end

---Returns the marks of the steps before one.
---@param scene Scene
---@param at integer
---@return string
function runs.past(scene, at)
  local marks = {}
  for i = 1, math.min(at - 1, #scene.steps) do
    marks[i] = scene.steps[i].mark
  end
  return table.concat(marks)
end

---Returns why a run cannot go on at all, or nil.
---@param run Run
---@return string?
function runs.trouble(run)
  local scene = runs.scenes[run.name]
  if not scene then return "removed" end
  if run.ending then return run.ending end
  if runs.past(scene, run.at) ~= run.past then return "edited" end
  if not run.room then return "left" end
  for role, state in pairs(run.roles) do
    if state == "on" and not scene.optional[role] and room_of(run.cast[role]) ~= run.room then
      return "left"
    end
  end
  return runs.out_of_patience(run, run.left_at) and "unwatched" or nil
end

---Returns why a run must wait, as the outcome that it has if that goes on too long; or nil.
---@param run Run
---@return string?
function runs.hindrance(run)
  local scene = runs.scenes[run.name]
  for role, who in pairs(run.cast) do
    if who.is_player and not who.session and not scene.optional[role] then return "left" end
    if scene.fields.fights ~= "ignore" and runs.has(run, role) and fight.foe(who) then return "fight" end
  end
  return nil
end

---Sets a host's timers afresh: for each run that is watched, one to play it, and one in case that fails.
---@param host Entity?
function runs.arm(host)
  if not mud.get(host) then return end
  host:cancel("scenes_play")
  host:cancel("scenes_fail")
  for _, run in ipairs(runs.all(host)) do
    if run.review or runs.watched(run) then
      local delay = run.review and 0 or math.max(0, run.due - mud.now())
      host:after(delay, "scenes_play", run.name)
      host:after(delay + 1, "scenes_fail", run.name)
    end
  end
end

---Takes a run from its host.
---@param run Run
function runs.unhost(run)
  local host = run.host
  host.scenes_playing[run.name] = nil
  if not next(host.scenes_playing) then host:reset("scenes_playing") end
  runs.arm(host)
end

---The flag that says that a player has had a scene.
---@param name string
---@return string
function runs.flag(name)
  return "scene " .. name
end

---@param name string
---@param outcome string
---@param cast table<string, Entity>
---@param room Entity?
local function announce(name, outcome, cast, room)
  local scene = runs.scenes[name]
  if scene and scene.fields.ended then scene.fields.ended(cast, room, outcome) end
  signal.emit("scene_ended", name, outcome, cast, room)
end

---Destroys what a scene has made, unless it is in use. If a player has put things in it, it is emptied first.
---@param extra Entity
local function take_away(extra)
  local room, filled = extra.location, extra.scenes_extra.filled
  extra:reset("scenes_extra")
  if extra.combat_dying or fight.foe(extra) or runs.of(extra) or not (room and room.is_room) then return end
  for _, thing in ipairs(filled and extra:things() or NONE) do
    carry.move(thing, room)
  end
  extra:destroy()
end

---Ends a run: frees its cast, tells the game, and takes away what it made.
---@param run Run
---@param outcome string
function runs.finish(run, outcome)
  if run.acting then
    run.ending = run.ending or outcome
    return
  end
  local name, room, scene, cast, extras = run.name, run.room, runs.scenes[run.name], {}, {}
  for role, who in pairs(run.cast) do
    local part = who.scenes_part
    if part and part.host == run.host and part.name == name then who:reset("scenes_part") end
    cast[role] = who
  end
  for extra in pairs(run.extras) do
    extras[#extras + 1] = extra
  end
  if outcome == "done" and scene.fields.once and run.player then
    conditions.remember(run.player, runs.flag(name), true)
  end
  runs.unhost(run)
  if outcome == "failed" then
    -- The listeners may be what failed, and the cast must be freed all the same.
    pcall(announce, name, outcome, cast, room)
  else
    announce(name, outcome, cast, room)
  end
  for _, extra in ipairs(extras) do
    if mud.get(extra) and extra.scenes_extra then take_away(extra) end
  end
end

return runs
