-- What programs need of a rule set besides lib.diku.triggers.systems, in the terms of Merc, ROM and SMAUG.
local fight = require("lib.util.fight")
local signal = require("lib.util.signal")
local systems = require("..triggers.systems")
local world = require("..triggers.world")

local traits = {}

---By number.
traits.DIRECTIONS = {
  [0] = "north", "east", "south", "west", "up", "down", "northeast", "northwest", "southeast", "southwest",
}

---SMAUG's number for each position.
traits.POSITIONS = { sleeping = 4, resting = 6, sitting = 8, fighting = 9, standing = 12 }

---@param who Entity
---@return string
function traits.position(who)
  return fight.foe(who) and "fighting" or tostring(systems.get(who, "position"))
end

---Returns someone's class, race, clan, guild, deity or council, in lower case. It is "" for none.
---@param who Entity
---@param field string
---@return string
function traits.label(who, field)
  local label = type(who[field]) == "string" and who[field]:lower() or field == "race" and "human" or ""
  return label == "magic user" and "mage" or label
end

local CATEGORIES = { drinkcon = "drink", drink_con = "drink", armour = "armor" }

---Returns the category that a word for a type of object means.
---@param word string
---@return string
function traits.category(word)
  return CATEGORIES[word] or word
end

local AFFECTS = { blind = "blindness", flying = "fly", invisible = "invis", infrared = "infravision" }

---Reports whether someone has one of the original's affects, such as "sanctuary" or "detect_invis".
---@param who Entity
---@param affect string
---@return boolean
function traits.affected(who, affect)
  if affect == "charm" then return systems.charmed(who) end
  return world.kind(who) == "mob" and systems.affected(who, AFFECTS[affect] or (affect:gsub("_", " ")))
end

---Returns someone, and those on their side who are in the same room.
---@param who Entity?
---@return Entity[]
function traits.group(who)
  if not who then return {} end
  local allies, members = {}, { who }
  signal.emit("allies", who, allies)
  for _, other in ipairs(next(allies) and world.everyone(who.location) or {}) do
    if allies[other] and other ~= who then members[#members + 1] = other end
  end
  return members
end

-- A rule set may know these by other names, and then not by their starts.
local RENAMED = { "fireshield", "iceshield", "shockshield", "kindred strength", "giant strength", "cure poison" }

---Returns the name by which the game knows a spell, given the start of the original's; or nil.
---@param start string in lower case
---@return string?
function traits.spell(start)
  if not systems.cast or start == "" then return nil end
  if systems.has_spell(start) then return start end
  for _, name in ipairs(RENAMED) do
    if name:sub(1, #start) == start and systems.has_spell(name) then return name end
  end
  return nil
end

return traits
