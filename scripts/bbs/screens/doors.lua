-- The menu of doors: The Wreck, and those that the operator has given a title in mudd.toml.
local menu = require("lib.util.menu")
local outside = require("lib.util.outside_doors")
local screen = require("util.screen")
local wreck = require("wreck.boat")

-- One key for each door on a page. N and P turn it, Q goes back and W is The Wreck.
local KEYS = "123456789abcdef"

---@param door ListedDoor
---@return string
local function title_of(door)
  return door.title ~= "" and door.title or door.name
end

---@param player Player
---@param door ListedDoor
local function enter(player, door)
  screen.open(player, "Door: " .. title_of(door))
  screen.refuse(player, outside.open(player, door.name))
end

---Shows one page, runs what is chosen, and returns the key.
---@param player Player
---@param doors ListedDoor[]
---@param first integer
---@return string
local function choose(player, doors, first)
  local items = { prompt = "Doors", { key = "w", label = "The Wreck", run = wreck } }
  for i = 1, math.min(#KEYS, #doors - first + 1) do
    local door = doors[first + i - 1]
    local label = title_of(door) .. (door.description and ": " .. door.description or "")
    items[#items + 1] = { key = KEYS:sub(i, i), label = label, run = function() enter(player, door) end }
  end
  items[#items + 1] = { key = "n", label = "Next page", off = not doors[first + #KEYS] }
  items[#items + 1] = { key = "p", label = "Previous page", off = first == 1 }
  items[#items + 1] = { key = "q", label = "Back" }
  screen.open(player, "Doors")
  return menu.choose(player, items)
end

---@param player Player
return function(player)
  local first = 1
  repeat
    local key = choose(player, outside.list(player), first)
    first = first + (key == "n" and #KEYS or key == "p" and -#KEYS or 0)
  until key == "q"
end
