-- Answers triggers that ask for the original game's flags and an object's numbered values.
local common = require(".common")

local raw = {}

---The effect that each of the original's affects is.
---@type table<string, string>
raw.AFFECTS = {
  blind = "blindness", invis = "invisibility", ["det-align"] = "detect alignment", ["det-magic"] = "detect magic",
  ["det-invis"] = "detect invisibility", ["sense-life"] = "sense life", watwalk = "waterwalk", sanct = "sanctuary",
  curse = "curse", infra = "infravision", poison = "poison", ["prot-evil"] = "protection from evil", sleep = "sleep",
  ["prot-good"] = "protection from good", fly = "fly", flying = "fly", scuba = "water breathing", sneak = "sneak",
  hide = "hide",
}

-- The field that each flag of a room, a creature or an object is. Any other flag is off.
local FLAGS = {
  dark = "dark", death = "death_trap", no_mob = "no_wanderers", peaceful = "peaceful", no_track = "no_track",
  no_magic = "no_magic", tunnel = "most_players", private = "no_teleport", godroom = "staff_only",
  scavenger = "scavenges", aware = "aware", aggr = "aggressive", wimpy = "flees", memory = "remembers",
  helper = "helps", no_charm = "no_charm", no_kill = "peaceful", isnpc = "creature", glow = "glows", hum = "hums",
  magic = "magical", no_drop = "no_drop", no_sell = "no_sell", soundproof = "soundproof",
}

-- By category, the field that holds each value, where one does.
local CHARGED = { val0 = "power", val2 = "charges" }
local VALUES = {
  drink = { val0 = "max_sips", val1 = "sips" }, wand = CHARGED, staff = CHARGED, armor = { val0 = "armor" },
  potion = { val0 = "power" }, scroll = { val0 = "power" }, money = { val0 = "money" },
}

---@param thing Entity
---@param name string "val0" to "val3"
---@param number number? to set it to
---@return number
local function value(thing, name, number)
  local field, at = (VALUES[thing.category] or {})[name], tonumber(name:sub(4)) + 1
  if number and field then
    thing[field] = number
  elseif number then
    thing.original_values = thing.original_values or { 0, 0, 0, 0 }
    thing.original_values[at] = number
  end
  local count, sides = tostring(thing.weapon):match("^(%d+)d(%d+)")
  return field and tonumber(thing[field]) or thing.original_values and thing.original_values[at]
    or tonumber(at == 2 and count or at == 3 and sides or 0) or 0
end

---@param entity Entity
---@param field string
---@param argument string
---@return number|boolean
function raw.field(entity, field, argument)
  if field:find("^val[0-3]$") then return value(entity, field, tonumber(argument)) end
  if field == "affects" then
    local name = raw.AFFECTS[argument]
    return name ~= nil and not entity.is_room and (common.lists(entity.grants, name) or common.has(entity, name))
  end
  if field == "roomflag" and argument == "indoors" then return not entity.outdoors end
  if field == "roomflag" or field == "npcflag" or field == "extra" then
    return FLAGS[argument] and entity[FLAGS[argument]] and true or false
  end
  return 0
end

return raw
