-- The building commands that writers have too. The engine keeps a writer inside their areas whatever these do,
-- so the checks here only refuse sooner, and keep a writer from looking at what is not theirs.
local building = require("lib.util.building")
local forms = require("lib.util.forms")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local vetting = require("lib.util.vetting")

local T = language.text

local writers = {}

mud.game({
  writer_quota = 2000000,
  writer_revision_quota = 200000000,
  writer_stores = { "lib/built", "lib/drafts", "lib/draft bodies", "lib/stock" },
})

---@param player Player
---@return boolean
function writers.is_writer(player)
  return mud.role(player) == "writer"
end

-- The studio counts what these would make, which it can do only in the files.
local FILES_ONLY = { carries = true, equipment = true, resets = true }

---Returns a copy of a value, with something else at the end of a path.
---@param whole any
---@param path string such as "north.key", or ""
---@param value any
---@return any
local function with(whole, path, value)
  local name, rest = path:match("^%.*([^.]+)(.*)")
  if not name then return value end
  local copy, key = {}, tonumber(name) or name
  for other, item in pairs(type(whole) == "table" and whole or {}) do
    copy[other] = item
  end
  copy[key] = with(copy[key], rest, value)
  return copy
end

---Reports whether a writer's @set may store a value.
---@param player Player
---@param target Entity
---@param path string a field, or one inside it, such as "doors.north.key"
---@param value any
---@return boolean
---@return string? reason
function writers.may_set(player, target, path, value)
  local name, rest = path:match("^([^.]*)(.*)")
  -- A field that no form has, such as triggers, may be code.
  if FILES_ONLY[name] or not forms.offered(target.is_room, name) or rest == "." then return false end
  local problem = vetting.problem(player, target.is_room, name, with(target[name], rest, value), target[name])
  return not problem, problem
end

---Returns an entity, if the player may build there. If not, it says so.
---@param player Player
---@param entity Entity?
---@return Entity?
function writers.own(player, entity)
  if not entity or mud.may_build(player, entity) then return entity end
  local areas = mud.areas(player)
  player:send(areas[1] and T("That is outside your areas: $areas.", table.concat(areas, ", "))
    or T("You have no area to build in. Ask an admin for one."))
  return nil
end

---Does what building.target does, for what the player may change.
---@param player Player
---@param name string
---@param quietly boolean? to say nothing if there is no such thing
---@return Entity?
function writers.target(player, name, quietly)
  return writers.own(player, building.target(player, name, quietly))
end

---Defines a command for writers and builders that @undo passes over.
---@param pattern string
---@param handler fun(player: Player, args: table<string, string>): any
function writers.plain_command(pattern, handler)
  mud.command(pattern, handler, { role = "writer" })
end

---Defines a command for writers and builders. What it changes is a step for @undo.
---@param pattern string
---@param handler fun(player: Player, args: table<string, string>): any
function writers.command(pattern, handler)
  writers.plain_command(pattern, function(player, args)
    mud.undoable(player, (pattern:gsub("<(.-)>", args)))
    return handler(player, args)
  end)
end

---Adds a help page for writers and builders.
---@param topic string
---@param page string
---@param aliases string[]?
function writers.help(topic, page, aliases)
  -- A game's own copy of lib/util/pages.lua may not know the role.
  pages.add("Building", topic, page, aliases, pages.has_writers and "writer" or "builder")
end

return writers
