-- Shows long text a screenful at a time.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local style = require("lib.util.style")

local T = language.text

---@class PagerModule
local pager = {}

-- For how many seconds after a page an empty line asks for the next.
local PATIENCE = 5 * 60
local FEWEST_ROWS = 5

---Returns where to cut a line so that no more than bytes are left: at a space if
---there is one near, and never inside a character or a colour's code.
---@param line string
---@param bytes integer
---@return integer
local function cut(line, bytes)
  for at = bytes, math.max(1, bytes - 40), -1 do
    if line:byte(at) == 32 then return at end
  end
  local after_code = line:sub(1, bytes):find("\27%[?[%d;:]*$") and line:match("^%[?[%d;:]*m()", bytes + 1)
  return (after_code or line:find("[^\128-\191]", bytes + 1) or #line + 1) - 1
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

---What is left of a text to show.
---@class Paging
---@field text string
---@field from integer
---@field style string? the colour that is in force there
---@field shown number? when the last page was sent

---Returns a text from where its paging has got to, in the colour that is in force there. The rest
---of a cut line is indented, so that it cannot pass for a message.
---@param paging Paging
---@param last integer
---@return string
local function excerpt(paging, last)
  local is_cut = paging.from > 1 and paging.text:sub(paging.from - 1, paging.from - 1) ~= "\n"
  return (is_cut and "  " or "") .. (paging.style or "") .. paging.text:sub(paging.from, last)
end

---Sends a screenful. Returns what is left, if anything is.
---@param player Player
---@param paging Paging
---@return Paging?
local function send_page(player, paging)
  local text, from = paging.text, paging.from
  local terminal, last = player.terminal, #text
  local width, height = terminal.width, math.max(terminal.height, FEWEST_ROWS)
  -- One row is for the prompt, and if the text goes on, another is for saying so.
  if not terminal.screen_reader and player.pager ~= false and fit(text, from, width, height - 1) < last then
    last = fit(text, from, width, height - 2)
  end
  local page = excerpt(paging, last)
  player:send(page)
  return last < #text and { text = text, from = last + 1, style = style.after(page), shown = mud.now() } or nil
end

---@param player Player
---@param paging Paging
local function send_rest(player, paging)
  player:send(excerpt(paging, -1))
end

---@param paging Paging
---@return string
local function progress(paging)
  return T("{reverse} More ($percent%) {/}", math.floor(100 * paging.from / #paging.text))
end

---@param player Player
---@param paging Paging
local function show_page(player, paging)
  local rest = send_page(player, paging)
  player.session.paging = rest
  if rest then player:send(T('$progress Enter goes on; "more all" shows the rest.', progress(rest))) end
end

---Shows the first screenful of text and returns. The player is back at the usual
---prompt, where Enter or "more" goes on and any command runs as ever.
---@param player Player
---@param text string
function pager.show(player, text)
  if player.session then show_page(player, { text = text, from = 1 }) end
end

---Shows text and waits for a key after each screenful but the last, for menus.
---@param player Player
---@param text string
---@return boolean finished false if the player stopped it
function pager.wait(player, text)
  local rest = send_page(player, { text = text, from = 1 })
  while rest do
    -- TRANSLATORS: the keys are A and Q in every language.
    local key = player:key(T("$progress Enter goes on, A shows all, Q stops> ", progress(rest))):lower()
    if key == "q" or key == "escape" then return false end
    if key == "a" then break end
    rest = send_page(player, rest)
  end
  if rest then send_rest(player, rest) end
  return true
end

---@param player Player
---@param all boolean
local function more(player, all)
  local paging = player.session and player.session.paging
  if not paging then return player:send(T("There is no more.")) end
  if not all then return show_page(player, paging) end
  send_rest(player, paging)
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
  player:send(T("Long text now comes a screenful at a time."))
end)

mud.command("pager off", function(player)
  player.pager = false
  player:send(T("Long text now comes all at once."))
end)

pages.add("Account", "pager", T([[
Text that is longer than your screen stops after each screenful.
more (or just Enter): show the next. more all: show the rest.
pager off, pager on: choose whether it stops.]]), { "more" })

return pager
