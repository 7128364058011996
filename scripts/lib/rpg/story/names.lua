-- The ids, scenes and flags that story data names, which are checked once every file has run.
local hint = require("lib.util.hint")

local names = {}

---By name, what starts each scene. It is filled by lib.rpg.scenes, which the other systems need not require.
---With trial set, it only says whether the scene could start.
---@type table<string, fun(offered: table<string, Entity>, room: Entity, trial: boolean?): boolean>
names.scenes = {}

---@type { what: string, kind: string, name: string }[]
local wanted = {}
local flags_set = {}

---Has a name checked when the game has loaded.
---@param what string where it was written
---@param kind "thing"|"room"|"quest"|"scene"|"flag"
---@param name string?
function names.want(what, kind, name)
  if name then wanted[#wanted + 1] = { what = what, kind = kind, name = name } end
end

---Notes that some data sets a flag.
---@param flag string?
function names.sets(flag)
  if flag then flags_set[flag] = true end
end

---Raises unless a table is a list of at least one item, and at most so many.
---@param what string
---@param list table
---@param most integer
function names.check_list(what, list, most)
  local count = 0
  for _ in pairs(list) do
    count = count + 1
  end
  if count ~= #list or count == 0 or count > most then
    error(("%s must be a list of 1 to %d tables, as in { { ... }, { ... } }"):format(what, most), 0)
  end
end

---Raises unless a number, if there is one, is within bounds.
---@param what string
---@param fields table
---@param field string
---@param least number
---@param most number?
function names.check_range(what, fields, field, least, most)
  local value = fields[field]
  if type(value) ~= "number" or value >= least and value <= (most or 2 ^ 53) then return end
  error(("%s needs %s to be %s"):format(what, field, most and least .. " to " .. most or "at least " .. least), 0)
end

---@param kind string
---@param name string
---@return string?
local function problem(kind, name)
  if kind == "scene" then
    return not names.scenes[name] and "which is not defined" .. hint.near(name, names.scenes) or nil
  end
  if kind == "flag" then
    -- A script may set any flag, so only a near miss counts.
    local near = flags_set[name] and "" or hint.near(name, flags_set)
    return near ~= "" and "which no data sets" .. near or nil
  end
  local definition = mud.definition(name)
  if not definition then return not (kind == "room" and mud.get(name)) and "which is not defined" or nil end
  local fits = (kind == "room") == (definition.is_room == true) and (kind ~= "quest" or definition.fields.steps)
  return not fits and "which is not a " .. kind or nil
end

mud.on("load", function()
  for _, want in ipairs(wanted) do
    local wrong = problem(want.kind, want.name)
    if wrong then mud.warn(("%s names the %s %q, %s"):format(want.what, want.kind, want.name, wrong)) end
  end
end)

return names
