-- The ways out of the menus.
local menu = require("lib.util.menu")

local leave = {}

---@param player Player
function leave.command_line(player)
  player.session.doing, player.session.on_command_line = "Command line", true
  player:send('This is the command line. "help" lists the commands, and "menu" goes back.')
end

---@param player Player
function leave.goodbye(player)
  if not menu.confirm(player, "Hang up?") then return end
  player:send("The lamp stays lit. Call again.")
  player.session:close()
end

return leave
