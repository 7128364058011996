-- Doors in the sense of a BBS: outside programs that take over a player's screen.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local EXCUSES = {
  unknown = T('There is no door program of that name. Type "door" for those that are listed.'),
  busy = T("That door is full. Try again in a while."),
  timeout = T("Your time in that door is up."),
  failed = T("That door is out of order."),
}

---Returns the titles of the doors by name, or nil if the game does not list them.
---@return table<string, string>?
local function listed()
  local doors, titles = mud.game().doors, {}
  if type(doors) ~= "table" then return nil end
  for key, value in pairs(doors) do
    if type(key) == "string" then titles[key] = tostring(value) else titles[tostring(value)] = "" end
  end
  return titles
end

mud.command("door", function(player)
  local titles = listed()
  local lines = text.sorted_keys(titles)
  for i, name in ipairs(lines) do
    lines[i] = vocabulary.shown("door") .. " " .. name .. (titles[name] ~= "" and ": " .. titles[name] or "")
  end
  player:send(lines[1] and table.concat(lines, "\n")
    or T('This game lists no door programs. For a door in a room, try "open door".'))
end)

mud.command("door <name>", function(player, args)
  if not player.session then return false end
  local titles = listed()
  local name = not titles and args.name
  for each in pairs(titles or {}) do
    if mud.lower(each) == mud.lower(args.name) then name = each end
  end
  if not name then return player:send(EXCUSES.unknown) end
  local ran, why = player:door(name)
  player:send(ran and T("You are back.") or EXCUSES[why])
end)

pages.add("Adventure", "door", T([[
door: list the outside games and programs that you can run.
door <name>: run one. It has your screen until it ends.
For the doors between rooms, see "help open".]]), nil, nil, listed)
