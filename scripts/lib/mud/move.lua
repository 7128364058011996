-- Walking from room to room.
if require("lib.mud") ~= "on" then return end

local directions = require("lib.util.directions")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local thing = mud.extend("mud/thing")

---Asks a room and the things in it whether who may pass.
---@param room Entity
---@param method string
---@param who Entity
---@param direction string
---@return boolean allowed
---@return string? reason
local function permitted(room, method, who, direction)
  local guards = room:having(method)
  for i = 1, guards and #guards or 0 do
    local allowed, reason = guards[i][method](guards[i], who, direction)
    if allowed == false then return false, reason or "You can't go that way." end
  end
  return true
end

---Takes an exit, if nothing forbids it. It works for creatures as for players.
---@param direction string
---@return boolean moved
---@return string? reason
function thing:go(direction)
  local from = self.location
  local to = directions.destination(from, direction)
  if not to then return false, "You can't go that way." end
  local barred = (from.doors or self.combat_foe) and signal.ask("barred", self, from, direction)
  if barred then return false, barred end
  local allowed, reason = permitted(from, "can_leave", self, direction)
  if allowed then allowed, reason = permitted(to, "can_enter", self, direction) end
  if not allowed then return false, reason end

  local name, crowd = self.is_player and self.name or text.capital(self.name), mud.game().crowd or 0
  if from:player_count() <= crowd then from:echo(name .. " leaves " .. direction .. ".", self) end
  if to:player_count() < crowd then to:echo(name .. directions.arrival(direction), self) end
  self:move(to)
  return true
end

---@param player Player
---@param direction string
local function walk(player, direction)
  local moved, reason = player:go(direction)
  if not moved then player:send(reason) end
end

for _, direction in ipairs(directions.all) do
  mud.command(direction.name, function(player) walk(player, direction.name) end)
  text.shorthand(direction.short, direction.name)
end

---Returns the exit that a player means by name, which may be the start of it.
---@param player Player
---@param name string
---@param whole boolean? whether to insist on the whole name
---@return string?
local function exit_called(player, name, whole)
  name = directions.expand(mud.lower(name))
  whole = whole or directions.named[name] ~= nil -- north is not the start of northeast
  local found
  for _, exit in ipairs(player.location and directions.of(player.location) or {}) do
    local lower = mud.lower(tostring(exit))
    if lower == name then return exit end
    if not whole and not found and lower:sub(1, #name) == name then found = exit end
  end
  return found
end

---Reports whether an exit's name, as a line, would be taken for some other command.
---@param player Player
---@param exit string
---@return boolean
local function is_command(player, exit)
  local word = text.first_word(exit)
  for _, pattern in ipairs(player:verbs()) do
    if mud.lower(pattern:match("%S+")) == word then return true end
  end
  return false
end

mud.command("go <direction>", function(player, args)
  local exit = exit_called(player, args.direction)
  local way = exit or directions.expand(mud.lower(args.direction))
  -- As a line of its own, so that a room's verb of that name is heard.
  local as_line = directions.named[way] or type(exit) == "string" and not is_command(player, exit)
  if not (as_line and player:perform(way)) then walk(player, way) end
end)

-- An exit may be called anything, such as "ladder".
mud.command("<exit>", function(player, args)
  local exit = exit_called(player, args.exit, true)
  if not exit then return false end
  walk(player, exit)
end)

signal.on("words", function(player, words, nearby)
  for _, exit in ipairs(nearby and player.location and directions.of(player.location) or {}) do
    if not directions.closed_door(player.location, exit) then words[#words + 1] = tostring(exit) end
  end
end)

pages.add("Moving", "go", [[
Type the name of an exit to take it: north, up, ladder. "go north" works too.
Short forms: n, s, e, w, ne, nw, se, sw, u, d.]], {
  "move", "north", "south", "east", "west", "northeast", "northwest", "southeast", "southwest", "up", "down",
})
