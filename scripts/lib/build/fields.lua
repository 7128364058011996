-- Seeing and changing what is stored on an entity.
local building = require("lib.util.building")
local code = require("lib.util.code")
local language = require("lib.util.language")
local stats = require("lib.util.stats")
local writers = require("lib.util.writers")

local T, N = language.text, language.plural

local LONGEST = 400

---@param value any
---@return string
local function shown(value)
  local source = code.value(value)
  return #source > LONGEST and source:sub(1, LONGEST):gsub("[\128-\255]+$", "") .. "..." or source
end

---@param player Player
---@param target Entity?
local function examine(player, target)
  if not target then return end
  local definition = mud.definition(target.definition)
  local origin = target.is_room and T("made in the game") or T("no file defines $id", target.definition)
  if definition then origin = definition.line > 0 and definition.file .. ":" .. definition.line or T("built in") end
  if definition and target.is_room and definition.id ~= target.id then origin = T("dug from $id", definition.id) end
  local lines = { mud.fmt("{bold}%s{/} (%s)", target.id, origin) }
  if target.location then lines[1] = T("$entity, in $place", lines[1], target.location.id) end

  local defaults, notes, fields = definition and definition.fields or {}, {}, {}
  for key, value in pairs(defaults) do
    if type(value) ~= "function" then notes[key] = "" end
  end
  for _, key in ipairs(target:changed()) do
    notes[key] = "  " .. T(defaults[key] == nil and "[stored]" or "[overrides the file]")
  end
  for key, note in pairs(notes) do
    fields[#fields + 1] = "  " .. code.key(key) .. " = " .. shown(target[key]) .. mud.fmt("{yellow}%s{/}", note)
  end
  table.sort(fields)
  lines[#lines + 1] = fields[1] and table.concat(fields, "\n")
  local explained = (target.is_player or target.creature) and stats.explain(target) or {}
  if explained[1] then lines[#lines + 1] = T("Stats:") .. "\n  " .. table.concat(explained, "\n  ") end

  local inside = {}
  for i, entity in ipairs(target:contents()) do
    if i <= 50 then inside[i] = entity.id end
  end
  if inside[1] then lines[#lines + 1] = T("Contents: $ids", table.concat(inside, ", ")) end
  local timers = #target:timers()
  if timers > 0 then
    lines[#lines + 1] = N("$n timer; see @timers $id", "$n timers; see @timers $id", timers, target.id)
  end
  player:send(table.concat(lines, "\n"))
end

writers.plain_command("@examine", function(player) examine(player, writers.target(player, "here")) end)
writers.plain_command("@examine <target>", function(player, args)
  examine(player, writers.target(player, args.target))
end)

---Reads a number, true, false, nil, a quoted string or a table as Lua, and anything else as text.
---A builder's may have any code in it, and a writer's none.
---@param player Player
---@param typed string
---@return any value
---@return string? problem
local function parse(player, typed)
  if tonumber(typed) then return tonumber(typed) end
  if not (typed:find("^[{\"']") or typed == "true" or typed == "false" or typed == "nil") then return typed end
  if writers.is_writer(player) then return mud.literal(typed) end
  local chunk, problem = mud.compile("return " .. typed, "@set")
  if not chunk then return nil, problem end
  return (chunk())
end

---@param player Player
---@param args { target: string, field: string, value: string }
local function set(player, args)
  local target = writers.target(player, args.target)
  if not target then return end
  local value, problem = parse(player, args.value)
  if problem then return player:send(problem) end
  if writers.is_writer(player) then
    local allowed, reason = writers.may_set(player, target, args.field, value)
    local refusal = T("A writer cannot set $field to that.", args.field)
    if not allowed then return player:send(reason and refusal .. " (" .. reason .. ")" or refusal) end
  end
  local field, key = args.field:match("^([^.]+)%.(.+)$")
  local done, failure = pcall(function()
    if field == "exits" then
      building.set_exit(target, key, value)
    elseif field then
      building.set(target, field, target[field] or {})
      local holder, path = target[field], {}
      for name in key:gmatch("[^.]+") do
        path[#path + 1] = tonumber(name) or name
      end
      for i = 1, #path - 1 do
        holder[path[i]] = holder[path[i]] or {}
        holder = holder[path[i]]
      end
      holder[path[#path]] = value
    else
      building.set(target, args.field, value)
    end
  end)
  if not done then return player:send((failure:gsub("^%S+:%d+: ", ""))) end
  building.confirm(player, target, target.id .. ": " .. args.field .. " = " .. shown(value))
end

writers.command("@set <target> <field> = <value>", function(player, args)
  local more, field = args.field:match("^(.*) (%S+)$")
  if not more then return set(player, args) end
  -- Either the target has several words, or the "=" is part of the value.
  local target = args.target .. " " .. more
  if not (field:find("^[%w_.]+$") and building.target(player, target, true)) then return false end
  set(player, { target = target, field = field, value = args.value })
end)
writers.command("@set <target> <field> <value>", set)

---@param player Player
---@param target Entity
---@param fields any[]
local function reset(player, target, fields)
  local entry, names = building.record:get(target.id), {}
  for i, field in ipairs(fields) do
    names[i] = T("$field was $value", code.key(field), shown(target[field]))
    target:reset(field)
    if entry then entry.fields[field] = nil end
    if entry and field == "exits" then entry.exits = {} end
  end
  player:send(names[1] and T("Reset $id: $fields", target.id, table.concat(names, "; "))
    or T("There is nothing to reset."))
end

writers.command("@reset <target> <field>", function(player, args)
  local target = writers.target(player, args.target)
  if not target then return end
  local stored, whole = {}, args.field:match("^[^.]*")
  for _, field in ipairs(target:changed()) do
    stored[field] = true
  end
  if stored[args.field] then return reset(player, target, { args.field }) end
  if stored[whole] then
    return player:send(T("Only a whole field can be reset: @reset $id $field", target.id, whole))
  end
  player:send(T("There is nothing to reset: $id has no stored field of that name.", target.id))
end)

writers.command("@reset <target>", function(player, args)
  local target = writers.target(player, args.target)
  if not target then return end
  if target.is_player or not mud.definition(target.definition) then
    return player:send(T("No file defines that, so it would be left blank. Name one field to reset."))
  end
  reset(player, target, target:changed())
end)

local MOST_WATCHED = 500

---Reports whether two values are the same, taking false for nil as an export does.
---@param a any
---@param b any
---@return boolean
local function alike(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return code.value(a or false) == code.value(b or false) end
  for _, pair in ipairs({ { a, b }, { b, a } }) do
    for key, value in pairs(pair[1]) do
      if code.value(value or false) ~= code.value(pair[2][key] or false) then return false end
    end
  end
  return true
end

---Warns when a file gives a field a new value that a builder's stored one hides. That is
---easy to miss once an export has been copied back, as the two are then alike.
---@param room Entity
---@param entry table
local function warn_of_hidden_edits(room, entry)
  local definition = mud.definition(room.id)
  for field in pairs(definition and entry.fields or {}) do
    local filed, before = code.value(definition.fields[field]), entry.filed and entry.filed[field]
    if before and filed ~= before and not alike(definition.fields[field], room[field]) then
      mud.warn(("%s has a new %s in the files, but what a builder stored hides it; to see it, type: @reset %s %s")
        :format(room.id, field, room.id, field))
    end
    if filed ~= before then
      entry.filed = entry.filed or {}
      entry.filed[field] = filed
    end
  end
end

mud.on("load", function()
  for _, item in ipairs(mud.file("built/001.lua") and building.record:page({ limit = MOST_WATCHED }) or {}) do
    local room = item.value.fields and mud.get(item.key)
    if room and room.is_room then warn_of_hidden_edits(room, item.value) end
  end
end)

writers.help("@examine", T("@examine [target]: list an entity's fields, and mark those that override its file."))
writers.help("@set", T([[
@set <target> <field> <value>: store a field. The field may be inside a table, as in exits.north.
A number, true, false, nil, "quoted text" or { a table } is read as Lua, and anything else as text.]]))
writers.help("@reset", T("@reset <target> [field]: forget what is stored, so that the file's value shows again."))
