-- Making and stocking the copies of an area. Each is recorded on a thing that is nowhere.
local definitions = require("lib.util.definitions")
local directions = require("lib.util.directions")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stock = require("lib.util.stock")
local units = require("lib.util.units")

local copies = {}

local MOST_LISTED = 1000
local NONE = {}

mud.game({ instance_limit = 50, instance_seconds = 600 })
mud.thing("lib/instance", { name = "a copy of an area" })

---@class Copy: Entity
---@field rooms table<Entity, Entity> by template
---@field dug Entity[] the same rooms, even if a template has left the files
---@field outside Entity? where what is saved from it goes
---@field holder Player? whose allies may come in
---@field claimants table<Player, boolean> those whom it was given to
---@field inside table<Player, boolean> those in it, online or not
---@field corpses table<Entity, boolean> of players
---@field ledger table<string, table<string, string>> what its resets have made, as lib.util.stock counts it
---@field native table<Entity, boolean> true for what it was made with, and false once a player has taken that
---@field spent boolean? whether anything in it has been killed or taken
---@field opened_at number
---@field reset_at number
---@field ends number? when it closes, while it is empty
---@field closing boolean?

---@param room Entity
---@return table?
local function area_of(room)
  return type(room.area) == "string" and definitions.fields(room.area) or nil
end

---Reports whether a room is one that a file defines, in an instanced area.
---@param room Entity?
---@return boolean
function copies.is_template(room)
  local area = room and area_of(room)
  return area and area.instanced and room.definition == room.id and mud.definition(room.id) ~= nil or false
end

---Returns the copy that a room is part of, unless that is closing.
---@param room Entity?
---@return Copy?
function copies.at(room)
  local copy = room and room.instance_of
  return copy and not copy.closing and copy or nil
end

---Returns the id of a copy's area. It is read from a room, and so follows a change of id.
---@param copy Copy
---@return string?
function copies.area(copy)
  return copy.dug[1] and copy.dug[1].area
end

---Returns how long a copy lasts once it is empty.
---@param copy Copy
---@return number
function copies.seconds(copy)
  local area = copy.dug[1] and area_of(copy.dug[1])
  return area and tonumber(area.instance_seconds) or mud.game().instance_seconds
end

---Returns the copies that are not closing.
---@return Copy[]
function copies.all()
  local open = {}
  for _, copy in ipairs(mud.instances("lib/instance", { limit = MOST_LISTED })) do
    if not copy.closing then open[#open + 1] = copy end
  end
  return open
end

---Returns the players in a copy who are online.
---@param copy Copy
---@return Player[]
function copies.players(copy)
  local players = {}
  for player in pairs(copy.inside) do
    if player.session and player.location and player.location.instance_of == copy then
      players[#players + 1] = player
    end
  end
  return players
end

---Reports whether a thing came with a copy, and has never been a player's.
---@param copy Copy
---@param thing Entity
---@return boolean
function copies.is_native(copy, thing)
  if units.divisible(thing) then return thing.instance_stock == copy end
  if copy.native[thing] ~= nil then return copy.native[thing] end
  return (copy.ledger[thing.definition] or NONE)[thing.id] ~= nil
end

---@param copy Copy
---@param thing Entity
local function note_native(copy, thing)
  -- A stack is cut and joined, so it is known by a field, which its parts keep.
  if units.divisible(thing) then thing.instance_stock = copy else copy.native[thing] = true end
  for _, inside in ipairs(thing:things()) do
    note_native(copy, inside)
  end
end

---Gives a new room what mud.spawn at the top of a file puts in its template, with the same fields.
---@param copy Copy
---@param room Entity
local function furnish(copy, room)
  local wanted = mud.definition(room.definition).places
  for _, original in ipairs(next(wanted) and room.stands_for:things() or NONE) do
    local kind, fields = original.definition, {}
    if (wanted[kind] or 0) > 0 then
      wanted[kind] = wanted[kind] - 1
      for _, name in ipairs(original:changed()) do
        fields[name] = original[name]
      end
      local thing = mud.spawn(kind, room, fields)
      if mud.get(thing) then note_native(copy, thing) end
    end
  end
end

---Returns a copy's own room for a template. If that is not dug yet, it digs it, and all that it leads to.
---@param copy Copy
---@param template Entity
---@return Entity
function copies.room(copy, template)
  if copy.rooms[template] then return copy.rooms[template] end
  local fresh = {}
  local function dig(original)
    local id = ("instance/%s/%s"):format(copy.id:match("#(.+)"), original.id)
    local room = mud.dig(id, { is = original.id, stands_for = original, instance_of = copy })
    copy.rooms[original], fresh[#fresh + 1] = room, room
    table.insert(copy.dug, room)
    return room
  end
  dig(template)
  for _, room in ipairs(fresh) do
    for _, direction in ipairs(directions.of(room)) do
      local beyond = directions.destination(room, direction)
      local shared = not copies.is_template(beyond)
      if not shared and beyond.area == template.area then
        room.exits[direction] = (copy.rooms[beyond] or dig(beyond)).id
      elseif shared and not copy.outside then
        copy.outside = beyond
      end
    end
  end
  for _, room in ipairs(fresh) do
    furnish(copy, room)
  end
  return fresh[1]
end

---Returns the stacks in the rooms of some resets, at any depth. No ledger counts those.
---@param entries Entry[]
---@return table<Entity, boolean>
local function stacks_in(entries)
  local found, searched = {}, {}
  local function search(holder)
    searched[holder] = true
    for _, thing in ipairs(holder:things_with("stack", MOST_LISTED) or NONE) do
      found[thing] = units.divisible(thing) or nil
    end
    for _, container in ipairs(holder:things_with("container", MOST_LISTED) or NONE) do
      search(container)
    end
  end
  for _, entry in ipairs(entries) do
    if not searched[entry.room] then search(entry.room) end
  end
  return found
end

---Runs the area's resets in a copy, which counts its own things. Entries for rooms outside it run as usual.
---@param copy Copy
local function reset(copy)
  local own, shared, first = {}, {}, not copy.reset_at
  copy.reset_at = mud.now()
  for _, entry in ipairs(area_of(copy.dug[1]).resets or NONE) do
    local room, mapped = mud.get(entry.room), {}
    for key, value in pairs(entry) do
      mapped[key] = value
    end
    local inside = copies.is_template(room) and room.area == copies.area(copy)
    if inside then mapped.room = copies.room(copy, room) end
    table.insert(inside and own or shared, mapped)
  end
  local old = stacks_in(own)
  stock.reset(own, first, {
    get = function(_, kind) return copy.ledger[kind] end,
    set = function(_, kind, homes) copy.ledger[kind] = homes end,
  })
  for thing in pairs(stacks_in(own)) do
    if not old[thing] then note_native(copy, thing) end
  end
  stock.reset(shared, false)
end

---Makes and stocks a new copy of a template's area.
---@param template Entity
---@param from Entity? where the player is coming from
---@param player Player
---@return Copy
function copies.open(template, from, player)
  local outside = from and (from.instance_of and from.instance_of.outside or from)
  local copy = mud.spawn("lib/instance", nil, {
    outside = outside and not (outside.instance_of or copies.is_template(outside)) and outside or nil,
    holder = player, opened_at = mud.now(),
    rooms = {}, dug = {}, claimants = {}, inside = {}, corpses = {}, ledger = {}, native = {},
  })
  local room = copies.room(copy, template)
  reset(copy)
  signal.emit("instance_opened", room, player)
  return copy
end

signal.on("own_resets", function(room, forced)
  local copy = copies.at(room)
  local period = copy and area_of(room).reset_every
  if copy and (forced or period and mud.now() - copy.reset_at >= period) then reset(copy) end
  return room.instance_of ~= nil or copies.is_template(room)
end)

rules.after("get", function(action)
  local copy, thing = copies.at(action.actor.location), action.thing
  local from = action.from
  if mud.get(thing) and thing.instance_stock then thing:reset("instance_stock") end
  if not copy or from and (from.owner == action.actor or from.location == action.actor) then return end
  if not copy.spent then copy.spent = true end
  if mud.get(thing) and copies.is_native(copy, thing) then copy.native[thing] = false end
end)

---@param action Deed
local function spend(action)
  local copy = copies.at(action.actor.location)
  if copy and not copy.spent then copy.spent = true end
end

rules.after("earn", spend)

rules.action("tame")
rules.after("tame", function(action)
  if action.how == "charm" or action.how == "adopt" then spend(action) end
end)

rules.after("die", function(death)
  local copy = copies.at(death.room)
  if not copy then return end
  if not (death.actor.is_player or death.actor.pet_owner) then copy.spent = true end
  for _, corpse in ipairs(death.room:things_with("rots_at", 1) or NONE) do
    if corpse.owner then copy.corpses[corpse] = true end
  end
end)

return copies
