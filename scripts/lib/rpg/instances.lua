-- Areas of which each group, or lone player, gets a copy of its own: instanced = true.
local claims = require("lib.rpg.instances.claims")
local copies = require("lib.rpg.instances.copies")
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local rooms = require("lib.util.rooms")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local upkeep = require("lib.rpg.instances.upkeep")

local T = language.text

local instances = {}

---Returns the room of that id as it is for someone or something: the copy that goes with where they are, if there
---is one, and else the room itself.
---@param near Entity
---@param id string|Entity
---@return Entity
function instances.room(near, id)
  local room = mud.get(id) or error(("instances.room names %s, which is no room"):format(tostring(id)), 2)
  while near and not near.is_room do
    near = near.location
  end
  local copy = copies.at(near)
  return copy and copies.is_template(room) and room.area == copies.area(copy) and copies.room(copy, room) or room
end

signal.on("counterpart", instances.room)

---Returns the players who are in the same copy as a room, or nil if it is in none.
---@param room Entity
---@return Player[]?
function instances.players(room)
  return room.instance_of and copies.players(room.instance_of) or nil
end

---Returns the room that a player gets in place of one that they are making for, or nil and a reason.
---@param player Player
---@param from Entity?
---@param to Entity
---@return Entity?
---@return string? reason
local function admit(player, from, to)
  local own, wanted = copies.at(from), to.instance_of
  if wanted and (wanted == own or player.role ~= "player") then return to end
  if not wanted and own and copies.area(own) == to.area then return copies.room(own, to) end
  upkeep.review(player)
  local copy, reason = claims.choose(player, to.area)
  if wanted and copy ~= wanted then return nil, T("That place is not open to you.") end
  if reason then return nil, reason end
  if not copy and #copies.all() >= mud.game().instance_limit then
    return nil, T("Too many others are in there just now. Try again later.")
  end
  local fresh = not copy
  copy = copy or copies.open(to, from, player)
  claims.stake(player, copy)
  if fresh then upkeep.review(player) end -- a later rule may yet keep them out
  return wanted and to or copies.room(copy, to)
end

---A creature stays on its own side of the boundary, unless it follows someone over it.
---@param step Deed
---@return boolean?
local function move_creature(step)
  local creature, to = step.actor, instances.room(step.from, step.to)
  local leader = creature.pet_owner or creature.follow_leader
  if leader and copies.is_template(to) then to = instances.room(leader, to) end
  if to.instance_of ~= step.from.instance_of or copies.is_template(to) ~= copies.is_template(step.from) then
    local visiting = creature.pet_owner or creature.instance_visitor
    if copies.is_template(to) or not (visiting or leader and not step.from.instance_of) then return false end
    creature.instance_visitor = to.instance_of ~= nil or nil
  end
  step.to = to
end

rules.before("move", function(step)
  local who, from, to = step.actor, step.from, mud.get(step.to)
  if not to or not (from.instance_of or to.instance_of or copies.is_template(to)) then return end
  if not who.is_player then return move_creature(step) end
  local building = who.role ~= "player" and copies.is_template(from)
  if building or not (to.instance_of or copies.is_template(to)) then return end
  local room, reason = admit(who, from, to)
  if not room then return false, reason end
  step.to = room
end)

---Opens the copy's side of the door that a player has come in by, as the door outside is not joined to it.
---@param room Entity
---@param from Entity?
local function open_behind(room, from)
  for _, direction in ipairs(from and room.doors and directions.of(room) or {}) do
    if directions.destination(room, direction) == from then signal.emit("reset_door", room, direction, "open", true) end
  end
end

---Sends a player who has been put in a template, or in another's copy, to where they belong.
---@param player Player
---@param from Entity?
---@return boolean moved
local function redirect(player, from)
  local to = player.location
  if copies.is_template(to) and player.role ~= "player" and not copies.at(from) then
    if not copies.is_template(from) then
      player:send(T("This is the original. To get a copy, walk in from outside."))
    end
    return false
  end
  local room, reason = admit(player, from, to)
  if not room then
    player:send(reason)
    room = from and not copies.is_template(from) and from or mud.get(rooms.start(player))
  end
  if not room or room == to or reason and copies.is_template(room) then return false end
  player:move(room)
  return true
end

mud.on("move", function(who, from, to)
  if not who.is_player then return end
  local left, entered = from and from.instance_of, to and to.instance_of
  if left and left == entered then return end
  if left then left.inside[who] = nil end
  local unchecked = entered and not claims.holds(who, entered) or copies.is_template(to)
  local redirected = unchecked and who.location == to and redirect(who, from)
  if entered and not redirected then
    entered.inside[who] = true
    open_behind(to, from)
  end
  if left or entered then upkeep.review(who) end
end)

signal.on("joined", function(player)
  if player.instance_moved_out then
    player:send(T("The place where you were has closed, so you are back outside it."))
    player.instance_moved_out = nil
  end
  if copies.is_template(player.location) and player.role == "player" then redirect(player, nil) end
end)

return instances
