-- What a room or a thing looks like, as text.
local directions = require("lib.util.directions")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local BOLD, PLAIN = mud.fmt("{bold}"), mud.fmt("{/}")
local DARKNESS = BOLD .. T("Darkness") .. PLAIN .. "\n" .. T("It is too dark to see. You need a light.") .. "\n"
local NO_EXITS = T("Exits: none")
local WORDED = language.active
local NAMES_SHOWN = 20
local watched, darkeners = rules.watched, sight.darkeners

---Returns the description in a view, and whether it is to keep its layout.
---@param view Entity|View
---@param owner Entity
---@param viewer Player
---@return string?
---@return boolean laid_out
local function description(view, owner, viewer)
  local desc, laid_out = view.desc, view.wrap == false
  if laid_out and view.alt and viewer.terminal and viewer.terminal.screen_reader then return view.alt, false end
  if type(desc) == "function" then return desc(owner, viewer), laid_out end
  return desc, laid_out
end

---@param room Entity
---@param links boolean? whether to make them links
---@return string
local function exits_line(room, links)
  local names = directions.of(room)
  for i = (links or WORDED or room.doors) and #names or 0, 1, -1 do
    local name, door = tostring(names[i]), directions.closed_door(room, names[i])
    local shown = vocabulary.shown(name)
    if door and door.hidden then
      table.remove(names, i)
    elseif door then
      names[i] = T("$exit (closed)", links and mud.link(shown, "open " .. name) or shown)
    else
      names[i] = links and mud.link(shown, "go " .. name) or shown
    end
  end
  if not names[1] then return NO_EXITS end
  if WORDED then return T("Exits: $exits", table.concat(names, ", ")) end
  return "Exits: " .. table.concat(names, ", ") -- not translated
end

---@param thing Entity
---@return string?
local function long_line(thing)
  return type(thing.long) == "string" and thing.long or nil
end

---@param thing Entity
---@return string|false
local function short_name(thing)
  return type(thing.long) ~= "string" and thing.name
end

---Returns a label for text.tally that adds a thing's marks, outside any link.
---@param label fun(thing: Entity): string|false|nil
---@param viewer Player
---@return fun(thing: Entity): string|false|nil
local function with_marks(label, viewer)
  return function(thing)
    local name = label(thing)
    return name and labels.link(viewer, labels.closed(name), "look", name) .. marks.of(thing, viewer)
  end
end

---@param things Entity[]
---@param links boolean?
---@param viewer Player
---@return string
local function things_lines(things, links, viewer)
  local long, short = long_line, short_name
  if marks.used then long, short, links = with_marks(long, viewer), with_marks(short, viewer), false end
  local lines, names = text.tally(things, long, true), text.tally(things, short)
  if links then lines, names = labels.things(lines), labels.things(names) end
  local listed = names[1] and table.concat(names, ", ")
  if listed then lines[#lines + 1] = WORDED and T("You see: $things", listed) or "You see: " .. listed end
  return lines[1] and "\n" .. table.concat(lines, "\n") or ""
end

---Does what room:player_names does, for a viewer from whom some may be hidden, and with their marks.
---@param room Entity
---@param viewer Player
---@return string? names
---@return integer more
local function names_in_sight(room, viewer)
  local names, others = {}, 0
  for _, player in ipairs(sight.visible(viewer, room:players())) do
    if player ~= viewer then
      others = others + 1
      if others <= NAMES_SHOWN then names[others] = player.name .. marks.of(player, viewer) end
    end
  end
  return names[1] and table.concat(names, ", "), others - #names
end

---Returns the view in a room's desc_when whose circumstance holds, or else the room.
---@param room Entity
---@return Entity|View
local function current_view(room)
  local holding = {}
  signal.emit("circumstances", room, holding)
  for _, name in ipairs(holding) do
    local view = type(room.desc_when) == "table" and room.desc_when[name]
    if view then return type(view) == "table" and view or { desc = view } end
  end
  return room
end

---@param room Entity
---@param viewer Player
---@return string
---@return string? rest
local function describe_room(room, viewer)
  local links, judged = labels.has_links(viewer), watched.see
  if room.dark or judged or darkeners[1] then
    local blind, reason = sight.blind_to(viewer, room)
    if blind then return reason or DARKNESS .. exits_line(room, links) end
  end
  local desc, laid_out = description(room.desc_when and current_view(room) or room, room, viewer)
  desc = labels.closed(desc)
  local things = room:thing_count() > 0 and things_lines(sight.visible(viewer, room:things()), links, viewer) or ""
  local names, more
  if judged or marks.used then
    names, more = names_in_sight(room, viewer)
  else
    names, more = room:player_names(viewer, NAMES_SHOWN)
  end
  local also = names and "\nAlso here: " or ""
  if more > 0 then
    names = WORDED and T("$names and $count more", names, more) or names .. " and " .. more .. " more"
  end
  if WORDED and names then also, names = "\n", T("Also here: $names", names) end
  if desc and laid_out then
    return BOLD .. room.name .. PLAIN .. "\n" .. desc, exits_line(room, links) .. things .. also .. (names or "")
  end
  return BOLD .. room.name .. PLAIN .. "\n" .. (desc or "") .. (desc and "\n" or "")
    .. exits_line(room, links) .. things .. also .. (names or "")
end

---@param thing Entity
---@param viewer Player
---@return string
---@return string? rest
local function describe_thing(thing, viewer)
  local desc, laid_out = description(thing, thing, viewer)
  local lines = {}
  signal.emit("details", thing, lines, viewer)
  local things = not (thing.closed or thing.locked) and text.things(thing, viewer)
  if things then
    lines[#lines + 1] = T((thing.is_player or thing.creature) and "Carrying: $things" or "It holds: $things", things)
  end
  if desc and laid_out then return desc, table.concat(lines, "\n") end
  if desc or not lines[1] then
    table.insert(lines, 1, labels.closed(desc) or T("You see nothing special about $thing.", thing))
  end
  return table.concat(lines, "\n")
end

return { view = description, exits = exits_line, room = describe_room, thing = describe_thing }
