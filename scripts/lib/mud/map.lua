-- A map of the rooms nearby: drawn, or for a screen reader, told.
if require("lib.mud") ~= "on" then return end

local directions = require("lib.util.directions")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

-- How many rooms show on each side. A room and its gap take 4 columns and 2 rows.
local ACROSS, DOWN = 4, 3
local STEPS = {
  north = { 0, -1, "|" }, south = { 0, 1, "|" }, east = { 1, 0, "-" }, west = { -1, 0, "-" },
  northeast = { 1, -1, "/" }, southwest = { -1, 1, "/" }, northwest = { -1, -1, "\\" }, southeast = { 1, 1, "\\" },
}

---Returns the ways out of a room that are no secret.
---@param room Entity
---@return { direction: string, to: Entity, closed: boolean }[]
local function ways(room)
  local found = {}
  for _, direction in ipairs(directions.of(room)) do
    local to, door = directions.destination(room, direction), directions.closed_door(room, direction)
    if to and not (door and door.hidden) then
      found[#found + 1] = { direction = direction, to = to, closed = door ~= nil }
    end
  end
  return found
end

---Lays out the rooms round one, nearest first, as rows of characters by number.
---@param start Entity
---@param across integer
---@return table<integer, table<integer, string>>
local function lay_out(start, across)
  local rows, seen, queue = {}, { [start] = true }, { { start, 0, 0 } }
  local function put(x, y, mark)
    rows[y] = rows[y] or {}
    local old = rows[y][x]
    rows[y][x] = (old == "/" and mark == "\\" or old == "\\" and mark == "/" or old == "X") and "X" or mark
  end
  put(0, 0, "@")
  for _, entry in ipairs(queue) do
    local room, x, y = unpack(entry)
    local stairs = ""
    for _, way in ipairs(ways(room)) do
      local step = STEPS[way.direction]
      if step then
        local to_x, to_y = x + step[1], y + step[2]
        put(4 * x + 2 * step[1], 2 * y + step[2], way.closed and "+" or step[3])
        local free = math.abs(to_x) <= across and math.abs(to_y) <= DOWN and not (rows[2 * to_y] or {})[4 * to_x]
        if free and not way.closed and not seen[way.to] then
          seen[way.to], queue[#queue + 1] = true, { way.to, to_x, to_y }
          put(4 * to_x, 2 * to_y, " ")
        end
      elseif way.direction == "up" or way.direction == "down" then
        stairs = stairs .. (way.direction == "up" and "^" or "v")
      end
    end
    put(4 * x - 1, 2 * y, "[")
    put(4 * x + 1, 2 * y, "]")
    if room ~= start and stairs ~= "" then put(4 * x, 2 * y, #stairs > 1 and "%" or stairs) end
  end
  return rows
end

---@param start Entity
---@param width integer
---@return string
local function drawing(start, width)
  local across = math.min(ACROSS, math.floor((width - 5) / 8))
  local rows, lines, margin = lay_out(start, across), {}, math.huge
  for y = -2 * DOWN - 1, 2 * DOWN + 1 do
    local cells = {}
    for x = -4 * across - 2, rows[y] and 4 * across + 2 or -math.huge do
      cells[#cells + 1] = rows[y][x] or " "
    end
    local line = table.concat(cells):match("^.*[^ ]")
    if line then lines[#lines + 1], margin = line, math.min(margin, line:find("[^ ]")) end
  end
  for i, line in ipairs(lines) do
    lines[i] = line:sub(margin):gsub("@", mud.fmt("{bold yellow}@{/}"))
  end
  return table.concat(lines, "\n")
end

---@param way { direction: string, to: Entity, closed: boolean }
---@return string
local function leads(way)
  local direction = vocabulary.shown(tostring(way.direction))
  -- TRANSLATORS: this is a $way in "Go $way."
  return T(way.closed and "$direction to a closed door" or "$direction to $name(room)", direction, way.to)
end

---@param room Entity
---@param further boolean whether to tell of the rooms one step on
---@return string
local function sentences(room, further)
  local lines = { T("You are in $name(room).", room) }
  for _, way in ipairs(ways(room)) do
    local onward = {}
    for _, next_way in ipairs(further and not way.closed and ways(way.to) or {}) do
      if next_way.to ~= room then onward[#onward + 1] = leads(next_way) end
    end
    local others = onward[1]
    for i = 2, #onward do
      others = T("$one, or $other", others, onward[i])
    end
    lines[#lines + 1] = T(others and "Go $way, and from there $others." or "Go $way.", leads(way), others)
  end
  return table.concat(lines, "\n")
end

mud.command("map", function(player)
  local room, terminal = find.room(player), player.terminal
  if not room then return player:send(player.location and T("It is too dark to see.") or T("You are nowhere.")) end
  local drawn = terminal and not terminal.screen_reader
  if drawn then player:send(drawing(room, terminal.width), { wrap = false }) end
  player:send(sentences(room, not drawn))
end)

pages.add("Moving", "map", T([[
map: show the rooms nearby, with north at the top.
@ is you, + a closed door, ^ a way up, v a way down, and % both.]]))
