-- The command where, which finds players and creatures in the area.
local afar = require("lib.util.afar")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local MOST_ROOMS, MOST_LINES, MOST_NAMED, LONGEST = 150, 20, 10, 100
-- The search ends once it has tried so many players and things, as it may among heaps.
local MOST_TRIED = 3000

---Returns the nearest rooms of an area that open ways lead to, and the first step towards each.
---@param start Entity
---@return Entity[]
---@return table<Entity, string|false>
local function within_reach(start)
  local reached, steps = { start }, { [start] = false }
  for _, room in ipairs(reached) do
    for _, direction in ipairs(directions.of(room)) do
      if #reached == MOST_ROOMS then return reached, steps end
      local beyond = afar.beyond(room, direction)
      if beyond and steps[beyond] == nil and beyond.area == start.area then
        reached[#reached + 1], steps[beyond] = beyond, steps[room] or tostring(direction)
      end
    end
  end
  return reached, steps
end

---@param player Entity
---@param args { name: string? }
local function where(player, args)
  local start, name = find.room(player), args.name and args.name:sub(1, LONGEST)
  if not start then return player:send(player.location and find.missing(player, "") or T("You are nowhere.")) end
  local lines, left = {}, MOST_TRIED
  local reached, steps = within_reach(start)
  if name then signal.emit("sought", reached, name) end
  for _, room in ipairs(reached) do
    local candidates = name and mud.named(room, name, MOST_NAMED) or room:players()
    left = left - math.min(name and room:thing_count() + room:player_count() or #candidates, 200)
    local seen = candidates[1] and not sight.blind_to(player, room) and afar.living(player, candidates, {}) or {}
    for i = 1, math.min(#seen, MOST_LINES - #lines) do
      local way = steps[room] and vocabulary.shown(steps[room])
      lines[#lines + 1] = way and T("$a(who): $room ($direction)", seen[i], room.name, way)
        or T("$a(who): here", seen[i])
    end
    if left <= 0 or #lines == MOST_LINES then break end
  end
  player:send(lines[1] and table.concat(lines, "\n") or name and T("You find nobody of that name nearby.")
    or T("You find no other players nearby."))
end

mud.command("where", where)
mud.command("where <name>", where)

pages.add("Looking", "where", T([[
where: list the players near you in this area, and which way to set off for each.
where <name>: look for a player or a creature. It finds nobody in the dark, or behind a closed door.]]))
