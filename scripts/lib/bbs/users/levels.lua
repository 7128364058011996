-- A board's access levels: what each is called, its time a day, and who is given it.
local access = require("lib.bbs.access")
local shape = require("lib.util.shape")

local levels = {}

---The highest that an account can be given. Only admins are above it.
levels.HIGHEST = access.ROLE_LEVELS.admin - 1

local SHAPE = { level = "number!", name = "string!", minutes = "number", given_to = '"guests"|"new"|"validated"' }

---@type AccessLevel[] lowest first
local defined = {}
local given = {}

---Declares a level, at the top of a file.
---@param level AccessLevel
function levels.define(level)
  shape("a level", level, SHAPE)
  local number = level.level
  if not access.is_requirement(number) then error("a level is a whole number from 0 to 255", 0) end
  if level.minutes and (level.minutes < 0 or level.minutes % 1 ~= 0) then
    error("minutes is a whole number from 0 up; for no limit, leave it out", 0)
  end
  if levels.find(number).level == number then error("level " .. number .. " is defined twice", 0) end
  if given[level.given_to] then error(("another level is given_to %q"):format(level.given_to), 0) end
  if level.given_to and number > levels.HIGHEST then error("level 255 is for admins, and cannot be given", 0) end
  if level.given_to then given[level.given_to] = number end
  defined[#defined + 1] = level
  table.sort(defined, function(a, b) return a.level < b.level end)
end

---@return AccessLevel[]
function levels.all() return defined end

---Returns the highest level that is defined at or below a number, or else one with no name and no limit.
---@param number integer
---@return AccessLevel|{ name: string }
function levels.find(number)
  for i = #defined, 1, -1 do
    if defined[i].level <= number then return defined[i] end
  end
  return { name = "" }
end

---Returns the level of guests, of new users or of validated ones. A board that validates nobody has none of the last.
---@param whom "guests"|"new"|"validated"
---@return integer?
function levels.given_to(whom)
  return given[whom] or whom == "guests" and access.ROLE_LEVELS.guest or whom == "new" and access.ROLE_LEVELS.player
    or nil
end

return levels
