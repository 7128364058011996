-- Makes things from the entries of resets, carries and equipment, and keeps count
-- of them so that nothing multiplies.
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local units = require("lib.util.units")

local T = language.text

local stock = {}

local MOST_COMPLAINTS = 50
-- The key under which a run keeps the ledger that stands in for the store.
local LEDGER = {}

---By kind, then by id: the id of the place where each counted thing belongs.
local made = mud.store("lib/stock")

mud.on("rename", function(old, new)
  for id, home in pairs(made:get(old) or {}) do
    if not made:get(new) then made:set(new, {}) end
    made:get(new)[id] = home
  end
  made:set(old, nil)
end)

---@class Census
---@field total integer
---@field present table<string, Entity[]> by home: those that need no replacing
---@field carried table<string, integer> by home: how many are in players' hands, or before their eyes
---@field strays Entity[] lying in some other room, unwatched
---@field stowed Entity[] put away in something, and fetched only when the limit allows no other

---Returns the room or the player that a thing is in at any depth, if any, and
---whether it is in a corpse that is still fresh.
---@param thing Entity
---@return Entity?
---@return boolean
local function keeper(thing)
  local fresh = false
  repeat
    fresh = fresh or thing.definition == "lib/corpse" and (thing.rots_at or 0) > mud.now()
    thing = thing.location
  until not thing or thing.is_room or thing.is_player
  return thing, fresh
end

---Counts a thing into a census, and reports whether it is still of interest. One
---that is out of play is not, unless a limit has to know of it.
---@param count Census
---@param thing Entity
---@param home string
---@return boolean
local function count_in(count, thing, home)
  local outer, in_fresh_corpse = keeper(thing)
  if not outer or thing.unstocked then return false end
  local place = thing.location
  if outer.is_player and not outer.session then
    if not thing.stock_limited then return false end
  elseif thing.creature or place.id == home then
    count.present[home] = count.present[home] or {}
    table.insert(count.present[home], thing)
  elseif place.is_room and place:player_count() == 0 then
    table.insert(count.strays, thing)
  elseif place.is_room or outer.is_player then
    count.carried[home] = (count.carried[home] or 0) + 1
  elseif not thing.stock_limited then
    return false
  elseif not in_fresh_corpse then
    table.insert(count.stowed, thing)
  end
  count.total = count.total + 1
  return true
end

---Finds out where the things of a kind are, once in each run.
---@param run table<string, Census>
---@param kind string
---@return Census
local function census(run, kind)
  if run[kind] then return run[kind] end
  local current = mud.definition(kind).id -- an entry may still use an old id
  if current ~= kind then return census(run, current) end
  local count = { total = 0, present = {}, carried = {}, strays = {}, stowed = {} }
  local homes = (run[LEDGER] or made):get(kind) or {}
  for id, home in pairs(homes) do
    local thing, place = mud.get(id), mud.get(home) -- which may have been renamed
    if not (thing and count_in(count, thing, place and place.id or home)) then homes[id] = nil end
  end
  run[kind] = count
  return count
end

---Notes that a thing belongs where it is, and for a container, so does what it holds.
---@param run table
---@param thing Entity
---@param new boolean
local function record(run, thing, new)
  if units.divisible(thing) then return end
  local kind, ledger = thing.definition, run[LEDGER] or made
  if not ledger:get(kind) then ledger:set(kind, {}) end
  ledger:get(kind)[thing.id] = thing.location.id
  for _, inside in ipairs(new and thing.container and thing:things() or {}) do
    record(run, inside, true)
  end
end

---@param entry string|Entry
---@return Entry
local function entry_of(entry)
  return type(entry) == "string" and { spawn = entry } or entry
end

---Reports whether a file defines the entry's thing. A slip in one entry must not
---keep players out of a whole area, so it is logged and passed over.
---@param entry Entry
---@param place Entity
---@return boolean
local function defined(entry, place)
  if type(entry.spawn) == "string" and mud.definition(entry.spawn) then return true end
  stock.complain(place.id .. " is to have " .. tostring(entry.spawn) .. ", which is not defined")
  return false
end

local complaints, complained = 0, {}

---Tells the log and the builders of a slip in the world's data, once for each load.
---@param problem string
function stock.complain(problem)
  if complaints == MOST_COMPLAINTS or complained[problem] then return end
  complaints, complained[problem] = complaints + 1, true
  print(problem)
  mud.send(mud.players("builder"), T("{red}Reset skipped:{/} $problem", problem))
end

local fill, place_entry

---Makes one thing, with what its definition and its entry put inside it.
---@param run table
---@param entry Entry
---@param place Entity
---@return Entity
local function make(run, entry, place)
  local thing = mud.spawn(entry.spawn, place)
  stock.outfit(thing) -- in case it has an on_spawn of its own
  fill(run, entry, thing)
  return thing
end

---Gives a new holder the carries and equipment that source lists.
---@param run table
---@param source Entry|Entity
---@param holder Entity
function fill(run, source, holder)
  for _, field in ipairs({ "equipment", "carries" }) do
    for _, listed in ipairs(type(source[field]) == "table" and source[field] or {}) do
      local entry, things = entry_of(listed), {}
      if entry.limit then
        things = place_entry(run, entry, holder)
      elseif defined(entry, holder) then
        local lot = units.restock(entry, holder)
        things = lot or things
        for i = 1, lot and 0 or entry.count or 1 do
          things[i] = make(run, entry, holder)
        end
      end
      for _, thing in ipairs(field == "equipment" and things or {}) do
        thing.worn_by = holder
      end
    end
  end
end

---Fills a container that is still in place, and puts its lid back.
---@param run table
---@param entry Entry
---@param container Entity
local function refill(run, entry, container)
  -- Not in the face of a player who has just opened it.
  if container.location:player_count() == 0 then
    container:reset("closed")
    container:reset("locked")
  end
  for _, source in ipairs({ container, entry }) do
    for _, listed in ipairs(type(source.carries) == "table" and source.carries or {}) do
      place_entry(run, entry_of(listed), container)
    end
  end
end

---Sees that a place has what one entry asks for, and returns what that added.
---@param run table
---@param entry Entry
---@param place Entity
---@return Entity[]
function place_entry(run, entry, place)
  local added, kind, home = {}, entry.spawn, place.id
  if not defined(entry, place) then return added end
  local lot = units.restock(entry, place, run)
  if lot then return lot end
  local count = census(run, kind)
  for _ = 1, entry.count or 1 do
    local thing = table.remove(count.present[home] or {}, 1)
    if thing then
      if thing.container and not thing.creature then refill(run, entry, thing) end
    elseif not entry.limit and (count.carried[home] or 0) > 0 then
      count.carried[home] = count.carried[home] - 1
    else
      local allowed = count.total < (entry.limit or math.huge)
      thing = table.remove(count.strays) or not allowed and table.remove(count.stowed) or nil
      if thing then
        thing.for_sale = nil
        carry.move(thing, place)
        record(run, thing, false)
      elseif allowed then
        count.total = count.total + 1
        thing = make(run, entry, place)
        if thing.location then record(run, thing, true) end
      end
      if thing and entry.limit and thing.location and not thing.creature then thing.stock_limited = true end
      added[#added + 1] = thing
    end
  end
  return added
end

---Gives a new, empty thing what its definition's carries and equipment list.
---@param thing Entity
function stock.outfit(thing)
  units.placed(thing)
  if (thing.carries or thing.equipment) and thing:thing_count() == 0 then fill({}, thing, thing) end
end

mud.extend("mud/thing", {
  on_spawn = function(thing)
    stock.outfit(thing)
    signal.emit("spawned", thing)
  end,
})

---Carries out a list of resets.
---@param entries Entry[]
---@param first boolean whether they have never run, so that doors are set even where a player is
---@param ledger table? has a store's get and set. What is counted in it is counted apart from the rest of the world.
function stock.reset(entries, first, ledger)
  local run = { [LEDGER] = ledger }
  for _, entry in ipairs(entries) do
    local room = mud.get(entry.room)
    if not room then
      stock.complain("a reset names the room " .. tostring(entry.room) .. ", which is not defined")
    elseif entry.door then
      signal.emit("reset_door", room, entry.door, entry.state or "closed", first)
    else
      place_entry(run, entry, room)
    end
  end
end

return stock
