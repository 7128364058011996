-- All that classes and races have in common. A roster is the list of one or the other.
--
-- Only the name is stored on a player. Everything else is worked out from the files when it is needed, so an edit
-- reaches everyone, and one that has left the files gives nothing until it is back.
local amounts = require("lib.rpg.attributes.amounts")
local choices = require("lib.rpg.creation.choices")
local kit = require("lib.rpg.classes.kit")
local language = require("lib.util.language")
local limits = require("lib.rpg.classes.limits")
local page_of = require("lib.rpg.classes.page")
local pages = require("lib.util.pages")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local steps = require("lib.rpg.creation.steps")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local wording = require("lib.rpg.shared.wording")

local T = language.text

---A class or a race. It also has the fields that it was defined with.
---@class Origin
---@field id string
---@field name string
---@field page string
---@field kit { id: string, count: integer?, worn: boolean }[]
---@field [string] any

---@class Roster
---@field field string "class" or "race": where the id is stored, and the name of its step
---@field plural string the command, and the field of things that are only for some
---@field order number of its step
---@field section string of the help
---@field label string
---@field question string
---@field line string for score and look
---@field shape table<string, string>? further fields that it takes
---@field open_to (fun(origin: Origin, player: Player): boolean)?
---@field all Origin[]
---@field named table<string, Origin>

local SHAPE = {
  name = "string", desc = "string", help = "string", playable = "boolean",
  attributes = "table", modifiers = "table", growth = "table", skills = "table", proficiencies = "table",
  equipment = "table", carries = "table", gold = "number",
}
local AMOUNTS = { "attributes", "modifiers", "growth" }

---@param what string
---@param fields table
local function check(what, fields)
  for _, part in ipairs(AMOUNTS) do
    amounts.check(("%s, in %s,"):format(part, what), fields[part])
  end
  for name, level in pairs(fields.skills or {}) do
    if type(name) ~= "string" or type(level) ~= "number" then
      error(what .. " needs a level for each of its skills, such as { bash = 1, rally = 5 }", 0)
    end
  end
  for _, part in ipairs({ "proficiencies", "races" }) do
    for i, word in pairs(fields[part] or {}) do
      if type(i) ~= "number" or type(word) ~= "string" then
        error(("%s needs %s to be a list of names"):format(what, part), 0)
      end
    end
  end
end

---@param roster Roster
---@param id string
---@param fields table
local function define(roster, id, fields)
  if type(id) ~= "string" or not id:find("^[^%s%d]") then
    error(("a %s's name is text that starts with a letter"):format(roster.field), 0)
  end
  local what = ("the %s %q"):format(roster.field, id)
  shape(what, fields, roster.shape)
  check(what, fields)
  if roster.named[id] then error(what .. " is defined already", 0) end
  local origin = { id = id, name = id, kit = kit.read(what, fields) }
  for key, value in pairs(fields) do
    origin[key] = value
  end
  origin.name, origin.desc, origin.help = wording.own(origin.name), wording.own(origin.desc), wording.own(origin.help)
  wording.entitle(roster.field, id, origin.name)
  origin.page = page_of(origin)
  roster.all[#roster.all + 1], roster.named[id] = origin, origin
  if origin.playable ~= false then pages.add(roster.section, mud.lower(origin.name), origin.page) end
end

---Returns those that players can have; with a player, those that this one can choose.
---@param roster Roster
---@param player Player?
---@return Choice[]
local function on_offer(roster, player)
  local list = {}
  for _, origin in ipairs(roster.all) do
    if origin.playable ~= false and not (player and roster.open_to and not roster.open_to(origin, player)) then
      list[#list + 1] = { name = origin.name, value = origin.id, desc = origin.desc, help = origin.page }
    end
  end
  return list
end

---Brings someone into line with what they are. A player gets one kit from each roster, ever.
---@param roster Roster
---@param who Entity
local function settle(roster, who)
  local origin, given = roster.named[who[roster.field]], roster.plural .. "_kit_given"
  limits.enforce(who)
  if origin and who.is_player and not who[given] then
    who[given] = true
    kit.give(who, origin)
  end
  stats.changed(who)
end

---@param roster Roster
local function give_numbers(roster)
  local warned = {}
  stats.source(function(who, stat, add)
    local id = who[roster.field]
    local origin = id and roster.named[id]
    if id and not origin and not warned[id] then
      warned[id] = true
      mud.warn(("%s has the %s %q, which is not defined, and gives nothing"):format(who.id, roster.field, tostring(id)))
    end
    if not origin then return end
    if origin.attributes then add(origin.name, origin.attributes[stat]) end
    if origin.modifiers then add(origin.name, origin.modifiers[stat]) end
    local growth = origin.growth and origin.growth[stat]
    if growth then add(origin.name .. " levels", amounts.times(growth, vitals.level(who) - 1)) end
  end)

  signal.on("talents", function(who, granted)
    local origin = roster.named[who[roster.field]]
    for name, level in pairs(origin and origin.skills or {}) do
      granted[name] = math.min(level, granted[name] or level)
    end
  end)
end

---@param roster Roster
local function show(roster)
  local function add_line(who, lines)
    local origin = (who.is_player or who.creature) and roster.named[who[roster.field]]
    if origin then lines[#lines + 1] = T(roster.line, origin.name) end
  end
  signal.on("score", add_line)
  signal.on("details", add_line)

  mud.command(roster.plural, function(player)
    local list = on_offer(roster)
    player:send(list[1] and choices.show(list, player, roster.plural) or T("There are none."))
  end)

  mud.command(roster.plural .. " <name>", function(player, args)
    local choice, reason = choices.pick(on_offer(roster), args.name)
    player:send(choice and choice.help or reason)
  end)
end

---@param roster Roster
---@param reloaded boolean
local function check_names(roster, reloaded)
  for _, origin in ipairs(roster.all) do
    local mistakes = { kit.mistake(origin) }
    for _, part in ipairs(AMOUNTS) do
      mistakes[#mistakes + 1] = origin[part] and stats.mistake(origin[part])
    end
    for _, mistake in ipairs(mistakes) do
      mud.warn(("the %s %q: %s"):format(roster.field, origin.id, mistake))
    end
  end
  -- Those whose class has just gone may have more hit points than they now can.
  for _, player in ipairs(reloaded and mud.players() or {}) do
    if player[roster.field] and not roster.named[player[roster.field]] then stats.changed(player) end
  end
end

---Turns a roster on, and returns what a game calls.
---@param roster Roster
---@return { define: fun(id: string, fields: table), set: fun(who: Entity, id: string?), of: fun(who: Entity): table? }
return function(roster)
  roster.all, roster.named, roster.shape = {}, {}, roster.shape or {}
  for name, kind in pairs(SHAPE) do
    roster.shape[name] = kind
  end
  table.insert(limits.rosters, roster)
  give_numbers(roster)
  show(roster)
  mud.on("load", function(reloaded) check_names(roster, reloaded) end)

  signal.on("joined", function(player)
    if player[roster.field] then settle(roster, player) end
  end)

  steps.add(roster.field, {
    order = roster.order, label = roster.label,
    question = function() return T(roster.question) end,
    choices = function(player) return on_offer(roster, player) end,
    apply = function(player) settle(roster, player) end,
  })

  return {
    define = function(id, fields) define(roster, id, fields) end,
    of = function(who) return roster.named[who[roster.field]] end,
    set = function(who, id)
      if id ~= nil and not roster.named[id] then
        error(("there is no %s %q; there are: %s")
          :format(roster.field, tostring(id), table.concat(text.sorted_keys(roster.named), ", ")), 2)
      end
      who[roster.field] = id
      settle(roster, who)
    end,
  }
end
