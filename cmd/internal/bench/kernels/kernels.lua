-- What games compute. Each kernel returns a checksum.
-- `make(fields)` gives a creature: an entity in mudd, and a table in plain Lua.
local kernels = {}

function kernels.calls()
  local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
  return fib(27)
end

-- A breadth-first walk over a 60 by 60 grid of rooms with string ids.
function kernels.paths()
  local rooms, total = {}, 0
  for x = 1, 60 do
    for y = 1, 60 do
      rooms[x .. "," .. y] = { x + 1 .. "," .. y, x - 1 .. "," .. y, x .. "," .. y + 1, x .. "," .. y - 1 }
    end
  end
  for _ = 1, 20 do
    local far, queue, head = { ["1,1"] = 0 }, { "1,1" }, 1
    while queue[head] do
      local here = queue[head]
      head = head + 1
      for _, there in ipairs(rooms[here]) do
        if rooms[there] and not far[there] then
          far[there] = far[here] + 1
          queue[#queue + 1] = there
        end
      end
    end
    total = total + far["60,60"]
  end
  return total
end

function kernels.text()
  local total = 0
  for i = 1, 60000 do
    local line = string.format("%s hits %s for %d.", "the troll", "Ann", i)
    line = line:sub(1, 1):upper() .. line:sub(2)
    total = total + #line
  end
  return total
end

function kernels.blows(make)
  local crowd, seed, total = {}, 1, 0
  for i = 1, 100 do crowd[i] = make({ hp = 100, power = i % 7 + 1, guard = i % 3 }) end
  for i = 1, 200000 do
    local from, to = crowd[i % 100 + 1], crowd[i * 7 % 100 + 1]
    seed = (seed * 75 + 74) % 65537
    to.hp = to.hp - (from.power + seed % 6 - to.guard)
    if to.hp <= 0 then to.hp, total = 100, total + 1 end
  end
  return total
end

return kernels
