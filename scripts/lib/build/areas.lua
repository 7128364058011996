-- The areas that writers build in. The engine checks who gives them.
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local writers = require("lib.util.writers")

local T, later = language.text, language.later

local REFUSALS = {
  denied = T("Only an admin can do that, by typing it out: @area give <name> <area>, or @area take <name> <area>"),
  unknown = T("There is no account of that name."),
  role = T("Only a writer has areas. First type: @grant <name> writer"),
  invalid = T('An area is the start of some ids, as "keep" is of "keep/hall". It is never mud or lib.'),
  full = T("That writer has as many areas as one may."),
  absent = T("That writer does not have that area."),
}

---@param writer Player
---@return string
local function listed(writer)
  local areas = mud.areas(writer)
  if not writers.is_writer(writer) then return T("$name is not a writer.", writer.name) end
  return areas[1] and T("$name builds in: $areas", writer.name, table.concat(areas, ", "))
    or T("$name has no areas.", writer.name)
end

writers.plain_command("@area", function(player) player:send(listed(player)) end)

mud.command("@area <name>", function(player, args)
  local writer = mud.player(args.name)
  if not writer and args.name:find(" ") then return false end
  player:send(writer and listed(writer) or REFUSALS.unknown)
end, { role = "builder" })

---@param change fun(name: string, area: string): true?, string?
---@param deed string for the audit log
---@return fun(player: Player, args: table<string, string>)
local function changing(change, deed)
  return function(player, args)
    local name, area = handles.before_last(args.name, args.area)
    local changed, reason = change(name, area)
    if not changed then return player:send(REFUSALS[reason]) end
    local writer = mud.player(name)
    signal.emit("audit", player, T(deed, writer.name, area))
    player:send(listed(writer))
    writer:send(listed(writer))
  end
end

local ADMIN = { role = "admin" }
mud.command("@area give <name> <area>", changing(mud.give_area, later("gave $name the area $area")), ADMIN)
mud.command("@area take <name> <area>", changing(mud.take_area, later("took from $name the area $area")), ADMIN)

writers.help("@area", T([[
@area: list the areas that you build in. The area "keep" has the ids that start with "keep/".
@area <name>: list a writer's, if you are a builder.
@area give <name> <area>, @area take <name> <area>: change them, if you are an admin.]]))
