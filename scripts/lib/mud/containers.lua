-- Putting things in other things, and taking them out.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local find = require("lib.util.find")
local openable = require("lib.util.openable")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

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

---Returns the open container that name picks out. If there is none, it says why.
---@param player Player
---@param name string
---@param emptying boolean? whether it is to be taken from
---@return Entity?
local function open_container(player, name, emptying)
  local container = find.at_hand(player, name, is_container)
  if not container then return nil end
  if emptying and not container.container and is_stranded(container) then return container end
  if not container.container then return player:send(text.subject(container) .. " can't hold things.") end
  if openable.state(container) ~= "open" then return player:send(text.subject(container) .. " is closed.") end
  return container
end

mud.command("get <thing>", function(player, args)
  local what, where = text.split(args.thing, "from")
  -- "A letter from home" is one thing.
  if not what or find.within({ find.room(player) }, args.thing) then return false end
  local container = open_container(player, where, true)
  if not container then return end
  local things, all = find.several(container, what, carry.portable)
  if things[1] then return carry.take(player, things, container) end
  player:send("There is nothing " .. (all and "to take" or "like that") .. " in " .. text.the(container) .. ".")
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

mud.command("put <rest>", function(player, args)
  local what, where = text.split(args.rest, "in")
  if not what then what, where = text.split(args.rest, "into") end
  if not what then what, where = args.rest:match("^(.*[^ ]) +([^ ]+)$") end
  if not what then return player:send("Try: put <thing> in <container>") end
  local container = open_container(player, where)
  if not container then return end
  local things, all = find.several(player, what, function(thing) return thing ~= container and carry.loose(thing) end)
  if not things[1] then return player:send(all and "You have nothing to put in." or text.not_carried(what)) end
  local _, inside = bulk(container)
  for _, thing in ipairs(things) do
    if thing == container then return player:send("It won't go inside itself.") end
    local depth, count = bulk(thing)
    inside = inside + count
    if container:thing_count() >= (tonumber(container.container) or DEFAULT_CAPACITY) then
      return player:send(text.subject(container) .. " is full.")
    elseif depth >= DEEPEST or count > 1 and inside > MOST_INSIDE then
      return player:send(text.subject(thing) .. " won't fit.")
    elseif carry.permits(thing, "can_drop", player) and carry.permits(container, "can_put", player, thing) then
      carry.move(thing, container)
      text.act(player, "put", thing, " in " .. text.the(container))
      if container.on_put then container:on_put(player, thing) end
      signal.emit("did", player, "put", thing, container)
    end
  end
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
      player:send(things and "It holds: " .. things or "It is empty.")
    end,
  }
end)

signal.on("details", function(thing, lines)
  if not thing.container then return end
  if openable.state(thing) ~= "open" then
    lines[#lines + 1] = "It is closed."
  elseif thing:thing_count() == 0 then
    lines[#lines + 1] = "It is empty."
  end
end)

-- A plain "get" also reaches into what stands open in the room.
signal.on("inside", function(room, name)
  local containers = room:things_with("container") or {}
  for i = #containers, math.max(1, #containers - MOST_SEARCHED + 1), -1 do
    local thing = openable.state(containers[i]) == "open" and find.within({ containers[i] }, name)
    if thing then return thing end
  end
  return nil
end)

pages.add("Things", "put", [[
put <thing> in <container>: stow something.
get <thing> from <container>: take it out again. Both understand "all".
look in <container>: see what it holds.]], { "containers" })
