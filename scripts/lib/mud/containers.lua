-- Putting things in other things, and taking them out.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local find = require("lib.util.find")
local gold = require("lib.util.gold")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local openable = require("lib.util.openable")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

local DEFAULT_CAPACITY, MOST_SEARCHED = 100, 20
-- Players must not reach the engine's limit on nesting, nor carry a town in bags of bags.
local DEEPEST, MOST_INSIDE = 5, 500

---@param thing Entity
---@return any
local function is_container(thing)
  return thing.container
end

---@param thing Entity
---@return any
local function has_lid(thing)
  return thing.container and (thing.closed ~= nil or thing.locked ~= nil)
end

---What is in a thing whose definition has left the files must not be shut in for good.
---@param thing Entity
---@return boolean
local function is_stranded(thing)
  return not thing.is_player and thing:thing_count() > 0 and not mud.definition(thing.definition)
end

---Returns why nothing can go in or out of a thing, or nil.
---@param container Entity
---@param emptying boolean? whether it is to be taken from
---@return string?
local function shut(container, emptying)
  if emptying and not container.container and is_stranded(container) then return nil end
  if not container.container and (container.is_player or container.creature) then
    return emptying and T("You can't take things from $holder.", container) or T('Try "give" for that.')
  end
  if not container.container then return T("$thing can't hold things.", container) end
  return openable.state(container) ~= "open" and T("$thing is closed.", container) or nil
end

---@param containers Entity[]?
---@return Entity[]
local function open_ones(containers)
  local open = {}
  for _, container in ipairs(containers or {}) do
    if not shut(container, true) then open[#open + 1] = container end
  end
  return open
end

---@param containers Entity[]
---@param in_one string the sentence for one container
---@param in_several string
---@return string?
local function nothing_in(containers, in_one, in_several)
  local open = open_ones(containers)
  if not containers[1] then return T("There is nothing to take.") end
  if not open[1] then return shut(containers[1], true) end
  return open[2] and T(in_several) or T(in_one, open[1])
end

local to_take_out = parse.grammar({
  verb = "get", "<whole>", "<what> from <box>", "<what> out of <box>", "out <what> from <box>", "<what> in <box>",
  "<what> off <box>", "<what> <box>",
  -- "A letter from home" is one thing.
  whole = {
    where = function(player) return { find.room(player) } end, many = true, suits = carry.portable,
    otherwise = function(player, typed, found)
      return not found and (find.room(player) and signal.ask("inside", player.location, typed)
        or signal.ask("inside", player, typed))
    end,
  },
  box = { where = "near", many = true, suits = is_container, cannot = T("There is nothing to take from that."),
    prefer = function(box) return box:thing_count() > 0 end },
  what = {
    after = "box", where = function(_, boxes) return open_ones(boxes) end, many = true, suits = carry.portable,
    bulk = true,
    missing = function(_, _, boxes)
      return nothing_in(boxes, later("There is nothing like that in $container."),
        later("There is nothing like that in them."))
    end,
    otherwise = function(_, typed, _, boxes) return gold.in_heap(open_ones(boxes)[1], typed) end,
  },
})

mud.command("get <thing>", function(player, args)
  if not args.thing:find(" ", 1, true) then return false end
  local found = to_take_out(player, args.thing, function(division) return division.form == 1 end)
  if not found then return found end
  if found.what.heap then return gold.take(player, found.what, found.what.heap.location) end
  if not found.what[1] then
    return player:send(nothing_in(found.box, later("There is nothing to take in $container."),
      later("There is nothing to take in them.")))
  end
  for _, container in ipairs(found.box) do
    local things = {}
    for _, thing in ipairs(found.what) do
      if thing.location == container then things[#things + 1] = thing end
    end
    if things[1] then carry.take(player, things, container) end
  end
end)

---Returns how many layers a thing has, and how many things it comes to in all.
---@param thing Entity
---@return integer depth
---@return integer count
local function bulk(thing)
  local depth, count = 0, 1
  for _, inner in ipairs(thing:things()) do
    local inner_depth, inner_count = bulk(inner)
    depth, count = math.max(depth, inner_depth), count + inner_count
  end
  return depth + 1, count
end

---@param player Player
---@param things Entity[]
---@param container Entity
local function put(player, things, container)
  local _, inside = bulk(container)
  if container.on_put then things = units.singly(player, things) end -- as it may use up what it is given
  for _, thing in ipairs(things) do
    local depth, count = bulk(thing)
    local action = { actor = player, thing = thing, target = container }
    inside = inside + count
    if thing == container then
      player:send(T("It won't go inside itself."))
    elseif units.crowded(container, tonumber(container.container) or DEFAULT_CAPACITY, thing) then
      return player:send(T("$container is full.", container))
    elseif depth >= DEEPEST or count > 1 and inside > MOST_INSIDE then
      return player:send(T("$thing won't fit.", thing))
    elseif thing.location == player and carry.permits(thing, "can_drop", player)
      and carry.permits(container, "can_put", player, thing) and rules.permits("put", action) then
      carry.move(thing, container)
      narrate.deed(player, "You put $thing in $container.", "$name(player) puts $a(thing) in $container.",
        thing, container)
      if container.on_put then container:on_put(player, thing) end
      rules.done("put", action)
      signal.emit("did", player, "put", thing, container)
    end
  end
end

---@param player Player
---@param amount integer
---@param container Entity
local function put_gold(player, amount, container)
  if not gold.can_spare(player, amount) then return end
  local heap = gold.new_heap(player, amount)
  vitals.pay(player, -amount)
  put(player, { heap }, container)
  if heap.location ~= player then return end
  heap:destroy()
  vitals.pay(player, amount)
end

local to_put = parse.grammar({
  verb = "put", "<thing> in <container>", "<thing> into <container>", "<thing> inside <container>",
  "<thing> on <container>", "<thing> <container>", "<alone>",
  -- This never suits, so that "put on onion" is tried as "wear onion".
  alone = { where = "carried", many = true, bulk = true, suits = function() return false end,
    otherwise = gold.in_purse },
  container = { where = "near", suits = is_container, cannot = T("You can't put anything there.") },
  thing = { where = "carried", many = true, bulk = true, prefer = carry.loose, otherwise = gold.in_purse },
})

mud.command("put <rest>", function(player, args)
  local found, division = to_put(player, args.rest)
  if not found then return end
  local things, container = found.thing, found.container
  if not container then return player:send(T("Try: put <thing> in <container>")) end
  if shut(container) then return player:send(shut(container)) end
  if type(things) == "number" then return put_gold(player, things, container) end
  for i = division.found.thing.all and #things or 0, 1, -1 do
    if things[i] == container then table.remove(things, i) end
  end
  -- Of two bags, "put bag in bag" means the other.
  if things[1] == container and not things[2] then
    things[1] = find.within({ player }, division.typed.thing, function(one) return one ~= container end) or container
  end
  if things[1] then put(player, things, container) else player:send(T("You have nothing to put in.")) end
end)

openable.define_commands()

signal.on("openable", function(player, name)
  local container, whole = find.near(player, name, has_lid)
  if not (container and has_lid(container)) then return nil end
  -- "open e" means the door to the east, not an earthenware jar.
  if not whole and signal.ask("describe", player, name) then return nil end
  return {
    name = container.name, fields = container, target = container,
    set = function(state)
      openable.set(container, state)
      if state ~= "open" then return end
      local things = text.things(container)
      player:send(things and T("It holds: $things", things) or T("It is empty."))
    end,
  }
end)

signal.on("details", function(thing, lines)
  if not thing.container then return end
  if openable.state(thing) ~= "open" then
    lines[#lines + 1] = T("It is closed.")
  elseif thing:thing_count() == 0 then
    lines[#lines + 1] = T("It is empty.")
  end
end)

-- A plain "get" also reaches into what stands open in the room.
signal.on("inside", function(room, name)
  local containers = room:things_with("container", MOST_SEARCHED) or {}
  for i = #containers, 1, -1 do
    local thing = openable.state(containers[i]) == "open" and find.within({ containers[i] }, name)
    if thing then return thing end
  end
  return nil
end)

pages.add("Things", "put", T([[
put <thing> in <container>: stow something.
get <thing> from <container>: take it out again. Both understand "all".
look in <container>: see what it holds.]]), { "containers" })
