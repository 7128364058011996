-- Shows long text a screenful at a time.
local pages = require("lib.util.pages")

---@class PagerModule
local pager = {}

-- For how many seconds after a page an empty line asks for the next.
local PATIENCE = 5 * 60
local FEWEST_ROWS = 5

---Returns where to cut a line so that no more than bytes are left: at a space if
---there is one near, and never inside a character.
---@param line string
---@param bytes integer
---@return integer
local function cut(line, bytes)
  for at = bytes, math.max(1, bytes - 40), -1 do
    if line:byte(at) == 32 then return at end
  end
  return (line:find("[^\128-\191]", bytes + 1) or #line + 1) - 1
end

---Returns about how many rows a line takes once it is wrapped at its spaces.
---@param line string
---@param width integer
---@return integer
local function rows_of(line, width)
  local cells = #line > width and mud.width(line) or #line
  return cells <= width and 1 or 1 + math.ceil((cells - width) / math.max(1, width - 4))
end

---Returns the last byte of text that fits in some rows. It breaks a line only if
---that is too long for any page.
---@param text string
---@param from integer
---@param width integer
---@param height integer
---@return integer
local function fit(text, from, width, height)
  local left = height
  while from <= #text and left > 0 do
    local stop = text:find("\n", from, true) or #text + 1
    local line = text:sub(from, stop - 1)
    local rows = rows_of(line, width)
    if rows > height then return from - 1 + cut(line, math.ceil(#line * left / rows)) end
    if rows > left then break end
    left, from = left - rows, stop + 1
  end
  return math.min(from - 1, #text)
end

---Sends a screenful. Returns where the next starts, if there is one.
---@param player Player
---@param text string
---@param from integer
---@return integer?
local function send_page(player, text, from)
  local terminal, last = player.terminal, #text
  local width, height = terminal.width, math.max(terminal.height, FEWEST_ROWS)
  -- One row is for the prompt, and if the text goes on, another is for saying so.
  if not terminal.screen_reader and player.pager ~= false and fit(text, from, width, height - 1) < last then
    last = fit(text, from, width, height - 2)
  end
  player:send(text:sub(from, last))
  return last < #text and last + 1 or nil
end

---@param text string
---@param from integer
---@return string
local function progress(text, from)
  return mud.fmt("{reverse} More (%d%%) {/}", math.floor(100 * from / #text))
end

---@param player Player
---@param text string
---@param from integer
local function show_from(player, text, from)
  local rest = send_page(player, text, from)
  player.session.paging = rest and { text = text, from = rest, shown = mud.now() }
  if rest then player:send(progress(text, rest) .. ' Enter goes on; "more all" shows the rest.') end
end

---Shows the first screenful of text and returns. The player is back at the usual
---prompt, where Enter or "more" goes on and any command runs as ever.
---@param player Player
---@param text string
function pager.show(player, text)
  if player.session then show_from(player, text, 1) end
end

---Shows text and waits for a key after each screenful but the last, for menus.
---@param player Player
---@param text string
---@return boolean finished false if the player stopped it
function pager.wait(player, text)
  local from = send_page(player, text, 1)
  while from do
    local key = player:key(progress(text, from) .. " Enter goes on, A shows all, Q stops> "):lower()
    if key == "q" or key == "escape" then return false end
    if key == "a" then break end
    from = send_page(player, text, from)
  end
  if from then player:send(text:sub(from)) end
  return true
end

---@param player Player
---@param all boolean
local function more(player, all)
  local paging = player.session and player.session.paging
  if not paging then return player:send("There is no more.") end
  if not all then return show_from(player, paging.text, paging.from) end
  player:send(paging.text:sub(paging.from))
  player.session.paging = nil
end

mud.command("more", function(player) more(player, false) end)
mud.command("more all", function(player) more(player, true) end)

mud.on("unknown", function(player, line)
  local paging = not line:find("%S") and player.session.paging
  if not paging or mud.now() - paging.shown > PATIENCE then return false end
  more(player, false)
end)

mud.command("pager on", function(player)
  player.pager = nil
  player:send("Long text now comes a screenful at a time.")
end)

mud.command("pager off", function(player)
  player.pager = false
  player:send("Long text now comes all at once.")
end)

pages.add("Account", "pager", [[
Text that is longer than your screen stops after each screenful.
more (or just Enter): show the next. more all: show the rest.
pager off, pager on: choose whether it stops.]], { "more" })

return pager
