-- The main menu, and the way out of it to the command line.
local art = require("lib.bbs.art")
local board = require("lib.bbs.board")
local boards = require("screens.boards")
local callers = require("screens.callers")
local chat = require("screens.chat")
local mail = require("screens.mail")
local mailbox = require("lib.bbs.mailbox")
local menu = require("lib.util.menu")
local oneliners = require("screens.oneliners")
local rules = require("lib.bbs.board.rules")
local screen = require("util.screen")
local settings = require("screens.settings")
local text = require("lib.util.text")
local wreck = require("wreck.boat")

---@param player Player
---@return string
local function news(player)
  local items, letters = { text.count(#mud.players(), "caller") .. " on." }, mailbox.unread(player)
  if letters > 0 then
    items[#items + 1] = mud.fmt("{bright_yellow}You have new mail:{/} %s.", text.count(letters, "unread letter"))
  end
  if board.next_new(player, rules.readable(player)) then
    items[#items + 1] = mud.fmt("{bright_yellow}There are new posts.{/}")
  end
  return " " .. table.concat(items, " ")
end

---@param player Player
local function command_line(player)
  player.session.doing, player.session.on_command_line = "Command line", true
  player:send('This is the command line. "help" lists the commands, and "menu" goes back.')
end

---@param player Player
local function goodbye(player)
  if not menu.confirm(player, "Hang up?") then return end
  player:send("The lamp stays lit. Call again.")
  player.session:close()
end

local MAIN = {
  prompt = "Main",
  { key = "b", label = "Boards", run = boards.choose },
  { key = "n", label = "New posts", run = boards.read_new },
  { key = "m", label = "Mail", run = mail },
  { key = "c", label = "Chat", run = chat },
  { key = "w", label = "Who is on", run = callers.who },
  { key = "l", label = "Last callers", run = callers.last },
  { key = "o", label = "One-liners", run = oneliners },
  { key = "d", label = "Door: The Wreck", run = wreck },
  { key = "s", label = "Settings", run = settings },
  { key = "@", label = "Command line", run = command_line },
  { key = "g", label = "Goodbye", run = goodbye },
  { key = "q", run = goodbye },
}

local caller = mud.extend("mud/player")

-- The menu is the prompt. So it comes back by itself after each screen, after
-- Ctrl-C and after an error, and it runs the newest scripts each time.
---@return string?
function caller:prompt()
  if self.session.on_command_line then return "Command> " end
  screen.open(self, "Main menu")
  if not self.terminal.screen_reader then art.show(self, "art/main.ans") end
  self:send(news(self))
  menu.choose(self, MAIN)
end

mud.command("menu", function(player) player.session.on_command_line = nil end)

-- Typed at the menu, "@claim CODE" loses its first character to the hot key.
mud.on("unknown", function(player, line)
  return line:find("^%a") ~= nil and player:perform("@" .. line)
end)
