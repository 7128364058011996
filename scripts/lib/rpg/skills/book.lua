-- The skills that there are, who knows them, and how well.
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T = language.text

local book = {}

local LONGEST_TYPED = 200
local NONE = {}

mud.game({ first_proficiency = 70, practice_limit = 95 })

---@alias Skill table the fields that skills.define takes, with its name

---@type table<string, Skill>
book.defined = {}

---@param name any
---@return Skill
function book.named(name)
  return book.defined[name] or error(hint.unknown("skill", name, book.defined), 0)
end

---Returns a skill that a thing's field names. If there is none, builders are told.
---@param holder Entity|string
---@param name any
---@return Skill?
function book.named_by(holder, name)
  if not book.defined[name] then checks.warn(holder, hint.unknown("skill", name, book.defined)) end
  return book.defined[name]
end

---Returns the level at which someone has each skill of their class and race.
---@param who Entity
---@return table<string, number>
function book.talents(who)
  local granted = {}
  signal.emit("talents", who, granted)
  return granted
end

---Returns the level at which someone comes by a skill, or nil if they never do.
---@param who Entity
---@param skill Skill
---@param talents table<string, number>
---@return number?
function book.level(who, skill, talents)
  if (who.skills_learned or NONE)[skill.name] then return 0 end
  if not who.is_player then
    for _, entry in ipairs(data.list(who.skills)) do
      if entry == skill.name or type(entry) == "table" and entry.use == skill.name then return 0 end
    end
    return talents[skill.name]
  end
  local own = talents[skill.name]
  return own and math.min(own, skill.level or own) or skill.level
end

---Returns how well someone knows a skill, from 0 to 100, or nil if they do not.
---@param who Entity
---@param skill Skill
---@param talents table<string, number>?
---@return number?
function book.proficiency(who, skill, talents)
  local level = book.level(who, skill, talents or book.talents(who))
  if not level or level > vitals.level(who) then return nil end
  if skill.sure then return 100 end
  return (who.skills_practiced or NONE)[skill.name] or who.is_player and mud.game().first_proficiency or 100
end

---@param who Entity
---@param skill Skill
---@param proficiency number
function book.set_proficiency(who, skill, proficiency)
  if not who.skills_practiced then who.skills_practiced = {} end
  who.skills_practiced[skill.name] = math.max(0, math.min(100, math.floor(proficiency)))
  if skill.modifiers then stats.changed(who) end
end

---@return nil as these stats depend on a skill, @examine leaves them out
function book.no_example()
  return nil
end

stats.define("skill_chance", {
  least = 0, most = 100, example = book.no_example,
  base = function(who, use) return book.proficiency(who, book.named(use.skill)) or 0 end,
})
stats.define("learning", { base = 20, least = 0, most = 100 })

---Rolls for one use of a skill, which may improve it, and reports whether it succeeds.
---@param use { actor: Entity, skill: string }
---@return boolean
function book.roll(use)
  local who, skill = use.actor, book.named(use.skill)
  local proficiency = book.proficiency(who, skill)
  if not proficiency or proficiency == 0 then return false end
  if skill.sure then return true end
  local succeeds = math.random(100) <= stats.get(who, "skill_chance", use)
  if who.is_player and proficiency < 100 and math.random(100) <= stats.get(who, "learning") then
    book.set_proficiency(who, skill, proficiency + 1)
    who:send(mud.fmt("{cyan}%s{/}", T("You have become better at $skill.", T(skill.name))))
  end
  return succeeds
end

---@param line string
---@return string[]
local function words_of(line)
  local words = {}
  for word in mud.lower(line):gmatch("[^ ]+") do
    words[#words + 1] = word
  end
  return words
end

---Returns how many of the first words typed are the starts of a name's words, and whether they are all of it.
---@param typed string[]
---@param name string
---@return integer
---@return boolean
local function fit(typed, name)
  local whole = true
  local words = words_of(name)
  for i, word in ipairs(words) do
    local respelt = typed[i] and not language.english and mud.fit(typed[i], word) > 0
    if not (respelt or typed[i] and word:sub(1, #typed[i]) == typed[i]) then return i - 1, false end
    whole = whole and word == typed[i]
  end
  return #words, whole
end

---Returns the skills that a line starts by naming, and the rest of it. The name may be in quotes. The most words
---win, then a whole name, and then one that is known.
---@param who Entity
---@param line string
---@param suits fun(skill: Skill): any
---@return Skill[] several, if they fit equally well
---@return string rest
function book.meant(who, line, suits)
  line = line:sub(1, LONGEST_TYPED)
  local quoted, rest = line:match("^['\"]([^'\"]*)['\"]? *(.*)")
  local typed, talents = words_of(quoted or line), book.talents(who)
  local found, best, length = {}, 0, 0
  for _, name in ipairs(text.sorted_keys(book.defined)) do
    local skill = book.defined[name]
    local count, whole = fit(typed, T(name))
    if count == 0 then count, whole = fit(typed, name) end
    if count > 0 and suits(skill) and not (quoted and typed[count + 1]) then
      local score = 4 * count + (whole and 2 or 0) + (book.proficiency(who, skill, talents) and 1 or 0)
      if score > best then found, best, length = {}, score, count end
      if score == best then found[#found + 1] = skill end
    end
  end
  return found, text.trim(rest or line:gsub("[^ ]+", "", length))
end

---Returns the one skill that a line starts by naming, and the rest of it; or tells why there is none.
---@param who Entity
---@param line string
---@param suits fun(skill: Skill): any
---@param none string what to say if they know no such skill
---@return Skill?
---@return string? rest
function book.choose(who, line, suits, none)
  local found, rest = book.meant(who, line, suits)
  if not found[1] or not book.proficiency(who, found[1]) then return who:send(none) end
  if not found[2] then return found[1], rest end
  local names = {}
  for i, skill in ipairs(found) do
    names[i] = T(skill.name)
  end
  return who:send(T("Type more of its name. It could be: $skills.", table.concat(names, ", ")))
end

return book
