-- Random handlers for the model test. The same code runs in the game and on plain
-- Lua tables, and all that it reads must be the same in both. "world" is what differs:
--
--   holders()        the entities that exist, in order
--   alive(e)         whether an entity still exists
--   give(t)          a table that is about to be stored in a second place
--   spawn(), dig(id), destroy(e)
--   item(n), set_item(n, t), after(t)
--   shop(), to_change(field)   a room with defaults, and one of those that is about to be written
--   ask()
local model = {}

local CONSTANT = { n = 1, inner = { n = 2 } }
local NAMES = { "p", "q", "r" }

local function is_entity(value)
  return type(value) == "userdata" or type(value) == "table" and value.entity_id ~= nil
end

local function is_table(value)
  return type(value) == "table" and not is_entity(value)
end

function model.show(world, value)
  if is_entity(value) then return world.alive(value) and "@" .. value.id:gsub("#.*", "") or nil end
  if type(value) ~= "table" then return value ~= nil and tostring(value) or nil end
  local parts = {}
  for key, item in pairs(value) do
    key, item = model.show(world, key), model.show(world, item)
    if key and item then parts[#parts + 1] = key .. "=" .. item end
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}" .. (#value > 0 and "#" .. #value or "")
end

function model.state(world)
  local parts = {}
  for _, e in ipairs(world.holders()) do
    parts[#parts + 1] = e.id:gsub("#.*", "") .. model.show(world, { e.p or false, e.q or false, e.r or false })
  end
  local shop = world.shop()
  parts[#parts + 1] = model.show(world,
    { shop.wares, shop.opts, world.item(1) or false, world.item(2) or false, CONSTANT })
  return table.concat(parts, " ")
end

local function holds(outer, tag)
  if outer.tag == tag then return true end
  for _, item in pairs(outer) do
    if is_table(item) and holds(item, tag) then return true end
  end
  return false
end

local function depth(t)
  local most = 0
  for _, item in pairs(t) do
    if is_table(item) then most = math.max(most, depth(item)) end
  end
  return most + 1
end

---Plays one handler, and returns what it read. A gentle one takes nothing away, so
---it can run while another waits.
function model.play(world, seed, gentle)
  local number, made, handles, trace = seed, 0, {}, {}
  local function random(n)
    seed = (seed * 16807 + 12345) % 2147483647
    return math.floor(seed / 7) % n + 1
  end
  local function pick(list) return list[random(math.max(#list, 1))] end
  local function tag()
    made = made + 1
    return number * 1000 + made
  end
  local function keep(t)
    handles[#handles + 1] = t
    return t
  end
  local function fresh()
    local shape = random(3)
    if shape == 1 then return keep({ tag = tag() }) end
    if shape == 2 then
      return keep({ tag = tag(), p = keep({ tag = tag(), n = 10 }), q = keep({ tag = tag(), n = 0 }) })
    end
    return keep({ keep({ tag = tag(), n = 3 }), keep({ tag = tag(), n = 1 }), keep({ tag = tag(), n = 2 }),
      tag = tag() })
  end
  local function retag(t)
    t.tag = tag()
    for _, key in ipairs({ 1, 2, 3, 4, 5, 6, 7, 8, 9, "p", "q", "r", "inner" }) do
      if is_table(t[key]) then retag(t[key]) end
    end
  end
  local function inside(t)
    local inner = t[random(2) == 1 and random(3) or pick(NAMES)]
    return is_table(inner) and inner or t
  end
  ---A table reached through a field.
  local function stored()
    local t = random(5) == 1 and world.item(random(2)) or pick(world.holders())[pick(NAMES)]
    for _ = 1, is_table(t) and random(3) - 1 or 0 do
      t = inside(t)
    end
    return is_table(t) and t or nil
  end
  local function any()
    local t = random(2) == 1 and pick(handles) or stored()
    return t and random(3) == 1 and inside(t) or t
  end

  local adding = {
    function(t) t.n = (t.n or 0) + 1 end,
    function(t) if #t < 8 then table.insert(t, { tag = tag(), n = random(9) }) end end,
    function(t) t["k" .. random(2)] = pick({ "text", false, 7 }) end,
  }
  local changing = {
    function(t) keep(t) end,
    function(t) keep(t) end,
    function(t) trace[#trace + 1] = model.show(world, t) end,
    function(t) t[pick(NAMES)] = fresh() end,
    function(t) t[pick(NAMES)] = nil end,
    function(t) if #t < 8 then table.insert(t, random(#t + 1), fresh()) end end,
    function(t) if #t > 0 then keep(table.remove(t, random(#t))) end end,
    function(t) table.sort(t, function(a, b) return (a.n or 0) < (b.n or 0) end) end,
    function(t)
      if #t == 0 then return end
      local i, j = random(#t), random(#t)
      t[i], t[j] = t[j], t[i]
    end,
    function(t) t.p, t.q = t.q, t.p end,
    function(t) if is_table(t.p) and is_table(t.q) then t.p.n, t.q.n = t.q.n, t.p.n end end,
    function(t) -- a move, in either order
      local to, key, to_key = any(), pick(NAMES), pick(NAMES)
      local moved = t[key]
      if not (to and is_table(moved)) or holds(moved, to.tag) or to.tag == t.tag or depth(moved) > 3 then return end
      t[key] = nil
      to[to_key] = keep(moved)
    end,
    function(t) t.ref = pick(world.holders()) end,
    function(t) t[pick(world.holders())] = true end,
  }
  local elsewhere = {
    function() pick(world.holders())[pick(NAMES)] = fresh() end,
    function() pick(world.holders())[pick(NAMES)] = fresh() end,
    function() -- how a script starts a table, or goes on with one
      local e, name = pick(world.holders()), pick(NAMES)
      local t = e[name] or fresh()
      e[name] = keep(t)
    end,
    function() world.set_item(random(2), fresh()) end,
    function() world.after(fresh()) end,
    function()
      local e, name = pick(world.holders()), pick(NAMES)
      e[name] = world.give(CONSTANT)
      retag(e[name])
      e[name].inner.n = random(9)
    end,
    function() -- a copy, after which no table of this handler is used again
      local from, e, name = stored(), pick(world.holders()), pick(NAMES)
      if not from or depth(from) > 3 then return end
      e[name] = world.give(from)
      retag(e[name])
      handles = {}
    end,
    function()
      local list = stored()
      if not (list and list[1] and #list < 8) then return end
      list[#list + 1] = world.give(list[1])
      retag(list[#list])
      handles = {}
    end,
    function() if #world.holders() < 7 then world.spawn() end end,
    function() world.dig("cave" .. random(2)) end,
    function()
      world.destroy(pick(world.holders()))
      handles = {}
    end,
    function()
      local ware = random(2)
      if world.shop().wares[ware] then world.to_change("wares")[ware].left = random(9) end
    end,
    function() world.to_change("opts")[pick(NAMES)] = random(9) end,
    function() trace[#trace + 1] = model.show(world, world.shop().wares) end,
    function() world.reset(pick({ "wares", "opts" })) end,
    function() world.ask(number + 1) end,
    function() world.ask(number + 1) end,
  }

  for _ = 1, gentle and 4 or 30 do
    local kind = gentle and 1 or random(10)
    if kind > 7 then
      pick(elsewhere)()
    else
      local t = any()
      if t and depth(t) < 6 then pick(kind < 3 and adding or changing)(t) end
    end
  end
  for _, t in ipairs(handles) do
    trace[#trace + 1] = model.show(world, t)
  end
  trace[#trace + 1] = model.state(world)
  if not gentle and random(5) == 1 then error("on purpose") end
  return table.concat(trace, " ")
end

return model
