-- The commands cast, skills and spells, and each skill's own verb and help page.
local book = require("lib.rpg.skills.book")
local checks = require("lib.rpg.shared.checks")
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local practice = require("lib.rpg.skills.practice")
local text = require("lib.util.text")
local using = require("lib.rpg.skills.using")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

local commands = {}

local USAGE = {
  self = later("$command"),
  ally = later("$command [someone]: on yourself, unless you name another."),
  foe = later("$command [foe]: on the one you are fighting, unless you name another."),
  any = later("$command [target]: on someone or something."),
  thing = later("$command <thing>"),
  foes = later("$command: on every foe in the room."),
  group = later("$command: on you, and those here who are on your side."),
  text = later("$command <words>"),
}

local function is_spell(skill) return skill.spell end
local function is_no_spell(skill) return not skill.spell end
local function is_any() return true end
local function never() return false end

---@param cost table<string, number>?
---@return string? such as "10 mana"
local function cost_text(cost)
  local parts = {}
  for i, pool in ipairs(text.sorted_keys(cost)) do
    parts[i] = T("$amount $pool", cost[pool], T(pool))
  end
  return parts[1] and table.concat(parts, ", ")
end

---@param skill Skill
---@return string
local function page_for(skill)
  local command = skill.verb and vocabulary.usage(skill.verb) or skill.spell and T("cast $spell", T(skill.name))
  local lines = {}
  if skill.passive then
    lines[1] = T("$skill: it works by itself.", T(skill.name))
  else
    lines[1] = command and T(USAGE[skill.target], command) or T(skill.name)
  end
  local cost = cost_text(skill.cost)
  lines[#lines + 1] = type(skill.desc) == "function" and skill.desc() or skill.desc and T(skill.desc)
  lines[#lines + 1] = cost and T("It costs $cost.", cost)
  lines[#lines + 1] = skill.cooldown and T("It can be used again after $time.", text.duration(skill.cooldown))
  if skill.fighting ~= nil then
    lines[#lines + 1] = skill.fighting and T("It works only in a fight.") or T("It does not work in a fight.")
  end
  return table.concat(lines, "\n")
end

-- A page waits until the skill's effects are defined. "help spell sleep" finds it even if "help sleep" is another's.
mud.on("load", function()
  for name, skill in pairs(book.defined) do
    local kind, title = skill.spell and "spell" or "skill", mud.lower(T(name))
    local aliases = { mud.lower(name), title, vocabulary.shown(kind) .. " " .. title, skill.verb or nil }
    pages.add("Adventure", kind .. " " .. mud.lower(name), page_for(skill), aliases, nil, never)
  end
end)
vocabulary.mark("spell skill")

---@param skill Skill
function commands.add_verb(skill)
  mud.command(skill.verb, function(player) using.typed(player, skill) end)
  mud.command(skill.verb .. " <target>", function(player, args) using.typed(player, skill, args.target) end)
end

---Returns what to tell a player who casts what is no spell of theirs. It may be one of their skills.
---@param player Player
---@param line string
---@return string
local function no_such_spell(player, line)
  local skill = book.meant(player, line, is_no_spell)[1]
  if skill and skill.verb and book.proficiency(player, skill) then
    return T('That is a skill, and no spell. Type "$command".', vocabulary.usage(skill.verb))
  end
  return T('You know no such spell. Type "spells" for a list.')
end

mud.command("cast <rest>", function(player, args)
  local skill, rest = book.choose(player, args.rest, is_spell, no_such_spell(player, args.rest))
  if skill then using.typed(player, skill, rest) end
end)
text.shorthand("c", "cast")

---@param player Player
---@param skill Skill
---@param proficiency number
---@return string
local function notes_on(player, skill, proficiency)
  local notes, left = { T("$percent%", proficiency) }, using.cooldown(player, skill)
  notes[#notes + 1] = skill.passive and T("passive") or cost_text(using.cost(player, skill))
  notes[#notes + 1] = left and T("ready in $time", text.duration(left))
  return table.concat(notes, ", ")
end

---Returns a line for each skill that a player has or will have, in the order in which they come.
---@param player Player
---@param suits fun(skill: Skill): any
---@return string?
local function listing(player, suits)
  local talents, rows, width = book.talents(player), {}, 0
  for name in pairs(talents) do
    if not book.defined[name] then checks.warn(player, "in talents, " .. hint.unknown("skill", name, book.defined)) end
  end
  for name, skill in pairs(book.defined) do
    local level = suits(skill) and book.level(player, skill, talents)
    if level then
      rows[#rows + 1] = { skill = skill, title = T(name), level = math.max(level, 1) }
      width = math.max(width, mud.width(T(name)))
    end
  end
  table.sort(rows, function(a, b) return a.level < b.level or a.level == b.level and a.title < b.title end)
  local lines = {}
  for i, row in ipairs(rows) do
    local proficiency = book.proficiency(player, row.skill, talents)
    lines[i] = "  " .. row.title .. (" "):rep(width + 2 - mud.width(row.title))
      .. (proficiency and notes_on(player, row.skill, proficiency) or T("at level $level", row.level))
  end
  return lines[1] and table.concat(lines, "\n")
end

mud.command("skills", function(player)
  local list = listing(player, is_no_spell)
  player:send(list and T("Your skills:") .. "\n" .. list or T("You have no skills."))
end)

mud.command("spells", function(player)
  local list = listing(player, is_spell)
  player:send(list and T("Your spells:") .. "\n" .. list or T("You have no spells."))
end)

mud.command("practice", function(player)
  player:send((listing(player, is_any) or T("You have nothing to practice.")) .. "\n" .. practice.line(player))
end)

pages.add("Adventure", "skills", T([[
skills, spells: list what you know, how often each succeeds, and what later levels will bring.
A skill is a command of its own. "help" and its name tells you more.
After using one, you must wait a moment before the next. A failure costs half, and a refusal nothing.]]), { "spells" })

pages.add("Adventure", "cast", T([[
cast <spell> [target] (or c): cast a spell. The start of each word will do, and you may put it in quotes.
With no target, a harmful spell goes to your foe, and any other to you.
"help spell" and its name tells you about one.]]), { "c" })

return commands
