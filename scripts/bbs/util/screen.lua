-- What the screens have in common.
local editor = require("lib.util.editor")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local trim = require("lib.util.text").trim

local screen = {}

---Starts a screen, and records it for the list of who is on.
---@param player Player
---@param title string
---@param on_screen boolean? a lightbar follows, and shows the title itself
function screen.open(player, title, on_screen)
  player.session.doing = title
  if on_screen then return end
  if player.terminal.screen_reader then return player:send("\n" .. title) end
  local rule = ("─"):rep(math.min(player.terminal.width - 1, 79) - mud.width(title) - 5)
  player:send(mud.fmt("\n{blue}──{/} {bold bright_cyan}%s{/} {blue}%s─{/}", title, rule))
end

---Shows text, and waits so that the next menu does not push it away.
---@param player Player
---@param text string
function screen.show(player, text)
  if pager.wait(player, text) then player:key(mud.fmt("{dim}Press Enter to go on{/}> ")) end
end

---Lays out rows of cells in columns, or as sentences for a screen reader.
---@param player Player
---@param rows string[][]
---@return string
function screen.columns(player, rows)
  local widths, lines, spoken = {}, {}, player.terminal.screen_reader
  for _, row in ipairs(rows) do
    for i, cell in ipairs(row) do
      widths[i] = math.max(widths[i] or 0, mud.width(cell))
    end
  end
  for n, row in ipairs(rows) do
    for i = 1, spoken and 0 or #row - 1 do
      row[i] = message.pad(row[i], widths[i])
    end
    lines[n] = spoken and table.concat(row, ", ") or " " .. table.concat(row, "  ")
  end
  return table.concat(lines, "\n")
end

---Asks for a line, and returns nil for an empty one.
---@param player Player
---@param prompt string
---@return string?
function screen.ask(player, prompt)
  local line = trim(player:ask(prompt))
  return line ~= "" and line or nil
end

---Asks for a number. If a digit was the hot key, that is the start of it.
---@param player Player
---@param prompt string
---@param key string
---@return integer?
function screen.number(player, prompt, key)
  local start = key:match("^%d$") or ""
  local typed = start .. (screen.ask(player, prompt .. start) or "")
  local number = message.number(typed)
  if not number and typed ~= "" then player:send("That is not a number.") end
  return number
end

---Shows a refusal, if there is one. A paste that follows must not run as hot keys.
---@param player Player
---@param refusal string?
function screen.refuse(player, refusal)
  if not refusal then return end
  if player.session.typed_ahead then editor.refuse(player, refusal) else screen.show(player, refusal) end
end

return screen
