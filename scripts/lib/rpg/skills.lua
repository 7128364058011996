-- Skills and spells, with cost, cooldown, practice and targets. It turns on effects and pools too.
local active = require("lib.rpg.effects.active")
local book = require("lib.rpg.skills.book")
local commands = require("lib.rpg.skills.commands")
local data = require("lib.rpg.effects.data")
local dice = require("lib.util.dice")
local effects = require("lib.rpg.effects")
local hint = require("lib.util.hint")
local outcome = require("lib.rpg.skills.outcome")
local pools = require("lib.rpg.pools")
local practice = require("lib.rpg.skills.practice")
local shape = require("lib.util.shape")
local sides = require("lib.rpg.skills.sides")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local using = require("lib.rpg.skills.using")
local vitals = require("lib.util.vitals")
local wording = require("lib.rpg.shared.wording")
require("lib.rpg.skills.tactics")

local skills = {}

local NONE = {}

local SHAPE = {
  desc = "string|function", spell = "boolean", verb = "string|boolean", level = "number", sure = "boolean",
  passive = "boolean", modifiers = "table|function",
  cost = "table", cooldown = "number", wait = "number", fighting = "boolean", wasteful = "boolean",
  target = '"self"|"ally"|"foe"|"any"|"thing"|"foes"|"group"|"text"', hostile = "boolean",
  damage = "dice|function", blow = "number|function", kind = "string", heal = "dice|function", restores = "table",
  effect = "string|table", seconds = "number|function", cures = "string|table",
  announce = "string|boolean", message = "string", failure = "string",
  check = "function", run = "function",
}
local NAMED = "$actor $target $skill"
local SENTENCES = { announce = NAMED, failure = NAMED, message = NAMED .. " $amount", desc = "" }

---@param skill Skill
---@return string?
local function mistake(skill)
  local harms = skill.damage or skill.blow
  local acts = harms or skill.heal or skill.restores or skill.effect or skill.cures or skill.run
  if skill.verb == true or skill.announce == true then return "needs its verb and announce to be text, or false" end
  if skill.passive then return (acts or skill.verb) and "is passive, so it may do nothing but give modifiers" or nil end
  if skill.modifiers then return "has modifiers, so it needs passive = true; or else give them to an effect" end
  if not acts then return "does nothing: give it damage, blow, heal, restores, effect, cures or run" end
  if skill.heal and (harms or skill.hostile) then return "cannot both harm and heal; use run for one of them" end
  if harms and skill.hostile == false then return "does damage, so it is hostile" end
  if skill.seconds and not skill.effect then return "has seconds, but no effect" end
  for pool, amount in pairs(skill.cost or NONE) do
    if type(pool) ~= "string" or type(amount) ~= "number" or amount < 0 then return "needs a cost like { mana = 5 }" end
  end
  for pool, amount in pairs(skill.restores or NONE) do
    local fits = type(pool) == "string" and (type(amount) == "function" or dice.valid(amount))
    if not fits then return 'needs restores to be like { mana = "2d6" }' end
  end
  return nil
end

---Works out the fields that depend on a skill's effects, which a later file may define.
---@param skill Skill
---@param key string
---@return any
local function implied(skill, key)
  if key == "target" then
    return skill.hostile and "foe" or (skill.heal or skill.cures or skill.spell and skill.effect) and "ally" or "self"
  elseif key == "hostile" then
    local target = rawget(skill, "target")
    local harms = skill.damage or skill.blow or target == "foe" or target == "foes"
    for _, name in ipairs(data.list(skill.effect)) do
      harms = harms or (active.defined[name] or NONE).harmful
    end
    return harms and true or false
  end
  return nil
end

---@param skill Skill
---@param proficiency number
---@return table<string, Amount>
local function modifiers_of(skill, proficiency)
  if type(skill.modifiers) == "function" then return skill.modifiers(proficiency) or NONE end
  return skill.modifiers or NONE
end

---The passive skills that modify each stat.
---@type table<string, Skill[]>
local modifying = {}

---@param name string
---@param fields table
function skills.define(name, fields)
  if type(name) ~= "string" or not name:find("^[^ '\"<>$][^\"<>$]*$") then
    error('write a name and a table: skills.define("kick", { damage = "1d6" })', 2)
  end
  local what = ("the skill %q"):format(name)
  if book.defined[name] then error(what .. " is defined twice", 2) end
  shape(what, fields, SHAPE)
  local wrong = mistake(fields)
  if wrong then error(what .. " " .. wrong, 2) end
  data.check_sentences(what, fields, SENTENCES)
  local skill = { name = name, verb = not (fields.spell or fields.passive) and mud.lower(name) }
  for key, value in pairs(fields) do
    skill[key] = value
  end
  wording.note(skill, "name desc announce message failure")
  book.defined[name] = setmetatable(skill, { __index = implied })
  for stat in pairs(modifiers_of(skill, 100)) do
    modifying[stat] = modifying[stat] or {}
    table.insert(modifying[stat], skill)
  end
  if skill.verb then commands.add_verb(skill) end
end

stats.source(function(who, name, add)
  local talents = modifying[name] and book.talents(who)
  for _, skill in ipairs(modifying[name] or NONE) do
    local proficiency = book.proficiency(who, skill, talents)
    if proficiency and proficiency > 0 then add(skill.name, modifiers_of(skill, proficiency)[name]) end
  end
end)

---@param name string
---@return boolean
function skills.exists(name)
  return book.defined[name] ~= nil
end

---Returns how well someone knows a skill, from 0 to 100, or nil if they do not.
---@param who Entity
---@param name string
---@return number?
function skills.knows(who, name)
  return book.proficiency(who, book.named(name))
end

---Teaches a skill, whatever someone's class and level. Given a proficiency, it sets that too.
---@param who Entity
---@param name string
---@param proficiency number?
function skills.learn(who, name, proficiency)
  local skill = book.named(name)
  if not who.skills_learned then who.skills_learned = {} end
  who.skills_learned[name] = true
  if proficiency then book.set_proficiency(who, skill, proficiency) end
  stats.changed(who)
end

---Undoes learn, and all practice.
---@param who Entity
---@param name string
function skills.forget(who, name)
  book.named(name)
  if who.skills_learned then who.skills_learned[name] = nil end
  if who.skills_practiced then who.skills_practiced[name] = nil end
  stats.changed(who)
end

---Returns a player's practice points, after adding or taking some.
---@param who Entity
---@param more integer?
---@return integer
function skills.practices(who, more)
  if more then practice.award(who, more) end
  return practice.points(who)
end

---Rolls against someone's skill, which may improve by it. It is for one that a rule uses, such as dodging.
---@param who Entity
---@param name string
---@return boolean
function skills.roll(who, name)
  return book.roll({ actor = who, skill = name })
end

---Has someone use a skill as if they had typed it. Returns whether it succeeded, and if it was refused, why.
---@param who Entity
---@param name string
---@param target Entity|string|nil
---@return boolean
---@return string? refusal
function skills.use(who, name, target)
  return using.use(who, book.named(name), target)
end

---Has a skill take effect with no knowledge, cost, wait or failure. Returns true, or false and why not.
---@param by Entity anyone or anything, even a room
---@param name string
---@param target Entity|string|nil
---@param options { power: number?, indirect: boolean?, quiet: boolean? }?
---@return boolean
---@return string? refusal
function skills.cast(by, name, target, options)
  local skill = book.named(name)
  options = options or NONE
  shape("skills.cast", options, { power = "number", indirect = "boolean", quiet = "boolean" })
  if type(by) ~= "userdata" then error("skills.cast needs who or what casts it, not " .. tostring(by), 2) end
  if skill.passive then error(name .. " is passive, so it cannot be cast", 2) end
  local use, refusal = using.prepare(skill, {
    actor = by, target = target, power = options.power or vitals.level(by),
    indirect = options.indirect or not data.living(by),
    targets = skill.target == "self" and target and { target } or nil,
  })
  if not use then return false, refusal end
  if not options.quiet then outcome.announce(skill, use) end
  outcome.apply(skill, use)
  return true
end

---Returns whom a skill for all foes would reach.
---@param who Entity
---@return Entity[]
function skills.foes(who)
  return sides.foes(who)
end

skills.group = sides.group

---Returns what a skill names that no file defines.
---@param skill Skill
---@return string[]
local function loose_ends(skill)
  local problems = { stats.mistake(modifiers_of(skill, 100)) }
  for _, name in ipairs(data.list(skill.effect)) do
    if not active.defined[name] then problems[#problems + 1] = hint.unknown("effect", name, active.defined) end
  end
  for _, label in ipairs(data.list(skill.cures)) do
    problems[#problems + 1] = effects.mistake(label)
  end
  for _, amounts in ipairs({ skill.cost or NONE, skill.restores or NONE }) do
    for pool in pairs(amounts) do
      problems[#problems + 1] = pools.mistake(pool)
    end
  end
  return problems
end

mud.on("load", function()
  for _, name in ipairs(text.sorted_keys(book.defined)) do
    for _, problem in ipairs(loose_ends(book.defined[name])) do
      mud.warn(("the skill %q: %s"):format(name, problem))
    end
  end
end)

return skills
