-- Practice points, which come with each level, and the trainers with whom they are spent.
local act = require("lib.util.act")
local book = require("lib.rpg.skills.book")
local checks = require("lib.rpg.shared.checks")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local sight = require("lib.util.sight")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

local practice = {}

local MOST_TRAINERS = 20
local NONE = {}

stats.define("practices_per_level", { base = 2, least = 0 })
stats.define("practice_gain", { base = 10, least = 1 })

---Returns a player's practice points. Levels that have not been counted yet, such as the first, count here.
---@param who Entity
---@return integer
function practice.points(who)
  local levels = math.max(0, vitals.level(who) - (who.skills_level or 0))
  return (who.skills_points or 0) + levels * stats.get(who, "practices_per_level")
end

---@param who Entity
---@param points integer to add, or take
function practice.award(who, points)
  who.skills_points = math.max(0, practice.points(who) + points)
  who.skills_level = math.max(vitals.level(who), who.skills_level or 0)
end

---@param player Player
---@return string
function practice.line(player)
  return N("You have $n practice point.", "You have $n practice points.", practice.points(player))
end

---Returns the skills that a trainer's field names.
---@param trainer Entity|string
---@param given any
---@return table<string, boolean>
local function skills_in(trainer, given)
  local names = {}
  for _, name in ipairs(given ~= true and type(given) ~= "function" and data.list(given) or NONE) do
    names[name] = book.named_by(trainer, name) ~= nil
  end
  return names
end

checks.at_load("teaches", skills_in)

---@param trainer Entity
---@param player Player
---@param skill Skill
---@return boolean
local function teaches(trainer, player, skill)
  local given = trainer.teaches
  if type(given) == "function" then return given(trainer, player, skill.name) end
  return given == true or skills_in(trainer, given)[skill.name] == true
end

---Returns a creature here that teaches a skill, or else the room if it does.
---@param player Player
---@param skill Skill
---@return Entity?
local function trainer_for(player, skill)
  local room = player.location
  for _, one in ipairs(room and room:things_with("teaches", MOST_TRAINERS) or NONE) do
    if sight.can_see(player, one) and not fight.foe(one) and teaches(one, player, skill) then return one end
  end
  return room and teaches(room, player, skill) and room or nil
end

---@param player Player
---@param skill Skill
---@param proficiency number
---@return string?
local function refusal(player, skill, proficiency)
  local name = T(skill.name)
  if skill.sure or proficiency >= 100 then return T("You have nothing more to learn about $skill.", name) end
  if proficiency >= mud.game().practice_limit then return T("Only using $skill will make you better at it.", name) end
  if fight.foe(player) then return T("You can't practice in a fight.") end
  if not trainer_for(player, skill) then return T("Nobody here can teach you $skill.", name) end
  return practice.points(player) < 1 and T("You have no practice points. Each level brings more.") or nil
end

mud.command("practice <skill>", function(player, args)
  local unknown = T('You know nothing of that name. Type "practice" for a list.')
  local skill, rest = book.choose(player, args.skill, function() return true end, unknown)
  if not skill then return end
  if rest ~= "" then return player:send(unknown) end
  local proficiency = book.proficiency(player, skill)
  local reason = refusal(player, skill, proficiency)
  if reason then return player:send(reason) end
  local trainer, gain = trainer_for(player, skill), stats.get(player, "practice_gain", { skill = skill.name })
  practice.award(player, -1)
  book.set_proficiency(player, skill, math.min(proficiency + gain, mud.game().practice_limit))
  if trainer.is_room then
    act("$actor practice[s] $skill.", player, T(skill.name))
  else
    act("$actor practice[s] $skill with $trainer.", player, T(skill.name), trainer)
  end
  player:send(T("You are now at $percent%.", book.proficiency(player, skill)) .. "\n" .. practice.line(player))
end)
text.shorthand("practise", "practice")

signal.on("leveled", function(player, level)
  local before, talents, names = player.skills_level or 1, book.talents(player), {}
  practice.award(player, 0)
  for _, name in ipairs(text.sorted_keys(book.defined)) do
    local from = book.level(player, book.defined[name], talents)
    if from and from > before and from <= level then names[#names + 1] = T(name) end
  end
  if names[1] then player:send(T("You now know: $skills.", table.concat(names, ", "))) end
  if practice.points(player) > 0 then player:send(practice.line(player)) end
  stats.changed(player)
end)

signal.on("details", function(thing, lines, viewer)
  if not (thing.creature and thing.teaches) then return end
  lines[#lines + 1] = act.text(viewer, language.later('$trainer can help you "practice".'), thing)
end)

pages.add("Adventure", "practice", T([[
practice: list what you know, and your practice points. Each level brings more.
practice <skill>: spend one with a trainer, so that a skill or a spell fails less often.
Using one improves it too, slowly.]]), { "practise" })

return practice
