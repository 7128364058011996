-- GMCP: the room, vitals and chat, in the shapes that clients' mappers and scripts read.
local rooms = require("lib.util.rooms")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

---@param player Player
local function send_room(player)
  local terminal = player.terminal
  if not (terminal and terminal.gmcp and player.location) then return end
  local room = player.location
  player:gmcp("Room.Info", {
    num = rooms.number(room),
    id = room.id,
    name = mud.plain(room.name),
    area = rooms.area(room),
    environment = room.terrain or "default",
    exits = rooms.exit_numbers(room),
  })
end

---@param player Player
local function send_vitals(player)
  if player.session and player.terminal.gmcp then
    player:gmcp("Char.Vitals", { hp = vitals.hp(player), maxhp = vitals.max_hp(player) })
  end
end

---@param player Player
local function introduce(player)
  if not player.terminal.gmcp then return end
  player.session.gmcp_introduced = true
  player:gmcp("Char.Name", { name = player.name, fullname = player.name })
  send_vitals(player)
end

signal.on("arrived", send_room)
signal.on("vitals", send_vitals)
signal.on("joined", introduce)

signal.on("spoken", function(channel, talker, line, listeners)
  mud.gmcp(listeners, "Comm.Channel.Text", { channel = channel, talker = talker.name, text = line })
end)

-- A client may agree to GMCP only after its player is in.
mud.on("terminal", function(session)
  if not session.terminal.gmcp then
    session.gmcp_introduced = nil
  elseif session.player and not session.gmcp_introduced then
    introduce(session.player)
    send_room(session.player)
  end
end)

mud.on("gmcp", function(session, name)
  if name:lower() == "core.ping" then session:gmcp("Core.Ping") end
end)
