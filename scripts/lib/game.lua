-- The default settings, and where players start. A game overrides any setting
-- with its own call of mud.game.
local signal = require("lib.util.signal")

mud.game({
  name = "mudd",
  login_prompt = "Name: ",
  min_password_length = 4,
  -- In a room with more players than this, comings and goings are not announced.
  crowd = 50,
  failure_message = "Something went wrong, so nothing happened. The error has been logged.",
  builder_failure_message = "Rolled back:",
  ban_message = "You are banned from this game.",
  stall_message = "The game cannot save just now. Play goes on from here as soon as it can.",
  shutdown_message = "The server is shutting down. Goodbye for now.",
  takeover_message = "You have logged in from somewhere else, so this connection is closing.",
})

mud.extend("mud/player", { prompt = "> ", hp = 20, max_hp = 20 })

---Returns the room for a player who is nowhere, or nil in a game without rooms.
---@param player Player
---@return Entity|string|nil
local function start_for(player)
  local start = mud.game().start
  if type(start) == "function" then return start(player) end
  return start
end

---@param player Player
---@param text string
local function announce(player, text)
  local room = player.location
  if room and room:player_count() <= mud.game().crowd then room:echo(player.name .. text, player) end
end

mud.on("join", function(player, resumed)
  signal.emit("joining", player)
  if resumed then player:send("You pick up where your other connection left off.") end
  if player.location then
    if not resumed then announce(player, " wakes up.") end
    player:on_arrive()
  else
    local start = start_for(player)
    local room = start and mud.get(start)
    if room and room:player_count() < mud.game().crowd then room:echo(player.name .. " arrives.") end
    player:move(start)
  end
  signal.emit("joined", player)
end)

mud.on("part", function(player, reason)
  if reason == "quit" then announce(player, " leaves the game.") end
  if reason == "lost" then announce(player, " fades away.") end
  -- A guest is about to be destroyed, with whatever it still holds.
  if player.guest and player.location then
    for _, thing in ipairs(player:things()) do
      thing:move(player.location)
    end
  end
end)

-- This waits for the player's next line, so that a room which a bad save removed
-- for a moment keeps its players.
mud.on("input", function(player, line)
  if player.location or not mud.game().start or line:find("^@") or line == "quit" then return end
  player:send("The place where you were is gone.")
  player:move(start_for(player))
end)

mud.on("load", function()
  local facts = { NAME = mud.game().name, CODEBASE = "mudd" }
  for name, value in pairs(mud.game().mssp or {}) do
    facts[name] = value
  end
  mud.advertise(facts)
end)
