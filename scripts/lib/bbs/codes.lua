-- Codes such as @NAME@, by which art, text files and menus show things about the caller.
local access = require("lib.bbs.access")
local art = require("lib.bbs.art")
local language = require("lib.util.language")
local levels = require("lib.bbs.users.levels")
local mailbox = require("lib.bbs.mailbox")
local profiles = require("lib.bbs.profiles")
local sysop = require("lib.bbs.users.sysop")
local users = require("lib.bbs.users")

local T = language.text

local codes = {}

local CODE = "@(%.*)(%u[%u_]*)(%.*)@"

---@param player Player
---@param field string
---@return any
local function recorded(player, field) return (users.record(player) or {})[field] end

---@type table<string, fun(player: Player): string|number|nil>
local values = {
  NAME = function(player) return player.name end,
  LEVEL = access.level,
  LEVEL_NAME = function(player) return levels.find(access.level(player)).name end,
  LEFT = function(player) return access.minutes_left(player) or "--" end,
  CALLS = function(player) return recorded(player, "calls") or 1 end,
  LAST_CALL = function(player)
    local previous = recorded(player, "previous_call")
    return previous and os.date("%Y-%m-%d", previous) or T("never")
  end,
  MAIL = mailbox.unread,
  ON = function() return #mud.players() end,
  USERS = users.count,
  WAITING = users.waiting,
  DATE = function() return os.date("%Y-%m-%d") end,
  TIME = function() return os.date("%H:%M") end,
  BBS = function() return mud.game().name end,
  SYSOP = function() return (sysop.find() or {}).name end,
}

---Adds a code, or replaces one, at the top of a file.
---@param name string
---@param value fun(player: Player): string|number|nil
function codes.define(name, value)
  if type(name) ~= "string" or not name:find("^%u[%u_]*$") or type(value) ~= "function" then
    error('a code is a name in capitals and a function: codes.define("GOLD", function(player) ... end)', 0)
  end
  values[name] = value
end

---@param name string
---@return (fun(player: Player): string|number|nil)?
local function source_of(name)
  local field = name:lower()
  return values[name] or profiles.field(field) and function(player) return profiles.get(player, player, field) end
end

---Returns the first code in a text that stands for nothing, or nil.
---@param source string
---@return string?
function codes.unknown(source)
  for _, name in source:gmatch(CODE) do
    if not source_of(name) then return name end
  end
  return nil
end

---Cuts or pads a value to some columns.
---@param value string
---@param columns integer
---@param to_right boolean
---@return string
local function fit(value, columns, to_right)
  local kept = ""
  for character in mud.plain(value):gsub("%c", " "):gmatch("[^\128-\191][\128-\191]*") do
    if mud.width(kept .. character) > columns then break end
    kept = kept .. character
  end
  local padding = (" "):rep(columns - mud.width(kept))
  return to_right and padding .. kept or kept .. padding
end

---Puts in the values, which are not read again for codes or markup. A code that has dots, and any in a picture, keeps
---its own columns.
---@param player Player
---@param source string
---@param is_picture boolean?
---@return string
function codes.fill(player, source, is_picture)
  return (source:gsub(CODE, function(before, name, after)
    local value = source_of(name)
    if not value then return nil end
    local shown, dots = tostring(value(player) or ""), #before + #after
    if not is_picture and (dots == 0 or player.terminal.screen_reader) then return shown end
    return fit(shown, dots + #name + 2, before ~= "")
  end))
end

---Does the same to the sysop's own text, which may have colour tags.
---@param player Player
---@param source string
---@return string
function codes.format(player, source)
  return codes.fill(player, mud.fmt((source:gsub("%%", "%%%%"))))
end

---@param path string
---@return boolean
function codes.is_art(path) return path:lower():find("%.ans$") ~= nil end

---Returns an .ans file or a text file as a player is to see it, and whether that is a picture, which must not wrap.
---@param player Player
---@param path string
---@return string text
---@return boolean is_picture
function codes.render(player, path)
  if not codes.is_art(path) then
    local source = mud.file(path) or error("the game has no file " .. path, 2)
    return codes.format(player, (source:gsub("\r", ""):gsub("\n$", ""))), false
  end
  local drawn, is_picture
  -- The values go in after the drawing, so that they can neither move the cursor nor be taken for code page 437.
  art.show({
    terminal = player.terminal,
    send = function(_, text, options) drawn, is_picture = text, options ~= nil end,
  }, path)
  return codes.fill(player, drawn, is_picture), is_picture
end

return codes
