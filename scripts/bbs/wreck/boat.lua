-- The Wreck, a door game of greed and air: the boat, its shop and the scores.
local art = require("lib.bbs.art")
local authors = require("lib.util.authors")
local dive = require("wreck.dive")
local menu = require("lib.util.menu")
local screen = require("util.screen")
local sea = require("wreck.sea")
local text = require("lib.util.text")

local DIVES_A_DAY, SCORES = 5, 10
local STORY = [[
The Marigold lies eight levels under the Rock. The deeper you go, the richer
the finds, and on the seabed is her bell. But every rise costs air, more for
a heavy haul, and the current may take extra. Run out and you lose the lot.]]

local store = mud.store("wreck/divers")

---@class Diver
---@field gold integer
---@field salvaged integer all the gold ever brought up
---@field bells integer
---@field tank integer
---@field bag integer
---@field day string? of the last dive
---@field dives integer on that day
---@field dive Dive? in progress

---A guest's diver lasts as long as the call.
---@param player Player
---@return Diver
local function diver_of(player)
  local new = { gold = 0, salvaged = 0, bells = 0, tank = 1, bag = 1, dives = 0 }
  if player.guest then
    if not player.session.diver then player.session.diver = new end
    return player.session.diver
  end
  if not store:get(player.id) then store:set(player.id, new) end
  return store:get(player.id)
end

mud.on("player_deleted", function(player) store:set(player.id, nil) end)

---@param player Player
---@param diver Diver
local function record_score(player, diver)
  local scores = { { id = player.id, name = player.name, salvaged = diver.salvaged, bells = diver.bells } }
  for _, score in ipairs(store:get("scores") or {}) do
    if score.id ~= player.id then scores[#scores + 1] = score end
  end
  table.sort(scores, function(a, b) return a.salvaged > b.salvaged end)
  scores[SCORES + 1] = nil
  store:set("scores", scores)
end

---@param player Player
local function show_scores(player)
  local rows = {}
  for i, score in ipairs(store:get("scores") or {}) do
    local bells = score.bells > 0 and " and " .. text.count(score.bells, "bell") or ""
    local name = authors.name(score.id, score.name)
    rows[i] = { tostring(i), mud.fmt("{cyan}%s{/}", name), score.salvaged .. " gold" .. bells }
  end
  screen.show(player, rows[1] and screen.columns(player, rows) or "Nobody has brought anything up yet.")
end

---@param player Player
---@param diver Diver
local function go_under(player, diver)
  local outcome = dive(player, diver)
  if outcome == "paused" then return player:send("The dive will wait for you.") end
  local haul, air, gold = diver.dive.haul, diver.dive.air, 0
  diver.dive = nil
  if outcome == "lost" then return end
  for _, find in ipairs(haul) do
    gold = gold + find.value
    if find.bell then
      diver.bells, diver.tank, diver.bag = diver.bells + 1, 1, 1
      mud.broadcast(mud.fmt("{bright_yellow}A bell rings out over the water: %s has raised it!{/}", player.name))
      player:send("Your gear goes to the museum. By morning the bell has gone back to the sea, as it always does.")
    end
  end
  diver.gold, diver.salvaged = diver.gold + gold, diver.salvaged + gold
  player:send(mud.fmt("{bright_green}You break the surface{/} %s. %s",
    air <= 1 and "on your last breath" or "with air to spare",
    gold > 0 and "The keeper pays you " .. gold .. " gold." or "The keeper hopes you enjoyed the swim."))
  if gold > 0 and not player.guest then record_score(player, diver) end
end

---Returns the menu item that buys the next tank or lift bag.
---@param diver Diver
---@param key string
---@param gear "tank"|"bag"
---@param models { size: integer, price: integer }[]
---@param label string
---@return MenuItem
local function upgrade(diver, key, gear, models, label)
  local model = models[diver[gear] + 1]
  local function buy(player)
    if diver.gold < model.price then return player:send("You are " .. model.price - diver.gold .. " gold short.") end
    diver.gold, diver[gear] = diver.gold - model.price, diver[gear] + 1
    player:send("It is yours, and hardly leaks at all.")
  end
  return { key = key, label = model and label:format(model.size, model.price), run = buy, off = not model }
end

---@param player Player
return function(player)
  local diver = diver_of(player)
  screen.open(player, "The Wreck")
  if diver.dive then
    player:send("You are still under water, just where you left off.")
    go_under(player, diver)
  else
    if player.terminal.color ~= "none" or player.terminal.screen_reader then art.show(player, "art/wreck.ans") end
    player:send(player.terminal.width < 80 and STORY:gsub("\n", " ") or STORY)
  end
  local function start()
    diver.dives = diver.dives + 1
    diver.dive = { depth = 0, air = sea.TANKS[diver.tank].size, haul = {}, searched = {} }
    go_under(player, diver)
  end
  repeat
    if diver.dive then return end
    local today = os.date("%Y-%m-%d")
    if diver.day ~= today then diver.day, diver.dives = today, 0 end
    local left = DIVES_A_DAY - diver.dives
    player:send(mud.fmt("\nYou have {bright_yellow}%d gold{/} and %s.", diver.gold,
      left > 0 and text.count(left, "dive") .. " left today" or "no dives left until tomorrow's tide"))
    player:send(("Your tank holds %d air. With your lift bag, each %d of weight adds 1 to a rise.")
      :format(sea.TANKS[diver.tank].size, sea.BAGS[diver.bag].size))
  until menu.choose(player, {
    prompt = "Boat",
    { key = "d", label = "Dive", run = start, off = left <= 0 },
    { key = "h", label = "High scores", run = show_scores },
    { key = "q", label = "Back" },
    upgrade(diver, "t", "tank", sea.TANKS, "Tank of %d air, for %d gold"),
    upgrade(diver, "l", "bag", sea.BAGS, "Lift bag of %d, for %d gold"),
  }) == "q"
end
