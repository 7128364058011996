-- What a DG trigger can name: its variables, those kept on entities, and the people and things around it.
local machine = require("..triggers.machine")
local room_of = require("lib.util.room_of")
local text = require(".text")
local world = require("..triggers.world")

local scope = {}

local MOST_VARIABLES, LONGEST_NAME, LONGEST_VALUE = 1000, 100, 2000
local NONE = {}

---@param variables table
---@return integer
local function count(variables)
  local n = 0
  for _ in pairs(variables) do
    n = n + 1
  end
  return n
end

---@param run Run
---@param name string
---@param value string
function scope.set(run, name, value)
  name = text.key(name)
  if name == "" or #name > LONGEST_NAME or name:find(".", 1, true) then
    return machine.fault(run, ("%q cannot name a variable"):format(name))
  end
  if not run.variables[name] then
    run.count = (run.count or count(run.variables)) + 1
    if run.count > MOST_VARIABLES then return machine.fault(run, "it has too many variables") end
  end
  run.variables[name] = value:sub(1, LONGEST_VALUE)
end

-- A variable that belongs to a context is kept as "name.context".

---Returns the key under which an entity keeps a variable for this run's context or for all, if it does.
---@param run Run
---@param entity Entity
---@param name string in lower case
---@return string?
local function key_on(run, entity, name)
  local kept = entity.trigger_variables or NONE
  local own = run.context and name .. "." .. run.context
  return own and kept[own] and own or kept[name] and name or nil
end

---@param run Run
---@param name string in lower case
---@return string?
function scope.get(run, name)
  local key = not run.variables[name] and key_on(run, run.owner, name)
  return key and tostring(run.owner.trigger_variables[key]) or run.variables[name]
end

---Returns a variable that an entity keeps, in this context if it can, and else in any.
---@param run Run
---@param entity Entity
---@param name string in lower case
---@return string?
function scope.kept(run, entity, name)
  local kept, key, start = entity.trigger_variables or NONE, key_on(run, entity, name), name .. "."
  if key then return tostring(kept[key]) end
  for other, value in pairs(entity.is_player and NONE or kept) do
    if other:sub(1, #start) == start then return value end
  end
  return nil
end

---@param run Run
---@param entity Entity
---@param name string in lower case
---@param value string
function scope.keep(run, entity, name, value)
  entity.trigger_variables = entity.trigger_variables or {}
  local kept, key = entity.trigger_variables, key_on(run, entity, name)
  if not key and count(kept) >= MOST_VARIABLES then
    -- Contexts are mostly players, who come without end. One of those makes way.
    local spare
    for other in pairs(kept) do
      spare = spare or other:find(".", 1, true) and other
    end
    if not spare then return machine.fault(run, entity.id .. " has too many variables") end
    kept[spare] = nil
  end
  kept[key or run.context and not entity.is_player and name .. "." .. run.context or name] = value
end

---Removes a variable that an entity keeps, and reports whether there was one.
---@param run Run
---@param entity Entity
---@param name string in lower case
---@return boolean
function scope.forget(run, entity, name)
  local key = key_on(run, entity, name)
  if key then entity.trigger_variables[key] = nil end
  return key ~= nil
end

---Returns the room in which a trigger acts.
---@param run Run
---@return Entity?
function scope.here(run)
  return run.elsewhere or room_of(run.owner)
end

---@param run Run
---@param name string
---@param kind "mob"|"obj"
---@param typed boolean
---@return Entity?
local function named(run, name, kind, typed)
  local owner, room = run.owner, scope.here(run)
  if (name == "self" or name == "me") and world.kind(owner) == kind then return owner end
  if kind == "mob" then return world.someone(room, name, typed) end
  local holder = not (owner.is_room or owner.creature) and owner.location ~= room and owner.location or nil
  return world.named_in(owner, name, kind) or world.named_in(holder, name, kind) or world.named_in(room, name, kind)
end

---Returns what a handle or a name stands for, if it is of one kind.
---@param run Run
---@param value string
---@param kind "mob"|"obj"
---@return Entity?
function scope.find(run, value, kind)
  if text.is_handle(value) then
    local entity = text.entity(value)
    return entity and world.kind(entity) == kind and entity or nil
  end
  local name = text.key(text.trim(value)):sub(1, 100)
  if not name:find("[%a\128-\255]") then return nil end
  machine.spend(5)
  local first, typed = name:match("^(%S+) "), text.is_typed(value)
  return named(run, name, kind, typed)
    or first and not ("a an the "):find(first .. " ", 1, true) and named(run, first, kind, typed) or nil
end

---Returns what a handle, a room's number or a name stands for.
---@param run Run
---@param value string
---@return Entity?
function scope.anything(run, value)
  if text.is_handle(value) then return text.entity(value) end
  if text.plain(value):find("^%s*%d") then return world.room(text.number(value)) end
  return scope.find(run, value, "mob") or scope.find(run, value, "obj")
end

return scope
