-- Closing the copies that have stood empty, and saving what is players' from them.
--
-- An empty copy has no timer. One player who is online keeps a timer for the next that is due, and when nobody is
-- online they wait for the next login.
local carry = require("lib.util.carry")
local copies = require("lib.rpg.instances.copies")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local rooms = require("lib.util.rooms")
local signal = require("lib.util.signal")

local T = language.text

local upkeep = {}

-- A task takes down rooms until it has met so many rooms and things.
local WORK_AT_ONCE = 300

---Under "watcher", the player who has the timer.
local state = mud.store("lib/instances")

---@param copy Copy
---@param player Player?
---@return Entity?
local function way_out(copy, player)
  player = player or copy.holder
  return copy.outside or player and mud.get(rooms.start(player))
end

---@param copy Copy
---@param corpse Entity
local function carry_out(copy, corpse)
  local outside = way_out(copy, corpse.owner)
  copy.corpses[corpse] = nil
  corpse:move(outside)
  if outside and corpse:thing_count() > 0 then corpse.owner:send(T("Your corpse now lies in $room.", outside.name)) end
end

---Moves a player and their corpses out of a copy, if they are in it.
---@param player Player
---@param copy Copy
function upkeep.put_out(player, copy)
  for corpse in pairs(copy.corpses) do
    if corpse.owner == player then carry_out(copy, corpse) end
  end
  copy.inside[player] = nil
  if not (player.location and player.location.instance_of == copy) then return end
  if player.combat_foe then fight.stop(player) end
  player.instance_moved_out = not player.session or nil
  player:send(T("This place is no longer open to you, and you find yourself outside."))
  player:move(way_out(copy, player))
end

---Moves out of a room or a container whatever did not come with the copy, and returns how many things it met.
---@param copy Copy
---@param holder Entity
---@return integer
local function salvage(copy, holder)
  local outside, things = way_out(copy), holder:things()
  local met = #things
  for _, thing in ipairs(things) do
    if thing.rots_at then
      if thing.owner then carry_out(copy, thing) end
    elseif thing.creature then
      if thing.pet_owner or thing.instance_visitor then thing:move(outside) end
    elseif copies.is_native(copy, thing) or not carry.portable(thing) then
      met = met + salvage(copy, thing)
    elseif outside and not carry.cluttered(outside) then
      thing:move(outside)
    end
  end
  return met
end

local copy_kind = mud.extend("lib/instance")

function copy_kind:instance_close()
  local work = 0
  while work < WORK_AT_ONCE do
    if #self.dug == 0 then return self:destroy() end
    local room = table.remove(self.dug)
    for _, player in ipairs(room and room:players() or {}) do
      upkeep.put_out(player, self)
    end
    work = work + 1 + (room and salvage(self, room) or 0)
    if room then room:destroy() end
  end
  self:after(0, "instance_close")
end

---@param copy Copy
local function close(copy)
  copy.closing = true
  for player in pairs(copy.inside) do
    upkeep.put_out(player, copy)
  end
  if copy.dug[1] then signal.emit("instance_closing", copy.dug[1]) end
  copy:after(0, "instance_close")
end

---Returns when a copy is to close, or nil while a player is in it. One that nobody can come back to closes now.
---@param copy Copy
---@param leaving Player?
---@return number?
local function due(copy, leaving)
  local players = copies.players(copy)
  if players[1] and (players[2] or players[1] ~= leaving) then
    if copy.ends then copy.ends = nil end
    return nil
  end
  if leaving and leaving.guest and copy.claimants[leaving] then copy.claimants[leaving] = nil end
  if not next(copy.claimants) then return mud.now() end
  if not copy.ends then copy.ends = mud.now() + copies.seconds(copy) end
  return copy.ends
end

---Closes the copies that are due, and has a player keep the timer for the next.
---@param player Player
---@param leaving boolean? whether the player is logging out, so that another must keep it
function upkeep.review(player, leaving)
  local soonest, old, watcher = nil, state:get("watcher"), player
  for _, copy in ipairs(copies.all()) do
    local ends = not copy.closing and due(copy, leaving and player or nil)
    if ends and ends <= mud.now() then close(copy) elseif ends then soonest = math.min(ends, soonest or ends) end
  end
  if soonest and (leaving or not player.session) then
    local online = mud.players()
    watcher = online[1] ~= player and online[1] or online[2]
  end
  watcher = soonest and watcher
  if old then old:cancel("instance_review") end
  if watcher then watcher:after(soonest - mud.now(), "instance_review") end
  if watcher ~= old then state:set("watcher", watcher) end
end

local player_kind = mud.extend("mud/player")

function player_kind:instance_review()
  upkeep.review(self)
end

signal.on("joined", function(player)
  local watcher = state:get("watcher")
  if player.instance_claims or not (watcher and watcher.session) or copies.at(player.location) then
    upkeep.review(player)
  end
end)

mud.on("part", function(player)
  if player.instance_claims or state:get("watcher") == player or copies.at(player.location) then
    upkeep.review(player, true)
  end
end)

return upkeep
