-- GMCP: the room, vitals, things and chat, in the shapes that clients' mappers and scripts read.
local char_items = require("lib.util.char_items")
local digest = require("lib.util.digest")
local language = require("lib.util.language")
local room_info = require("lib.util.room_info")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local supports = require("lib.util.supports")
local vitals = require("lib.util.vitals")

local T = language.text

-- Mudlet fetches the package again when this differs. It is the start of the SHA-256
-- of netcore/web/mudlet.lua.
local MUDLET_PACKAGE_VERSION = "5030c315"

---Sends a message, unless it is what the client was last sent under that name.
---@param session Session
---@param name string
---@param data table
---@param always boolean? sends it even then
local function update(session, name, data, always)
  local summary = digest(data)
  session.gmcp_sent = session.gmcp_sent or {}
  if not always and session.gmcp_sent[name] == summary then return end
  session.gmcp_sent[name] = summary
  session:gmcp(name, data)
end

---@param player Player
---@param always boolean?
local function send_room(player, always)
  local room = player.location
  if room then update(player.session, "Room.Info", room_info.all(room, room_info.too_dark(player, room)), always) end
end

---@param player Player
---@param always boolean?
local function send_vitals(player, always)
  local data, gauges = { hp = vitals.hp(player), maxhp = vitals.max_hp(player) }, {}
  signal.emit("gauges", player, gauges)
  for _, gauge in ipairs(gauges) do
    data[gauge.name], data["max" .. gauge.name] = gauge.value, gauge.most
  end
  update(player.session, "Char.Vitals", data, always)
end

---@param player Player
---@param always boolean?
local function send_status(player, always)
  local session = player.session
  if not (supports.has(session, "char") or supports.has(session, "char.status")) then return end
  update(session, "Char.Status", {
    name = player.name, level = vitals.level(player), xp = vitals.xp(player), gold = vitals.gold(player),
  }, always)
end

---@param player Player
---@param whole boolean?
local function send_inventory(player, whole)
  if supports.has(player.session, "char.items") then
    char_items.send(player.session, "inv", char_items.list(player), whole)
  end
end

---Sends the things in a room to players who are all in it.
---@param players Player[]
---@param whole boolean?
local function send_things(players, whole)
  local room, lit = players[1].location, nil
  for _, player in ipairs(players) do
    if supports.has(player.session, "char.items") then
      local blind = not room or room_info.too_dark(player, room)
      if not blind then lit = lit or char_items.list(room) end
      char_items.send(player.session, "room", blind and char_items.list(nil) or lit, whole)
    end
  end
end

---@param player Player
local function refresh_player(player)
  local session, room = player.session, player.location
  if not player.terminal.gmcp then return end
  local moved = session.gmcp_room ~= room
  session.gmcp_room = room
  send_vitals(player)
  send_status(player)
  send_inventory(player)
  if moved or room and (room.dark or sight.darkeners[1]) then
    send_room(player)
    send_things({ player }, moved)
  end
end

mud.on("change", function(players, part)
  if part == "player" then return refresh_player(players[1]) end
  -- Things and players matter to the rest of a room only by the light that they give.
  local room = players[1].location
  local everything = part == "room" or room and sight.is_dark(room)
  for _, player in ipairs(everything and players or {}) do
    if player.terminal.gmcp then send_room(player) end
  end
  if everything or part == "things" then send_things(players) end
end)

---@param player Player
local function introduce(player)
  if not player.terminal.gmcp then return end
  player.session.gmcp_introduced = true
  player:gmcp("Char.Name", { name = player.name, fullname = player.name })
  send_vitals(player, true)
  send_status(player, true)
  send_inventory(player, true)
  player.session.gmcp_room = player.location
  send_things({ player }, true)
end

signal.on("joined", introduce)

signal.on("arrived", function(player)
  local terminal = player.terminal
  if terminal and terminal.gmcp then send_room(player, true) end
end)

signal.on("vitals", function(player)
  if player.session and player.terminal.gmcp then send_vitals(player, true) end
end)

signal.on("spoken", function(channel, talker, line, listeners)
  mud.gmcp(listeners, "Comm.Channel.Text", { channel = channel, talker = talker.name, text = line })
end)

-- It tells a client not to connect again by itself.
mud.on("part", function(player, reason)
  if reason == "quit" then player:gmcp("Core.Goodbye", T("Goodbye.")) end
end)

-- A client may agree to GMCP, or list a module, only after its player is in.
mud.on("terminal", function(session)
  if not session.terminal.gmcp then
    session.gmcp_introduced = nil
  elseif session.player and not session.gmcp_introduced then
    introduce(session.player)
    send_room(session.player, true)
  end
end)

for _, module in ipairs({ "char", "char.status" }) do
  supports.on_listed(module, function(session)
    if session.player then send_status(session.player) end
  end)
end

supports.on_listed("char.items", function(session)
  if not session.player then return end
  send_inventory(session.player, true)
  send_things({ session.player }, true)
end)

supports.on_listed("client.media", function(session)
  local url = mud.game().server_web_url
  session:gmcp("Client.Media.Default", { url = url and url .. "media/" })
end)

---@param session Session
---@param hello any what the client sent with Core.Hello
local function offer_mudlet_package(session, hello)
  local game = mud.game()
  local is_mudlet = type(hello) == "table" and hello.client == "Mudlet"
  if is_mudlet and game.server_web_url and game.mudlet_package ~= false then
    session:gmcp("Client.GUI", { version = MUDLET_PACKAGE_VERSION, url = game.server_web_url .. "mudlet/mudd.xml" })
  end
end

mud.on("gmcp", function(session, name, data)
  local message, player = name:lower(), session.player
  if message == "core.ping" then
    session:gmcp("Core.Ping")
  elseif message == "core.hello" then
    offer_mudlet_package(session, data)
  elseif message == "char.items.inv" and player then
    send_inventory(player, true)
  elseif message == "char.items.room" and player then
    send_things({ player }, true)
  end
end)
