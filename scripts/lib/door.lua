-- Doors in the sense of a BBS: outside programs that take over a player's screen.
local language = require("lib.util.language")
local outside = require("lib.util.outside_doors")
local pages = require("lib.util.pages")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

---@return boolean
local function has_list()
  return outside.is_restricted() or mud.doors()[1] ~= nil
end

mud.command("door", function(player)
  local lines = {}
  for i, door in ipairs(outside.list(player)) do
    lines[i] = vocabulary.shown("door") .. " " .. door.name .. (door.title ~= "" and ": " .. door.title or "")
  end
  player:send(lines[1] and table.concat(lines, "\n")
    or T('This game lists no door programs. For a door in a room, try "open door".'))
end)

mud.command("door <name>", function(player, args)
  if not player.session then return false end
  player:send(outside.open(player, args.name) or T("You are back."))
end)

pages.add("Adventure", "door", T([[
door: list the outside games and programs that you can run.
door <name>: run one. It has your screen until it ends.
For the doors between rooms, see "help open".]]), nil, nil, has_list)
