-- The wall, where anyone may chalk one line.
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local recent = require("util.recent")
local screen = require("util.screen")
local signal = require("lib.util.signal")

local WALL = "oneliners"
local SHOWN, CELLS, BYTES = 15, 60, 240

---@param player Player
---@return string?
local function refusal(player)
  if player.guest then return "Guests can read the wall, but writing takes an account." end
  local last = recent.last(WALL, 1)[1]
  if last and last.value.by == player and os.time() - last.value.time < 3600 then
    return "The last line is yours. Let someone else have the chalk, or come back in an hour."
  end
  return signal.ask("silenced", player)
end

---@param player Player
local function add(player)
  if refusal(player) then return screen.show(player, refusal(player)) end
  local line = screen.ask(player, "Your line: ")
  while line and (#line > BYTES or mud.width(line) > CELLS) do
    line = screen.ask(player, "The wall takes " .. CELLS .. " characters. A shorter line: ")
  end
  if not line or refusal(player) then return screen.refuse(player, refusal(player)) end
  recent.add(WALL, { by = player, line = line, time = os.time() })
end

---@param player Player
local function erase(player)
  local name = screen.ask(player, "Rub out the lines of: ")
  local author = name and mud.player(name)
  if not author then return player:send("Nothing was rubbed out: that takes a player's name.") end
  if player.role ~= "admin" then return player:send("Nothing was rubbed out: you are no longer an admin.") end
  for _, item in ipairs(recent.last(WALL, 100)) do
    if item.value.by == author then
      signal.emit("audit", player, "erased a one-liner by " .. author.name .. ": " .. item.value.line)
      mud.store(WALL):set(item.key, nil)
    end
  end
end

---@param player Player
return function(player)
  repeat
    local rows = {}
    for _, item in ipairs(recent.last(WALL, SHOWN)) do
      local by, line = item.value.by, mud.indent(item.value.line)
      if not signal.ask("ignores", player, by) then rows[#rows + 1] = { mud.fmt("{cyan}%s{/}", by.name), line } end
    end
    screen.open(player, "One-liners")
    pager.wait(player, rows[1] and screen.columns(player, rows) or "The wall is freshly whitewashed. Be the first.")
  until menu.choose(player, {
    prompt = "Wall",
    inline = true,
    { key = "a", label = "Add a line", run = add },
    { key = "e", label = "Erase", run = erase, off = player.role ~= "admin" },
    { key = "q", label = "Back" },
  }) == "q"
end
