-- Looking at rooms, things, scenery and players.
if require("lib.mud") ~= "on" then return end

local around = require("lib.util.around")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

local BOLD, PLAIN = mud.fmt("{bold}"), mud.fmt("{/}")
local DARKNESS = BOLD .. T("Darkness") .. PLAIN .. "\n" .. T("It is too dark to see. You need a light.") .. "\n"
local NO_EXITS = T("Exits: none")
local WORDED = language.active
local HERE, PREPOSITIONS = vocabulary.set("here around"), vocabulary.set("at in inside into")
local NAMES_SHOWN = 20
local UNWRAPPED = { wrap = false }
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

---Sends what a describe method returned.
---@param viewer Player
---@param shown string
---@param rest string? if there is one, the first part keeps its layout
local function show(viewer, shown, rest)
  if not rest then return viewer:send(shown) end
  viewer:send(shown, UNWRAPPED)
  if rest ~= "" then viewer:send(rest) end
end

---@param viewer Player
---@param view string|function|View
---@param owner Entity
local function show_view(viewer, view, owner)
  local desc, laid_out = description(type(view) == "table" and view or { desc = view }, owner, viewer)
  show(viewer, desc or T("You see nothing special."), laid_out and "" or nil)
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

mud.extend("mud/room", { describe = describe_room })
mud.extend("mud/thing", { describe = describe_thing })

---Shows what an entity's describe method returns. If that is not text, the game
---means something else by the name, and the library's own stands in.
---@param viewer Player
---@param entity Entity
---@param usual fun(entity: Entity, viewer: Player): string, string?
local function show_described(viewer, entity, usual)
  local shown, rest
  if type(entity.describe) == "function" then shown, rest = entity:describe(viewer) end
  if type(shown) ~= "string" then shown, rest = usual(entity, viewer) end
  show(viewer, shown, type(rest) == "string" and rest or nil)
end

---@param player Player
local function look(player)
  local here = player.location
  if not here then return player:send(T("You are nowhere.")) end
  if here.describe == describe_room or not here.is_room then
    show(player, describe_room(here, player))
  else
    show_described(player, here, describe_room)
  end
  if watched.look then rules.done("look", { actor = player, target = here }) end
end

signal.on("arrived", look)

---Shows what lies one way, and reports whether name is a way at all.
---@param player Player
---@param room Entity
---@param name string
---@return boolean
local function look_along(player, room, name)
  local direction = directions.expand(name)
  local view, beyond = room.exit_descs and room.exit_descs[direction], directions.destination(room, direction)
  local door = directions.closed_door(room, direction)
  if view then show_view(player, view, room) end
  if door and not door.hidden then
    player:send(T("$thing is closed.", { name = door.name or T("a door"), gender = door.gender }))
  elseif beyond and not door and not view then
    player:send(sight.is_dark(beyond) and T("It is dark that way.") or T("That way lies $name(room).", beyond))
  elseif not view and directions.named[direction] then
    player:send(T("You see nothing special that way."))
  elseif not view then
    return false
  end
  return true
end

---Looks at what is not at hand: a door, a ware, or a thing inside another. It reports whether there is one.
---@param player Player
---@param room Entity?
---@param name string
---@return boolean
local function look_further(player, room, name)
  local door = room and signal.ask("describe", player, name)
  local ware = not door and around.ware(player, name)
  if door then
    recall.mention(player, { { name = name } })
    player:send(door)
  elseif ware then
    recall.mention(player, { ware })
    local desc = type(ware.fields.desc) == "string" and ware.fields.wrap ~= false and ware.fields.desc
    player:send((desc or text.capital(ware.name) .. ".") .. "\n"
      .. N("It costs $n gold.", "It costs $n gold.", ware.price))
  else
    local places, bare = { player, room }, text.split(name, "in")
    local thing = around.inside(player, places, name) or bare and around.inside(player, places, bare)
    if not thing then return false end
    recall.mention(player, { thing })
    show_described(player, thing, describe_thing)
  end
  return true
end

---@param player Player
---@param typed string
---@param action "look"|"read"
local function look_at(player, typed, action)
  local name, room = mud.lower(nouns.plain_spaces(typed)), find.room(player)
  local meant = recall.meant(player, name)
  if type(meant) == "string" then name = mud.lower(meant) end
  if HERE[name] then return look(player) end
  if room and look_along(player, room, name) then return end
  local target, whole = find.near(player, name)
  local view, owner, fit = around.scenery(player, name)
  local better = not target or fit >= nouns.PART and not whole
    or fit == nouns.WHOLE and owner ~= target and mud.fit(name, target) == nouns.PART
  -- A thing with no description of its own may have it among its scenery.
  if view and (better or owner == target and not target.desc) then
    recall.mention(player, { owner == target and target or { name = name } })
    show_view(player, view, owner)
    local things = owner == target and target.container and not (target.closed or target.locked) and text.things(target)
    if things then player:send(T("It holds: $things", things)) end
    return signal.emit("did", player, action, owner)
  end
  if not target and look_further(player, room, name) then return end
  if not target then
    if not meant then recall.mention(player, { { name = name } }) end
    return player:send(find.missing(player, typed))
  end
  recall.mention(player, { target })
  if action == "read" and target.text then
    show_view(player, target.text, target)
  else
    show_described(player, target, describe_thing)
  end
  signal.emit("did", player, action, target)
end

mud.command("look", look)
mud.command("look <target>", function(player, args)
  local word, rest = text.first_word(args.target)
  -- As a line of its own, so that a room's verb "look painting" hears "look at painting".
  if PREPOSITIONS[word] and rest ~= "" and not PREPOSITIONS[text.first_word(rest)] then
    return player:perform("look " .. rest)
  end
  look_at(player, args.target, "look")
end)
mud.command("read <target>", function(player, args) look_at(player, args.target, "read") end)
mud.command("exits", function(player)
  player:send(player.location and exits_line(player.location, labels.has_links(player)) or NO_EXITS)
end)
text.shorthand("l", "look")
text.shorthand("examine", "look")
text.shorthand("x", "look")

pages.add("Looking", "look", T([[
look (or l): describe where you are.
look <thing> (or examine, x): look closely at a thing, a person or a direction.
read <thing>: read a sign or a note.
Part of a name is enough. If there are several, 2.sword is the second sword.]]), { "l", "examine", "x", "read" })
pages.add("Looking", "exits", T("exits: list the ways out."))
