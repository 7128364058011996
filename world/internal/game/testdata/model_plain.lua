-- The model test's world, as plain Lua tables. It returns a function for each thing
-- that the test does to the game.
local model = ...

local function copy(value)
  if type(value) ~= "table" or value.entity_id then return value end
  local result = {}
  for key, item in pairs(value) do
    result[key] = copy(item)
  end
  return result
end

local function entity(id) return { entity_id = id, id = id } end

local home, defaults = entity("home"), nil
local now = { things = {}, caves = {}, items = {}, timers = {}, opts = {} }
local committed

local world = { give = copy }

function world.holders()
  local list = { home, unpack(now.things) }
  list[#list + 1] = now.caves.cave1
  list[#list + 1] = now.caves.cave2
  return list
end

function world.alive(e)
  for _, holder in ipairs(world.holders()) do
    if holder == e then return true end
  end
  return false
end

function world.spawn() table.insert(now.things, entity("box")) end
function world.dig(id) now.caves[id] = now.caves[id] or entity(id) end

function world.destroy(e)
  now.caves[e.id] = nil
  for i, thing in ipairs(now.things) do
    if thing == e then table.remove(now.things, i) end
  end
end

function world.item(n) return now.items[n] end
function world.set_item(n, t) now.items[n] = t end
function world.after(t) table.insert(now.timers, t) end

-- A list is the file's until it is changed. Named entries are the file's one by one.
function world.shop()
  local opts = copy(defaults.opts)
  for name, value in pairs(now.opts) do
    opts[name] = value
  end
  return { wares = now.wares or defaults.wares, opts = opts }
end

function world.to_change(field)
  now[field] = now[field] or copy(defaults[field])
  return now[field]
end

function world.reset(field) now[field] = field == "opts" and {} or nil end

local function commit()
  committed = { now = copy(now), fields = {} }
  for _, e in ipairs(world.holders()) do
    committed.fields[e] = copy({ e.p, e.q, e.r })
  end
end

local function roll_back()
  now = committed.now
  for e, fields in pairs(committed.fields) do
    e.p, e.q, e.r = fields[1], fields[2], fields[3]
  end
end

function world.ask(seed)
  model.play(world, seed, true)
  commit()
end

return {
  edit = function(fields) defaults = fields end,
  state = function() return model.state(world) end,
  play = function(seed)
    commit()
    local done, result = pcall(model.play, world, seed)
    if not done then roll_back() end
    return done and result or result:match("on purpose") or error(result)
  end,
  wait = function()
    local rung = {}
    for i, argument in ipairs(now.timers) do
      rung[i] = model.show(world, argument)
    end
    now.timers = {}
    return table.concat(rung, "|")
  end,
}
