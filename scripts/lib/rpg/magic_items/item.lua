-- What a magic item holds, and what using it does.
local act = require("lib.util.act")
local aim = require("lib.rpg.skills.aim")
local book = require("lib.rpg.skills.book")
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local outcome = require("lib.rpg.skills.outcome")
local rules = require("lib.util.rules")
local sides = require("lib.rpg.skills.sides")
local signal = require("lib.util.signal")
local spill = require("lib.util.spill")
local using = require("lib.rpg.skills.using")
local vitals = require("lib.util.vitals")

local T, N, later = language.text, language.plural, language.later

local item = {}

local NONE = {}

-- Each kind is also the field that names its skills. One that lasts is kept when it is empty.
local KINDS = {
  potion = { swallowed = true, sentence = later("$actor quaff[s] $a(thing).") },
  pill = { swallowed = true },
  scroll = { sentence = later("$actor recite[s] $a(thing).") },
  wand = { lasts = true, sentence = later("$actor wave[s] $a(thing).") },
  staff = { lasts = true, sentence = later("$actor brandish[es] $a(thing).") },
}

---@param thing Entity
---@return string?
function item.kind_of(thing)
  return thing.potion and "potion" or thing.scroll and "scroll" or thing.wand and "wand" or thing.staff and "staff"
    or thing.pill and "pill" or nil
end

---@param thing Entity
---@return number
function item.charges(thing)
  return tonumber(thing.charges) or 1
end

---@param thing Entity
---@return boolean
function item.is_charged(thing)
  return item.charges(thing) >= 1
end

---Returns the skills that an item's field names. Builders are told of any that it cannot hold.
---@param thing Entity|string
---@param names string|string[]
---@return Skill[]
local function skills_in(thing, names)
  local found = {}
  for _, name in ipairs(data.list(names)) do
    local skill = book.named_by(thing, name)
    if skill and skill.passive then checks.warn(thing, name .. " is passive") else found[#found + 1] = skill end
  end
  return found
end

for kind in pairs(KINDS) do
  checks.at_load(kind, skills_in)
end

---Reports whether what follows an item's name is text for its skill, and no target.
---@param thing Entity
---@return boolean
function item.takes_text(thing)
  local kind = item.kind_of(thing)
  return kind ~= nil and (skills_in(thing, thing[kind])[1] or NONE).target == "text"
end

---Returns the use of one of an item's skills, or nil and why not. With no reason, the player has been told.
---@param who Entity
---@param thing Entity
---@param kind string
---@param skill Skill
---@param words string?
---@return Use?
---@return string? reason
local function prepare(who, thing, kind, skill, words)
  local power = tonumber(thing.power) or vitals.level(thing)
  local use = { actor = who, thing = thing, power = power, spoken = kind == "scroll" }
  local reason = using.untimely(who, skill)
  if reason then return nil, reason end
  if KINDS[kind].swallowed then
    if skill.target == "thing" then return nil, T("That works only on things.") end
    use.targets = { who }
  elseif kind == "staff" and skill.target ~= "self" and skill.target ~= "thing" and skill.target ~= "text" then
    use.targets = skill.hostile and sides.foes(who) or sides.group(who)
    if not use.targets[1] then return nil, T("There is no foe here.") end
  else
    use.target = aim.read(who, skill, words)
    if use.target == false then return nil end
  end
  return using.prepare(skill, use)
end

---Returns the uses that an item would make. If there are none, the player is told why.
---@param who Entity
---@param thing Entity
---@param kind string
---@param words string?
---@return Use[]
local function uses_of(who, thing, kind, words)
  local uses, refusal = {}, nil
  for _, skill in ipairs(skills_in(thing, thing[kind])) do
    local use, reason = prepare(who, thing, kind, skill, words)
    if not (use or reason) then return NONE end
    uses[#uses + 1], refusal = use, refusal or reason
  end
  if not uses[1] then who:send(refusal or T("Nothing happens.")) end
  return uses
end

---@param uses Use[]
local function release(uses)
  local slain = {}
  for _, use in ipairs(uses) do
    outcome.apply(book.defined[use.skill], use, slain)
  end
end

---@param who Entity
---@param thing Entity
---@param words string? that name the target
function item.activate(who, thing, words)
  local kind = item.kind_of(thing)
  if thing.location ~= who then return who:send(T("You aren't carrying $thing.", thing)) end
  if kind == "pill" then return who:send(T("Try eating it.")) end
  if not item.is_charged(thing) then return who:send(T("$thing is spent.", thing)) end
  if kind == "scroll" and not find.room(who) then return who:send(T("You can't see to read it.")) end
  local busy = fight.foe(who) and using.busy(who)
  if busy then return who:send(busy) end
  local drink = kind == "potion" and { actor = who, thing = thing }
  if drink and not rules.permits("drink", drink) then return end
  local uses = uses_of(who, thing, kind, words)
  if not uses[1] then return end
  thing.charges = item.charges(thing) - 1
  act(KINDS[kind].sentence, who, thing)
  release(uses)
  if not mud.get(who) then return end
  if fight.foe(who) then using.occupy(who) end
  if drink and mud.get(thing) then
    rules.done("drink", drink)
    if who.is_player then signal.emit("did", who, "drink", thing) end
  end
  if not mud.get(thing) or item.is_charged(thing) then return end
  if KINDS[kind].lasts then who:send(T("$thing is spent.", thing)) else spill(who, thing) end
end

rules.after("eat", function(action)
  local who, thing = action.actor, mud.get(action.thing)
  if thing and thing.pill then release(uses_of(who, thing, "pill")) end
end)

signal.on("details", function(thing, lines)
  local kind = item.kind_of(thing)
  if not kind or thing.creature then return end
  local names = {}
  for i, skill in ipairs(skills_in(thing, thing[kind])) do
    names[i] = T(skill.name)
  end
  if names[1] and not thing.unidentified then
    lines[#lines + 1] = T("Its magic is: $skills.", table.concat(names, ", "))
  end
  if KINDS[kind].lasts or item.charges(thing) > 1 then
    lines[#lines + 1] = N("It has $n use left.", "It has $n uses left.", item.charges(thing))
  end
end)

return item
