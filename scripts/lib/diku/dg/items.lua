-- Objects as DG Scripts names them: by number, by keywords, and by where they are worn.
local carry = require("lib.util.carry")
local machine = require("..triggers.machine")
local text = require(".text")
local world = require("..triggers.world")

local items = {}

local MOST_COUNTED = 1000

-- Each position, by its name and its number, is one of the library's places, and which of those that are worn there.
local POSITIONS = {}
do
  local number = 0
  for name, place, nth in ([[light:light1 rfinger:finger1 lfinger:finger2 neck1:neck1 neck2:neck2 body:body1 head:head1
    legs:legs1 feet:feet1 hands:hands1 arms:arms1 shield:shield1 about:shoulders1 waist:waist1 rwrist:wrist1
    lwrist:wrist2 wield:weapon1 hold:held1]]):gmatch("(%w+):(%a+)(%d)") do
    POSITIONS[name] = { place = place, nth = tonumber(nth) }
    POSITIONS[tostring(number)], number = POSITIONS[name], number + 1
  end
  POSITIONS.held = POSITIONS.hold
end

---@param thing Entity
---@param position string
---@return boolean
function items.fits(thing, position)
  local at = POSITIONS[text.key(position)]
  return at ~= nil and at.place == (thing.weapon and "weapon" or thing.wear)
end

---Returns what someone wears at a position. For "*", it is 1 if they wear anything.
---@param who Entity
---@param position string
---@return Entity|integer|nil
function items.worn_at(who, position)
  local worn, at, seen = carry.equipment(who), POSITIONS[text.key(position)], 0
  if position == "*" then return worn[1] and 1 end
  -- A light shines wherever it is carried.
  if at == POSITIONS.light then return (who:things_with("light", 1) or {})[1] end
  for _, thing in ipairs(worn) do
    seen = seen + (items.fits(thing, position) and 1 or 0)
    if at and seen == at.nth then return thing end
  end
  return nil
end

---Counts the objects in a place, at any depth, that a handle, a number or a name stands for.
---@param place Entity
---@param value string
---@return integer
function items.count(place, value)
  local name, count, tried = text.key(value), 0, 0
  local one, number = text.entity(value), name:find("^%d+$") and tonumber(name)
  local function search(holder)
    for _, thing in ipairs(holder:things()) do
      tried = tried + 1
      if tried > MOST_COUNTED then return end
      if not thing.creature then
        local same = thing == one or world.number(thing) == number or not (one or number) and mud.fit(name, thing) > 1
        count = count + (same and 1 or 0)
        if thing.container then search(thing) end
      end
    end
  end
  if name ~= "" then search(place) end
  machine.spend(tried / 10)
  return count
end

local SMALL_WORDS = { a = true, an = true, the = true, some = true, of = true }

---Returns the words that name a thing, with its main word first.
---@param thing Entity
---@return string
function items.keywords(thing)
  local aliases, words, led = thing.aliases or "", {}, false
  if type(aliases) == "table" then aliases = table.concat(aliases, " ") end
  for word in mud.lower(thing.name .. " " .. aliases):gmatch("%S+") do
    if not SMALL_WORDS[word] then
      local main = not led and mud.fit(word, thing.name) >= 3
      table.insert(words, main and 1 or #words + 1, word)
      led = led or main
    end
  end
  return text.seal(table.concat(words, " "))
end

return items
