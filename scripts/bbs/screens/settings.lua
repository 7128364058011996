-- The library's terminal and password commands, on hot keys.
local full_screen = require("lib.util.full_screen")
local menu = require("lib.util.menu")
local screen = require("util.screen")

local NEXT_COLOR = { none = "16", ["16"] = "256", ["256"] = "truecolor", truecolor = "off" }
local NEXT_CHARSET = { ["utf-8"] = "cp437", cp437 = "latin-1", ["latin-1"] = "ascii", ascii = "utf-8" }

---@param player Player
local function width(player)
  player:perform("width " .. (screen.ask(player, "Columns, or Enter to let your client say: ") or "auto"))
end

---@param player Player
return function(player)
  ---@param key string
  ---@param label string
  ---@param command string
  ---@return MenuItem
  local function item(key, label, command)
    return { key = key, label = label, run = function() player:perform(command) end }
  end
  repeat
    local terminal = player.terminal
    local spoken, paged, full = terminal.screen_reader, player.pager ~= false, full_screen.allowed(player)
    screen.open(player, "Settings")
    if not spoken then
      player:send(mud.fmt(" With the right charset, this is a ramp of blocks: {cyan}░░▒▒▓▓{bright_cyan}██{/}"))
    end
  until menu.choose(player, {
    prompt = "Settings",
    item("c", "Color: " .. terminal.color, "color " .. NEXT_COLOR[terminal.color]),
    item("e", "Charset: " .. terminal.charset, "charset " .. (NEXT_CHARSET[terminal.charset] or "utf-8")),
    { key = "w", label = "Width: " .. terminal.width, run = width },
    item("r", "Screen reader: " .. (spoken and "on" or "off"), "screenreader " .. (spoken and "off" or "on")),
    item("m", "Pager: " .. (paged and "on" or "off"), "pager " .. (paged and "off" or "on")),
    { key = "f", label = "Full screen: " .. (full and "on" or "off"), off = not terminal.full_screen,
      run = function() player.wants_full_screen = not full end },
    item("p", "Password", "password"),
    { key = "d", label = "Delete my account", run = function() mud.input(player, "delete-account") end },
    { key = "q", label = "Back" },
  }) == "q"
end
