-- Looking at rooms, things and players.
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local BOLD, PLAIN = mud.fmt("{bold}"), mud.fmt("{/}")
local NAMES_SHOWN = 20

---@param entity Entity
---@param viewer Player
---@return string?
local function description(entity, viewer)
  local desc = entity.desc
  if type(desc) == "function" then return desc(entity, viewer) end
  return desc
end

---@param room Entity
---@return string
local function exits_line(room)
  return "Exits: " .. (directions.listed(room.exits) or "none")
end

local room = mud.extend("mud/room")

---@param viewer Player
---@return string
function room:describe(viewer)
  local desc = description(self, viewer)
  local shown = BOLD .. self.name .. PLAIN .. "\n" .. (desc and desc .. "\n" or "") .. exits_line(self)
  local things = text.things(self)
  if things then shown = shown .. "\nYou see: " .. things end
  local names, more = self:player_names(viewer, NAMES_SHOWN)
  if not names then return shown end
  return shown .. "\nAlso here: " .. names .. (more > 0 and " and " .. more .. " more" or "")
end

local thing = mud.extend("mud/thing")

---@param viewer Player
---@return string
function thing:describe(viewer)
  local shown = description(self, viewer) or "You see nothing special about " .. text.the(self) .. "."
  local things = text.things(self)
  if not things then return shown end
  return shown .. ((self.is_player or self.creature) and "\nCarrying: " or "\nIt holds: ") .. things
end

---@param player Player
local function look(player)
  local here = player.location
  if not here then return player:send("You are nowhere.") end
  player:send(here.is_room and here:describe(player) or room.describe(here, player))
end

local player_kind = mud.extend("mud/player")

function player_kind:on_arrive()
  look(self)
  signal.emit("arrived", self)
end

---@param player Player
---@param args { target: string }
local function look_at(player, args)
  local name = mud.lower(args.target)
  if name == "here" or name == "around" then return look(player) end
  local direction = directions.expand(name)
  local beyond = directions.destination(player.location, direction)
  local target = not beyond and find.near(player, name)
  if beyond then
    player:send("That way lies " .. beyond.name .. ".")
  elseif target then
    player:send(target:describe(player))
  else
    player:send(text.not_here(args.target))
  end
end

mud.command("look", look)
mud.command("look <target>", look_at)
mud.command("look at <target>", look_at)
mud.command("exits", function(player)
  player:send(player.location and exits_line(player.location) or "Exits: none")
end)
text.shorthand("l", "look")
text.shorthand("examine", "look")
text.shorthand("x", "look")

pages.add("Looking", "look", [[
look (or l): describe where you are.
look <thing> (or examine, x): look closely at a thing, a person or a direction.
Part of a name is enough. If there are several, 2.sword is the second sword.]], { "l", "examine", "x" })
pages.add("Looking", "exits", "exits: list the ways out.")
