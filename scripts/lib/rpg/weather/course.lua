-- The course of the weather: a function of a climate and the time, which uses no dice and stores nothing.
local course = {}

---A spell of weather is divided into so many steps. No list is longer, so no step skips an item.
course.STEPS = 12

-- The square of anything below this is still exact.
local PRIME = 67108859

---@param name string
---@return integer
function course.seed(name)
  local seed = 1
  for i = 1, #name do
    seed = (seed * 257 + name:byte(i)) % PRIME
  end
  return seed
end

---Returns a number from 0 up to 1 that is always the same for a seed and a spell.
---@param seed integer
---@param spell integer
---@return number
local function draw(seed, spell)
  local mixed = (seed + spell * 7919) % PRIME
  for _ = 1, 4 do
    mixed = (mixed * mixed + seed + 40503) % PRIME
  end
  return mixed / PRIME
end

---Returns the item of a list for a step. Each spell starts at one drawn by lot, and goes through those between
---to where the next starts.
---@param list string[]
---@param seed integer
---@param step integer
---@return string
function course.at(list, seed, step)
  local spell = math.floor(step / course.STEPS)
  local from, to = math.floor(draw(seed, spell) * #list), math.floor(draw(seed, spell + 1) * #list)
  return list[1 + math.floor(from + (to - from) * (step % course.STEPS) / course.STEPS + 0.5)]
end

return course
