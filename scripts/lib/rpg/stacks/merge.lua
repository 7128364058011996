-- Splitting stacks, and joining them again. They join only between commands, so a handler's things hold still.
local definitions = require("lib.util.definitions")
local pulse = require("lib.util.pulse")
local recall = require("lib.util.recall")
local stack = require("lib.rpg.stacks.stack")

local merge = {}

-- Of a heap, only the newest are read in one go.
local MOST_READ = 200
local MOST_FOLLOWING, MOST_WAITING = 50, 20
local NONE = {}

---The ids of some places whose timers are set. It is only a hint, so it need not roll back.
local waiting = {}
local remembered = {}

---Returns text that is the same for things that may merge, or nil for one that may not.
---@param thing Entity
---@param ignored string? a field that makes no difference
---@return string?
local function likeness(thing, ignored)
  if thing.stacks_lent or thing:thing_count() > 0 or thing:timers()[1] then return nil end
  local defined, parts = definitions.fields(thing.definition) or NONE, {}
  local fields, names = stack.own_fields(thing)
  for _, name in ipairs(names) do
    local value = fields[name]
    if type(value) == "table" or name == "worn_by" and value == thing.location then return nil end
    if value ~= defined[name] and name ~= ignored then
      parts[#parts + 1] = ("%q %s %q"):format(tostring(name), type(value), tostring(value))
    end
  end
  table.sort(parts)
  return thing.definition .. table.concat(parts)
end

---Does the same once for each thing in a command, as "get all" may ask a hundred times whether there is room.
---@param thing Entity
---@return string?
local function remembered_likeness(thing)
  if remembered.at ~= mud.now() then remembered = { at = mud.now() } end
  if remembered[thing] == nil then remembered[thing] = likeness(thing) or false end
  return remembered[thing] or nil
end

---Returns the stacks in a place that are alike, in lists.
---@param place Entity
---@param compare fun(thing: Entity): string? gives the likeness
---@param wanted string? a definition to list even if there is only one of it
---@return table<string, Entity[]> by likeness
local function alike(place, compare, wanted)
  local things, seen, groups = place:things_with("stack", MOST_READ) or NONE, { [wanted or ""] = 1 }, {}
  for _, thing in ipairs(things) do
    seen[thing.definition] = (seen[thing.definition] or 0) + 1
  end
  for _, thing in ipairs(things) do
    local key = seen[thing.definition] > 1 and stack.divisible(thing) and compare(thing)
    if key then
      groups[key] = groups[key] or {}
      table.insert(groups[key], thing)
    end
  end
  return groups
end

---Has "it" and "them" follow things into the stacks that they are about to join.
---@param place Entity
---@param heirs table<Entity, Entity>
local function follow(place, heirs)
  while place.location and not place.is_player do
    place = place.location
  end
  local players = place.is_player and { place } or place:player_count() <= MOST_FOLLOWING and place:players() or NONE
  for _, player in ipairs(players) do
    local meant, now, seen = recall.meant(player, "them"), {}, {}
    for _, thing in ipairs(type(meant) == "table" and meant or NONE) do
      thing = heirs[thing] or thing
      if not seen[thing] then now[#now + 1], seen[thing] = thing, true end
    end
    recall.mention(player, now)
  end
end

---Joins the like things in a place, and reports whether there were any.
---@param place Entity
---@return boolean
function merge.now(place)
  local things, heirs = place:things_with("stack", MOST_READ), {}
  if not things then return false end
  for _, thing in ipairs(things) do
    if stack.divisible(thing) then stack.refresh(thing) end
  end
  for _, group in pairs(things[2] and alike(place, likeness) or NONE) do
    if group[2] then
      local total, heir = 0, nil
      for _, thing in ipairs(group) do
        total, heir = total + stack.count(thing), heir or stack.count(thing) > 1 and thing
      end
      -- A single thing never grows, so a script that has kept one cannot destroy more by it.
      if heir then stack.resize(heir, total) else heir = stack.copy(group[1], total) end
      for _, thing in ipairs(group) do
        heirs[thing] = thing ~= heir and heir or nil
      end
    end
  end
  if not next(heirs) then return false end
  follow(place, heirs)
  for thing in pairs(heirs) do
    thing:destroy()
  end
  return true
end

---Joins the like things in a place once this task is over.
---@param place Entity?
function merge.soon(place)
  local several = place and (place:things_with("stack", 2) or NONE)[2]
  if not several then return end
  if not pulse.has_timer(place, "stacks_merge") then place:after(0, "stacks_merge") end
  if #waiting < MOST_WAITING and waiting[#waiting] ~= place.id then waiting[#waiting + 1] = place.id end
end

---@param place Entity
local function stacks_merge(place)
  local heap = place:thing_count() > MOST_READ
  if merge.now(place) and heap then merge.soon(place) end
end

---Does the merging that is due, as a command may come before the timers do.
function merge.catch_up()
  remembered.at = nil
  if not waiting[1] then return end
  local ids = waiting
  waiting = {}
  for _, id in ipairs(ids) do
    local place = mud.get(id)
    if place and place:cancel("stacks_merge") > 0 then stacks_merge(place) end
  end
end

mud.extend("mud/room", { stacks_merge = stacks_merge })
mud.extend("mud/thing", { stacks_merge = stacks_merge })

---@param thing Entity
---@param count integer
---@return Entity part the thing itself, if it is no more than that
function merge.split(thing, count)
  local rest = stack.count(thing) - count
  if rest <= 0 then return thing end
  local part = stack.copy(thing, count)
  stack.resize(thing, rest)
  -- Of a stack that was made in use, the part is spare.
  part:reset("worn_by")
  merge.soon(thing.location)
  return part
end

---Keeps a thing from merging until it is moved or the player's next command, as this one may wait on a question.
---@param player Entity
---@param thing Entity
function merge.lend(player, thing)
  if not (player.is_player and player.session and stack.divisible(thing)) then return end
  thing.stacks_lent = player
  player.stacks_borrowed = player.stacks_borrowed or {}
  player.stacks_borrowed[thing] = true
end

---Ends a player's loans.
---@param player Player
function merge.release(player)
  if not player.stacks_borrowed then return end
  local places = {}
  for thing in pairs(player.stacks_borrowed) do
    if thing.stacks_lent == player then thing:reset("stacks_lent") end
    if thing.location then places[thing.location] = true end
  end
  player:reset("stacks_borrowed")
  for place in pairs(places) do
    merge.now(place)
  end
end

---Reports whether a place will have no room for a thing, once what is alike has merged.
---@param place Entity
---@param most number
---@param thing Entity|string|nil
---@return boolean
function merge.crowded(place, most, thing)
  local count = place:thing_count()
  if count < most then return false end
  local id = type(thing) == "string" and mud.definition(thing).id or thing and thing.definition
  local groups = alike(place, remembered_likeness, id)
  if thing and groups[type(thing) == "string" and id or likeness(thing, "for_sale") or ""] then return false end
  for _, group in pairs(groups) do
    count = count - #group + 1
  end
  return count >= most
end

return merge
