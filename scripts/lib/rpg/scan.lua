-- The command scan, which shows who is in the rooms along each exit.
local afar = require("lib.util.afar")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local pages = require("lib.util.pages")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

local MOST_EXITS, MOST_CREATURES = 16, 30

stats.define("scan_range", { base = 3, least = 0, most = 10 })

---Adds a line for each room along a direction that has something to show.
---@param player Entity
---@param direction string
---@param lines string[]
local function scan_along(player, direction, lines)
  local room, passed = player.location, { [player.location] = true }
  local function label(one) return labels.closed(one.name) .. marks.of(one, player) end
  for distance = 1, stats.get(player, "scan_range") do
    local function add(what)
      local way = mud.capital(vocabulary.shown(tostring(direction)))
      lines[#lines + 1] = N("$direction, $n room away: $what", "$direction, $n rooms away: $what", distance, way, what)
    end
    local beyond, door = afar.beyond(room, direction)
    if door then return add(T("$door, closed", door.name or T("a door"))) end
    if not beyond or passed[beyond] then return end
    if sight.blind_to(player, beyond) then return add(T("darkness")) end
    signal.emit("sought", { beyond })
    local seen = afar.living(player, beyond:players(), {})
    afar.living(player, beyond:things_with("creature", MOST_CREATURES), seen)
    if seen[1] then add(table.concat(text.tally(seen, label), ", ")) end
    room, passed[beyond] = beyond, true
  end
end

---@param player Entity
---@param args { direction: string? }
local function scan(player, args)
  local room, lines = find.room(player), {}
  if not room then return player:send(player.location and find.missing(player, "") or T("You are nowhere.")) end
  local only = args.direction and directions.expand(mud.lower(args.direction))
  for i, direction in ipairs(directions.of(room)) do
    local exit = mud.lower(tostring(direction))
    if only and (only == exit or vocabulary.english(only) == exit) or not only and i <= MOST_EXITS then
      scan_along(player, direction, lines)
    end
  end
  player:send(lines[1] and table.concat(lines, "\n") or only and T("You see nobody that way.")
    or T("You see nobody nearby."))
end

mud.command("scan", scan)
mud.command("scan <direction>", scan)

pages.add("Looking", "scan", T("scan [direction]: see who is in the rooms along each exit, or along one."))
