-- Looking at rooms, things, scenery and players.
if require("lib.mud") ~= "on" then return end

local around = require("lib.util.around")
local describe = require("lib.mud.look.describe")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

local HERE, PREPOSITIONS = vocabulary.set("here around"), vocabulary.set("at in inside into")
local UNWRAPPED = { wrap = false }
local watched, describe_room, describe_thing = rules.watched, describe.room, describe.thing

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
  local desc, laid_out = describe.view(type(view) == "table" and view or { desc = view }, owner, viewer)
  show(viewer, desc or T("You see nothing special."), laid_out and "" or nil)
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

signal.on("arrived", function(player)
  if not signal.ask("skips_look", player) then look(player) end
end)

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
  player:send(player.location and describe.exits(player.location, labels.has_links(player)) or T("Exits: none"))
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
