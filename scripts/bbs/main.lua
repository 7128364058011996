-- Puts callers in the menus of menus.lua, unless they are at the command line.
local board = require("lib.bbs.board")
local codes = require("lib.bbs.codes")
local mailbox = require("lib.bbs.mailbox")
local menus = require("lib.bbs.menus")
local rules = require("lib.bbs.board.rules")
local screen = require("util.screen")
local text = require("lib.util.text")

codes.define("NEWS", function(player)
  local items, letters = { text.count(#mud.players(), "caller") .. " on." }, mailbox.unread(player)
  if letters > 0 then
    items[#items + 1] = mud.fmt("{bright_yellow}You have new mail:{/} %s.", text.count(letters, "unread letter"))
  end
  if board.next_new(player, rules.readable(player)) then
    items[#items + 1] = mud.fmt("{bright_yellow}There are new posts.{/}")
  end
  local unread = #menus.unread(player, "bulletins")
  if unread > 0 then items[#items + 1] = mud.fmt("{bright_yellow}%s.{/}", text.count(unread, "new bulletin")) end
  return table.concat(items, " ")
end)

local caller = mud.extend("mud/player")

-- The menu is the prompt. So it comes back by itself after each screen, after
-- Ctrl-C and after an error, and it runs the newest scripts each time.
---@return string?
function caller:prompt()
  if self.session.on_command_line then return "Command> " end
  menus.run(self, screen.open)
end

mud.command("menu", function(player) player.session.on_command_line = nil end)

mud.on("input", function(player, line)
  if not (player.session and player.session.on_command_line == "once") then return end
  player.session.on_command_line = nil
  return not line:find("%S")
end)

-- Typed at the menu, "@claim CODE" loses its first character to the hot key.
mud.on("unknown", function(player, line)
  return line:find("^%a") ~= nil and player:perform("@" .. line)
end)
