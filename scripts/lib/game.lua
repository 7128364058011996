-- The default settings, and where players start. A game overrides any setting
-- with its own call of mud.game.
local act = require("lib.util.act")
local carry = require("lib.util.carry")
local language = require("lib.util.language")
local rooms = require("lib.util.rooms")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

mud.game({
  name = "mudd",
  login_prompt = T("Name: "),
  min_password_length = 4,
  -- In a room with more players than this, comings and goings are not announced.
  crowd = 50,
  carry_limit = 100,
  room_limit = 500,
  failure_message = T("Something went wrong, so nothing happened. The error has been logged."),
  builder_failure_message = T("Rolled back:"),
  ban_message = T("You are banned from this game."),
  kick_message = T("The operator has logged you out."),
  announcement_prefix = T("Announcement:"),
  stall_message = T("The game cannot save just now. Play goes on from here as soon as it can."),
  -- The server translates these four, and fills in the time.
  stop_warning = later("The server will shut down in $time."),
  restart_warning = later("The server will restart in $time."),
  stop_cancelled_message = later("The server will not shut down after all."),
  restart_cancelled_message = later("The server will not restart after all."),
  shutdown_message = T("The server is shutting down. Goodbye for now."),
  takeover_message = T("You have logged in from somewhere else, so this connection is closing."),
})

local player_kind = mud.extend("mud/player", { prompt = "> " })

function player_kind:on_arrive()
  local room = self.location
  -- A bare room has nothing to wake, so the modules are not even asked.
  local furnished = room.area or room:thing_count() > 0
  if furnished then signal.emit("entering", self, room) end
  signal.emit("arrived", self, room)
  if furnished and self.location == room then signal.emit("entered", self, room) end
end

---@param player Player
---@param sentence string
local function announce(player, sentence)
  local room = player.location
  if room and room:player_count() <= mud.game().crowd then act.others(room, sentence, player) end
end

---@param player Player
---@param resumed boolean
---@param place Entity? where a player who is nowhere goes, if not to the start
local function enter(player, resumed, place)
  if player.location then
    if not resumed then announce(player, later("$name(who) wakes up.")) end
    player:on_arrive()
  else
    local start = place or rooms.start(player)
    local room = start and mud.get(start)
    if room and room:player_count() < mud.game().crowd then act.others(room, "$name(who) arrives.", player) end
    player:move(start)
  end
  signal.emit("joined", player)
end

mud.on("join", function(player, resumed)
  signal.emit("joining", player)
  if resumed then player:send(T("You pick up where your other connection left off.")) end
  if not signal.ask("unready", player) then enter(player, resumed) end
end)

signal.on("ready", function(player, place) enter(player, false, place) end)

---Destroys the personal things in holder, at any depth. What they held takes their place.
---@param holder Entity
local function remove_personal(holder)
  for _, thing in ipairs(holder:things()) do
    remove_personal(thing)
    if thing.personal then
      for _, inside in ipairs(thing:things()) do
        carry.move(inside, holder)
      end
      thing:destroy()
    end
  end
end

mud.on("part", function(player, reason)
  if reason == "quit" then announce(player, later("$name(who) leaves the game.")) end
  if reason == "lost" then announce(player, later("$name(who) fades away.")) end
  -- A guest is about to be destroyed, and others may need what it holds.
  if player.guest and player.location and player:thing_count() > 0 then
    remove_personal(player)
    for _, thing in ipairs(player:things()) do
      if carry.cluttered(player.location) then thing:destroy() else carry.move(thing, player.location) end
    end
  end
end)

-- This waits for the player's next line, so that a room which a bad save removed
-- for a moment keeps its players.
mud.on("input", function(player, line)
  if player.location or not mud.game().start or line:find("^@") or vocabulary.english(line) == "quit" then return end
  if signal.ask("unready", player) then return end
  player:send(T("The place where you were is gone."))
  player:move(rooms.start(player))
end)

mud.on("load", function()
  local facts = { NAME = mud.game().name, CODEBASE = "mudd" }
  for name, value in pairs(mud.game().mssp or {}) do
    facts[name] = value
  end
  mud.advertise(facts)
end)
