-- Scenes: steps and waits for a cast to play, which carry on after a restart.
local audience = require("lib.rpg.story.audience")
local conditions = require("lib.rpg.story.conditions")
local hint = require("lib.util.hint")
local names = require("lib.rpg.story.names")
local room_of = require("lib.util.room_of")
local runs = require("lib.rpg.scenes.runs")
local script = require("lib.rpg.scenes.script")
local signal = require("lib.util.signal")
local stage = require("lib.rpg.scenes.stage")
local text = require("lib.util.text")

local scenes = {}

local MOST_AT_ONCE, MOST_SEARCHED = 10, 1000
local NONE = {}

---Returns a run, unless it turns out to be over. One that nobody watches ends only when someone asks.
---@param run Run?
---@return Run?
local function living(run)
  local trouble = run and not run.acting and runs.trouble(run)
  if trouble then return runs.finish(run, trouble) end
  return run
end

---Returns the run that has a hold on someone.
---@param who Entity
---@return Run?
local function holding(who)
  local run, role = runs.of(who)
  return living(run) and runs.has(run, role) and run or nil
end

---Returns something of a kind in a room that has no role yet, and one that is free if there is any.
---@param room Entity
---@param id string
---@param taken table<Entity, boolean>
---@param first Entity? the one to prefer
---@return Entity?
local function audition(room, id, taken, first)
  if first and not taken[first] and first:is_a(id) then return first end
  local things, busy = room:things(), nil
  for i = 1, math.min(#things, MOST_SEARCHED) do
    local thing = mud.get(things[i])
    if thing and not taken[thing] and thing:is_a(id) then
      if not holding(thing) then return mud.get(thing) end
      busy = thing
    end
  end
  return busy
end

---Returns who would play each role, or nil and why the scene cannot start.
---@param scene Scene
---@param room Entity
---@param offered table<string, Entity>
---@return table<string, Entity>?
---@return string? reason
local function casting(scene, room, offered)
  local fields, player, cast, taken = scene.fields, offered.player, {}, {}
  local host = fields.private and player or room
  for _, run in ipairs(runs.all(host)) do
    living(run)
  end
  if runs.get(host, scene.name) then return nil, "playing" end
  if #runs.all(host) >= MOST_AT_ONCE then return nil, "busy" end
  if fields.once and player and conditions.remembers(player, runs.flag(scene.name)) then return nil, "seen" end
  if not conditions.hold(fields, player, player, room) then return nil, "unmet" end
  for role in pairs(fields.cast or NONE) do
    if offered[role] then taken[offered[role]] = true end
  end
  for _, role in ipairs(text.sorted_keys(fields.cast)) do
    local kind = fields.cast[role]
    local who = offered[role] or kind ~= true and audition(room, kind, taken, offered.creature)
    local reason = not (who and room_of(mud.get(who)) == room) and "missing"
      or (host == room or who == player) and holding(who) and "busy"
    if reason and (not scene.optional[role] or fields.private and role == "player") then return nil, reason end
    if not reason then cast[role], taken[who] = who, true end
  end
  return cast
end

---@param scene Scene
---@param room Entity
---@param offered table<string, Entity>
---@return boolean
---@return string? reason
local function begin(scene, room, offered)
  local cast, reason = casting(scene, room, offered)
  if not cast then return false, reason end
  local name, player = scene.name, offered.player
  local host = scene.fields.private and player or room
  host.scenes_playing = host.scenes_playing or {}
  host.scenes_playing[name] = {
    name = name, host = host, room = room, player = player, cast = {}, roles = {}, extras = {}, loops = {},
    at = 1, due = mud.now(), past = "",
  }
  local run = host.scenes_playing[name]
  for role, who in pairs(cast) do
    runs.bind(run, role, who)
  end
  if scene.fields.once == true and player then conditions.remember(player, runs.flag(name), true) end
  if not runs.watched(run) then run.left_at = mud.now() end
  stage.review(run)
  return true
end

---@param name string
---@param fields table
function scenes.define(name, fields)
  if type(name) ~= "string" then error("scenes.define takes a name, and a table", 2) end
  if runs.scenes[name] then error(("the scene %q is defined twice"):format(name), 2) end
  local scene = script(name, fields)
  runs.scenes[name] = scene
  names.scenes[name] = function(offered, room, trial)
    for role, kind in pairs(fields.cast or NONE) do
      if kind == true and not (offered[role] or scene.optional[role]) then
        mud.warn(("the scene %q cannot start in %s, as only a script can fill the role %s"):format(name, room.id, role))
      end
    end
    if trial then return casting(scene, room, offered) ~= nil end
    return (begin(scene, room, offered))
  end
end

---@param name any
---@return Scene
local function scene_named(name)
  return runs.scenes[name] or error(("there is no scene %q%s"):format(tostring(name), hint.near(name, runs.scenes)), 0)
end

---@param caller string
---@param where any
---@return Entity
local function entity_for(caller, where)
  return (type(where) == "string" or type(where) == "userdata") and mud.get(where)
    or error(("%s needs a room, its id or something in one, not %s"):format(caller, tostring(where)), 0)
end

---Starts a scene, whose first steps are played as soon as this task is over.
---@param name string
---@param where Entity|string a room, or something in one. A player there is the scene's player.
---@param cast table<string, Entity>? by role
---@return boolean
---@return "playing"|"busy"|"missing"|"seen"|"unmet"|nil reason
function scenes.start(name, where, cast)
  local scene, place = scene_named(name), entity_for("scenes.start", where)
  local roles = scene.fields.cast or NONE
  local offered = { player = place.is_player and place or nil, creature = place.creature and place or nil }
  for role, who in pairs(cast or NONE) do
    if not (roles[role] or role == "player") then
      error(("the scene %q has no role %q%s"):format(name, tostring(role), hint.near(role, roles)), 2)
    end
    if type(who) ~= "userdata" or role == "player" and not who.is_player then
      error(("%s cannot play the role %s"):format(tostring(who), role), 2)
    end
    offered[role] = who
  end
  for role, kind in pairs(roles) do
    if kind == true and not (offered[role] or scene.optional[role]) then
      error(("the scene %q needs someone for the role %s"):format(name, role), 2)
    end
  end
  local room = room_of(place)
  if not room then return false, "missing" end
  return begin(scene, room, offered)
end

---Returns the runs in a room, or those that someone is in.
---@param caller string
---@param where Entity|string
---@param name string?
---@return Run[]
local function runs_at(caller, where, name)
  local place, found = entity_for(caller, where), {}
  if name then scene_named(name) end
  local all, part = runs.all(place), runs.of(place)
  if part and part.host ~= place then all[#all + 1] = part end
  for _, run in ipairs(all) do
    if run.name == (name or run.name) and living(run) then found[#found + 1] = run end
  end
  return found
end

---Returns the name of a scene that is playing in a room, or that someone is in; or nil.
---@param where Entity|string
---@param name string? the only one to look for
---@return string?
function scenes.playing(where, name)
  local run = runs_at("scenes.playing", where, name)[1]
  return run and run.name
end

---Stops the scenes in a room, or those that someone is in, and reports whether there were any.
---@param where Entity|string
---@param name string? the only one to stop
---@return boolean
function scenes.stop(where, name)
  local found = runs_at("scenes.stop", where, name)
  for _, run in ipairs(found) do
    if runs.get(run.host, run.name) then runs.finish(run, "stopped") end
  end
  return found[1] ~= nil
end

-- Logging in is not coming in, so only a move counts. The scene waits until the area has reset.
mud.on("move", function(who, _, to)
  if who.is_player and who.session then who.session.scenes_entered = to end
end)

signal.on("arrived", function(player, room)
  local session = player.session
  if not session or session.scenes_entered ~= room or player.location ~= room or not room.is_room then return end
  session.scenes_entered = nil
  local owners = room:things_with("scene", MOST_AT_ONCE) or {}
  if room.scene then table.insert(owners, 1, room) end
  for _, owner in ipairs(owners) do
    local start = names.scenes[owner.scene]
    if start and (not owner.creature or audience.heeds(owner)) then
      start({ player = player, creature = owner ~= room and owner or nil }, room)
    elseif not start then
      mud.warn(("%s has the scene %q, which is not defined%s")
        :format(owner.definition, tostring(owner.scene), hint.near(owner.scene, runs.scenes)))
    end
  end
end)

return scenes
