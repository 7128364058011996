-- Who gets lightbar menus and the full-screen editor, and the command with which players choose.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local spare = require("lib.util.spare")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

---@class FullScreenModule
local full_screen = {}

local SWITCH, AUTO = vocabulary.table({ on = true, off = false }), vocabulary.set("auto")

---Reports whether a player's terminal can show a whole screen, and they have not turned that off.
---@param player Player
---@return boolean
function full_screen.allowed(player)
  return player.terminal.full_screen and player.wants_full_screen ~= false
end

---Reports whether a player gets the full-screen editor.
---@param player Player
---@return boolean
function full_screen.edits(player)
  return full_screen.allowed(player) and (player.wants_full_screen or mud.game().full_screen_editor) == true
end

spare.command("fullscreen", function(player, rest)
  local choice = mud.lower(rest)
  if SWITCH[choice] ~= nil or AUTO[choice] then
    player.wants_full_screen = SWITCH[choice]
  elseif choice ~= "" then
    return player:send(T("Try: fullscreen on, fullscreen off or fullscreen auto"))
  end
  if not player.terminal then return end
  if not player.terminal.full_screen then
    player:send(T("This terminal cannot show a whole screen, so you get plain menus and the line editor."))
  elseif full_screen.edits(player) then
    player:send(T('You get the full-screen editor. "fullscreen off" gives plain menus and the line editor.'))
  else
    player:send(T('You get the line editor. "fullscreen on" gives the full-screen one.'))
  end
end)

pages.add("Account", "fullscreen", T([[
fullscreen on: write in the full-screen editor, if your terminal can show it. There, Esc opens a menu with help.
fullscreen off: have plain menus and the line editor. "auto" leaves it to the game.]]),
  nil, nil, function() return mud.game().full_screen_editor end)

return full_screen
