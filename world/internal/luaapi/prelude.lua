-- The parts of the API that call scripts' functions. They are in Lua because a
-- question can suspend a task only through Lua frames.
local engine = ...
local match, relocate, having = engine.match, engine.relocate, engine.having

local entity = {}

---@param listeners function[]
local function call_each(listeners, ...)
  for i = 1, #listeners do
    listeners[i](...)
  end
end

---@param method string
function entity:notify(method, ...)
  local list = having(self, method)
  if not list then return end
  for i = 1, #list do
    local listener = list[i]
    -- A creature is not told of its own doings.
    if listener == self or (listener.location == self and listener ~= (...)) then
      listener[method](listener, ...)
    end
  end
end

---@param dest Entity|string|nil
function entity:move(dest)
  if dest == nil then engine.check_colon() end
  local alive, from, to, listeners, excused = relocate(self, dest)
  if not alive then return end
  if listeners then call_each(listeners, self, from, to) end
  -- A hook may move it on, and then the hooks of that move have the last word.
  if from then entity.notify(from, "on_leave", self) end
  if to and self.location == to and self.on_arrive then self:on_arrive(from) end
  if to and self.location == to then entity.notify(to, "on_enter", self) end
  if excused then engine.restore_fence() end
end

---@param line string
---@return boolean handled
function entity:perform(line)
  local tried = 0
  while true do
    local handler, args, owner = match(self, line, tried)
    if not handler then return false end
    local result
    if owner then result = handler(owner, self, args) else result = handler(self, args) end
    if result ~= false then return true end
    tried = tried + 1
  end
end

---@param who Player
---@param line string
---@param filters function[]? the listeners for "input"
local function command(who, line, filters)
  for i = 1, filters and #filters or 0 do
    local result = filters[i](who, line)
    if result == true then return end
    if type(result) == "string" then line = result end
  end
  if not entity.perform(who, line) then
    local listeners = engine.listeners("unknown")
    -- The game's come after the library's, and get the first chance.
    for i = listeners and #listeners or 0, 1, -1 do
      if listeners[i](who, line) ~= false then return end
    end
  end
end

---@param who Player
---@param line string
local function input(who, line)
  command(who, line, engine.listeners("input"))
end

---@param id string
---@param where Entity|string|nil
---@param fields table?
---@return Entity?
local function spawn(id, where, fields)
  if engine.loading() then
    engine.place(id, where, fields)
    return nil
  end
  local thing = engine.make(id)
  for key, value in pairs(fields or {}) do
    thing[key] = value
  end
  relocate(thing, where)
  if thing.on_spawn then thing:on_spawn() end
  return thing
end

---@param id string
---@param fields table?
---@return Entity
local function dig(id, fields)
  if type(fields) == "number" then fields = nil end -- the count that gsub returns beside its text
  local room = engine.dig(id, fields)
  for key, value in pairs(fields or {}) do
    if key ~= "is" then room[key] = value end
  end
  return room
end

-- What mud.super returns keeps its entity under this key.
local OWNER = {}
local SUPER = {}

---@param method string
---@return function
function SUPER:__index(method)
  local owner = rawget(self, OWNER)
  local replaced = engine.replaced(owner, method)
  return function(first, ...)
    if first ~= self then error("write a colon before the method, as in mud.super(self):" .. method .. "()", 2) end
    if replaced then return replaced(owner, ...) end
  end
end

---@param owner Entity
---@return Entity
local function super(owner)
  return setmetatable({ [OWNER] = owner }, SUPER)
end

---@param finish function|false what is left to do after a wait, or else false and the results
local function go_on(finish, ...)
  if finish then return go_on(finish()) end
  return ...
end

---Wraps a Go function that may wait for a job. After the wait it gives a second
---function, which finishes the work in the next transaction.
---@param start function
---@return function
local function waiting(start)
  return function(...) return go_on(start(...)) end
end

---Wraps sign_up so that it asks for an invitation if one is needed and none is given.
---A dialogue that knows nothing of invitations then takes them all the same.
---@param sign_up function
---@param prompt fun(): string?
---@return function
local function inviting(sign_up, prompt)
  return function(session, name, password, code)
    local question = code == nil and prompt()
    if question then code = session:ask(question) end
    return sign_up(session, name, password, code)
  end
end

return {
  entity = entity, call_each = call_each, command = command, input = input, spawn = spawn, dig = dig, waiting = waiting,
  super = super, inviting = inviting,
}
