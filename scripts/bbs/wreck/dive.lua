-- The Wreck: one dive. It is stored as it goes, so hanging up is no way out.
local authors = require("lib.util.authors")
local menu = require("lib.util.menu")
local sea = require("wreck.sea")

local SEARCH_AIR, SEARCHES, POCKET_AIR, BITE_AIR = 2, 2, 5, 3
local GAUGE = 14

---By depth: the haul that a diver last lost there, for another to find.
local lost = mud.store("wreck/lost")

---@class Dive
---@field depth integer
---@field air integer
---@field haul Find[]
---@field searched table<integer, integer> how often, by depth
---@field breathed boolean? the pocket of air is used up

---@param haul Find[]
---@return integer weight
---@return integer value
local function totals(haul)
  local weight, value = 0, 0
  for _, find in ipairs(haul) do
    weight, value = weight + find.weight, value + find.value
  end
  return weight, value
end

---@param diver Diver
---@return integer
local function rise_air(diver)
  return 1 + math.floor(totals(diver.dive.haul) / sea.BAGS[diver.bag].size)
end

---@param player Player
---@param diver Diver
local function gauges(player, diver)
  local dive = diver.dive
  local weight, value = totals(dive.haul)
  local chance = math.floor(100 * sea.chance(dive.depth, dive.air - dive.depth * rise_air(diver)))
  local color = mud.fmt(chance >= 95 and "{bright_green}" or chance >= 50 and "{bright_yellow}" or "{bright_red}")
  local filled = math.min(GAUGE, math.ceil(GAUGE * dive.air / sea.TANKS[diver.tank].size))
  local bar = player.terminal.screen_reader and "" or ("█"):rep(filled) .. ("·"):rep(GAUGE - filled) .. " "
  player:send(mud.fmt("Depth %d. Air %s%s%d{/}. Haul %d gold, weight %d. Odds home %s%d%%{/}.",
    dive.depth, color, bar, dive.air, value, weight, color, chance))
end

---@param player Player
---@param dive Dive
---@param find Find
local function take(player, dive, find)
  table.insert(dive.haul, find)
  player:send(mud.fmt("You find {bright_yellow}%s{/}: %d gold, weight %d.", find.name, find.value, find.weight))
end

---@param player Player
---@param dive Dive
local function eel(player, dive)
  player:send("Something gleams in a hole. So does the eye of a conger eel.")
  if not menu.confirm(player, "Reach in? It is even odds.") then return player:send("The eel looks disappointed.") end
  if math.random(2) == 1 then return take(player, dive, sea.find(math.min(dive.depth + 2, #sea.LEVELS))) end
  dive.air = dive.air - BITE_AIR
  player:send(mud.fmt("{bright_red}It bites.{/} Your opinion of it goes up in bubbles, and costs %d air.", BITE_AIR))
end

---@param player Player
---@param dive Dive
local function search(player, dive)
  local depth, roll = dive.depth, math.random(100)
  local bag = not player.guest and lost:get(depth)
  dive.air, dive.searched[depth] = dive.air - SEARCH_AIR, (dive.searched[depth] or 0) + 1
  if depth == #sea.LEVELS and dive.searched[depth] == 1 then
    take(player, dive, sea.BELL)
  elseif bag and bag.owner ~= player.id then
    take(player, dive, { name = authors.name(bag.owner, bag.name) .. "'s lost bag", weight = 2, value = bag.value })
    lost:set(depth, nil)
  elseif roll <= 15 then
    eel(player, dive)
  elseif roll <= 27 and depth > 3 and not dive.breathed then
    dive.air, dive.breathed = dive.air + POCKET_AIR, true
    player:send(mud.fmt("{bright_cyan}A pocket of air{/}, a century stale and delicious. You gain %d.", POCKET_AIR))
  elseif roll > 92 then
    player:send("Silt, and under that, more silt.")
  else
    take(player, dive, sea.find(depth))
  end
end

---Returns the place in the haul of what is worth least for its weight.
---@param haul Find[]
---@return integer?
local function worst(haul)
  local found
  for i, find in ipairs(haul) do
    if not found or find.value / find.weight < haul[found].value / haul[found].weight then found = i end
  end
  return found
end

---@param player Player
---@param diver Diver
---@param key string
local function act(player, diver, key)
  local dive = diver.dive
  if key == "d" then
    dive.depth, dive.air = dive.depth + 1, dive.air - 1
    player:send(mud.fmt("You sink to {bold}%s{/}. %s", unpack(sea.LEVELS[dive.depth], 1, 2)))
  elseif key == "s" then
    search(player, dive)
  elseif key == "t" then
    player:send("You let " .. table.remove(dive.haul, worst(dive.haul)).name .. " go, and try not to watch.")
  else
    local current = sea.current()
    dive.air = dive.air - rise_air(diver) - current
    if current > 0 then player:send(mud.fmt("{yellow}The current takes %d more air.{/}", current)) end
    if dive.air >= 0 then dive.depth = dive.depth - 1 end
    if dive.air >= 0 and dive.depth > 0 then player:send("You rise to " .. sea.LEVELS[dive.depth][1] .. ".") end
  end
end

---@param player Player
---@param dive Dive
local function black_out(player, dive)
  local value = 0
  for _, find in ipairs(dive.haul) do
    value = value + (find.bell and 0 or find.value)
  end
  player:send(mud.fmt("{bright_red}Your air is gone.{/} You wake on deck with the keeper kneeling on your chest."))
  if value == 0 or player.guest then return end
  lost:set(dive.depth, { owner = player.id, name = player.name, value = value })
  player:send(("Your bag, with %d gold in it, lies in the wreck for another caller to find."):format(value))
end

---Plays the diver's dive, and says how it ended.
---@param player Player
---@param diver Diver
---@return "surfaced"|"lost"|"paused"
return function(player, diver)
  local dive = diver.dive
  if dive.depth == 0 then act(player, diver, "d") end
  while dive.air >= 0 and dive.depth > 0 do
    local toss = worst(dive.haul)
    gauges(player, diver)
    local key = menu.choose(player, {
      prompt = "Dive",
      inline = true,
      { key = "d", label = "Down (1 air)", off = dive.depth == #sea.LEVELS },
      { key = "s", label = "Search (" .. SEARCH_AIR .. ")", off = dive.searched[dive.depth] == SEARCHES },
      { key = "u", label = "Up (" .. rise_air(diver) .. "+)" },
      { key = "t", label = toss and "Toss " .. dive.haul[toss].name, off = not toss },
      { key = "q" },
    })
    if key == "q" then return "paused" end
    player:send("")
    act(player, diver, key)
  end
  if dive.air >= 0 then return "surfaced" end
  black_out(player, dive)
  return "lost"
end
