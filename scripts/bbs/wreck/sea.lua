-- The Wreck: what is down there, and the sums.
local sea = {}

---From the top down: a place, what it is like, and its finds from light to heavy.
sea.LEVELS = {
  { "the kelp", "Green light sways all round you.",
    { "a lost spoon", "a glass float", "a lobster pot" } },
  { "the masthead", "A rag of a pennant still points downstream.",
    { "a bosun's whistle", "a brass pulley", "a signal lamp" } },
  { "the rigging", "Ropes hang everywhere, furred with weed.",
    { "a gold earring", "a spyglass", "a copper block" } },
  { "the main deck", "The wheel turns a little, by itself.",
    { "a pocket compass", "a sextant", "the binnacle" } },
  { "the galley", "Crabs have taken over the stove.",
    { "a silver thimble", "a sealed brandy", "a silver tureen" } },
  { "the gun deck", "Twelve black mouths, and a fish in each.",
    { "a purse of guineas", "a duelling pistol", "a bronze swivel gun" } },
  { "the hold", "Your lamp reaches about as far as your arm.",
    { "a string of pearls", "a jade tiger", "a chest of ingots" } },
  { "the seabed", "It is very cold, and something is faintly ringing.",
    { "an emerald", "the captain's sword", "the strongbox" } },
}

sea.BELL = { name = "the Marigold's bell", weight = 8, value = 1000, bell = true }

---The air that each tank holds, and the weight that each lift bag makes light of.
sea.TANKS = { { size = 24 }, { size = 30, price = 120 }, { size = 36, price = 300 }, { size = 42, price = 600 } }
sea.BAGS = { { size = 2 }, { size = 3, price = 200 }, { size = 4, price = 500 } }

-- The extra air that the current takes from one rise. Each is as likely as another.
local CURRENTS = { 0, 0, 1, 2 }

---@class Find
---@field name string
---@field weight integer
---@field value integer
---@field bell boolean?

---@param depth integer
---@return Find
function sea.find(depth)
  local weight = math.random(3)
  local value = (6 + 3 * depth * depth) * (1 + weight) / 3 * math.random(70, 130) / 100
  return { name = sea.LEVELS[depth][3][weight], weight = weight, value = math.floor(value) }
end

---@return integer
function sea.current() return CURRENTS[math.random(#CURRENTS)] end

---Returns the chance that the current takes no more than spare over some rises.
---@param rises integer
---@param spare integer
---@return number
function sea.chance(rises, spare)
  local odds = { [0] = 1 } -- by the air taken so far
  for _ = 1, rises do
    local after = {}
    for taken, chance in pairs(odds) do
      for _, more in ipairs(CURRENTS) do
        after[taken + more] = (after[taken + more] or 0) + chance / #CURRENTS
      end
    end
    odds = after
  end
  local total = 0
  for taken, chance in pairs(odds) do
    if taken <= spare then total = total + chance end
  end
  return total
end

return sea
