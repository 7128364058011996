-- All that triggers need of magic, positions, followers, classes, time and weather.
--
-- These work from plain fields. A rule set replaces any of them, at the top of its file.
local systems = {}

---The features that nothing carries out, each with the words that `mudd check` uses for it. Whoever
---replaces a function here removes its entry.
---@type table<string, string>
systems.lacking = {
  cast = "spells", affect = "timed effects", follow = "followers", hunt = "hunting", values = "objects' raw values",
  flags = "the original flags", quests = "the original quests",
}

systems.hour_seconds = 75

-- What a trait is until something sets the field of its name.
local USUAL = {
  strength = 11, dexterity = 11, constitution = 11, intelligence = 11, wisdom = 11, charisma = 11,
  mana = 100, max_mana = 100, moves = 100, max_moves = 100, hunger = 24, thirst = 24,
  position = "standing", class = "", title = "", killer = false, thief = false,
}

---Returns a trait: one of those above, or alignment, drunk, practices, quest_points, hit_roll, damage_roll,
---strength_extra, weight, rent, or saving_ and para, rod, petri, breath or spell.
---@param who Entity
---@param trait string
---@return any
function systems.get(who, trait)
  local value = who[trait]
  if value == nil then value = USUAL[trait] end
  return value == nil and 0 or value
end

---@param who Entity
---@param trait string
---@param value any
function systems.set(who, trait, value)
  who[trait] = value
end

---@param who Entity
---@return "male"|"female"|"neutral"
function systems.sex(who)
  return who.pronouns == "he" and "male" or who.pronouns == "she" and "female" or "neutral"
end

---Reports whether a creature's triggers notice others.
---@param who Entity
---@return boolean
function systems.awake(who)
  return systems.get(who, "position") ~= "sleeping"
end

---Reports whether a creature is under another's will, so that its triggers do not run.
---@param who Entity
---@return boolean
function systems.charmed(who)
  return who.charmed == true
end

---Returns how well someone knows a skill, from 0 to 100, after setting that if a value is given.
---@param who Entity
---@param name string
---@param value number?
---@return number
function systems.skill(who, name, value)
  if value then
    who.trigger_skills = who.trigger_skills or {}
    who.trigger_skills[name] = value
  end
  return who.trigger_skills and who.trigger_skills[name] or 0
end

---Reports whether there is a spell of this name, or with a name that starts so. `mudd check` calls it too.
---@type fun(name: string): boolean
systems.has_spell = function() return false end

---Casts a spell, with no cost or failure. The caster may be a room or an object.
---@type (fun(caster: Entity, spell: string, target: Entity?))?
systems.cast = nil

---Returns the name of the spell in an action "cast", and its number in the original game.
---@param action Deed
---@return string
---@return number?
function systems.spell_of(action)
  return tostring(type(action.skill) == "table" and action.skill.name or action.skill), nil
end

---Gives a bonus such as "str" or a state such as "blind" for some game hours. With no amount, it ends all that it gave.
---@type (fun(who: Entity, property: string, amount: number?, hours: number))?
systems.affect = nil

---Leaves someone helpless for a while, after a trigger has all but killed them.
---@type fun(who: Entity)
systems.stun = function() end

---Reports whether a spell is on someone.
---@type fun(who: Entity, spell: string): boolean
systems.affected = function() return false end

---@param who Entity
---@param leader Entity? nil to stop
function systems.follow(who, leader)
  who.master = leader
end

---@param who Entity
---@return Entity?
function systems.master(who)
  return who.master
end

---Returns one of those who follow someone.
---@param who Entity
---@return Entity?
function systems.follower(who)
  for _, other in ipairs(who.location and who.location:things_with("master", 100) or {}) do
    if other.master == who then return other end
  end
  return nil
end

---@param who Entity
---@param prey Entity
function systems.hunt(who, prey)
  who.hunting = prey
end

---Returns what the original game would for a field such as "val0" or "roomflag", given its argument. For a value,
---an argument sets it.
---@type fun(entity: Entity, field: string, argument: string): number|boolean|string
systems.raw = function() return 0 end

---Returns the game's time. The hour has a fraction; days and months count from 1.
---@return { hour: number, day: integer, month: integer, year: integer }
function systems.time()
  local hours = mud.now() / systems.hour_seconds
  local days = math.floor(hours / 24)
  local months = math.floor(days / 35)
  return { hour = hours % 24, day = days % 35 + 1, month = months % 17 + 1, year = math.floor(months / 17) }
end

---Returns "sunny", "cloudy", "rainy" or "lightning", or "" indoors.
---@param room Entity
---@return string
function systems.weather(room)
  return room.terrain == "inside" and "" or "sunny"
end

return systems
