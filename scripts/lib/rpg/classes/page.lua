-- Writes the help page of a class or a race from its data.
local amounts = require("lib.rpg.attributes.amounts")
local language = require("lib.util.language")
local text = require("lib.util.text")
local wording = require("lib.rpg.shared.wording")

local T = language.text

---@param skills table<string, number>
---@return string
local function skills_by_level(skills)
  local names, parts = text.sorted_keys(skills), {}
  table.sort(names, function(a, b) return skills[a] < skills[b] or skills[a] == skills[b] and a < b end)
  for i, name in ipairs(names) do
    parts[i] = T("$skill (level $level)", wording.own(name), skills[name])
  end
  return table.concat(parts, ", ")
end

---@param kind string
---@param ids string[]
---@return string
local function titles(kind, ids)
  local parts = {}
  for i, id in ipairs(ids) do
    parts[i] = wording.title(kind, id)
  end
  return table.concat(parts, ", ")
end

---@param origin Origin
---@return string
return function(origin)
  local lines = { mud.fmt("{bold}%s{/}", mud.capital(origin.name)) }
  lines[#lines + 1] = origin.desc
  lines[#lines + 1] = origin.help
  local attributes, modifiers = amounts.describe(origin.attributes), amounts.describe(origin.modifiers)
  local growth, uses = amounts.describe(origin.growth), origin.proficiencies
  lines[#lines + 1] = attributes and T("Attributes: $changes.", attributes)
  lines[#lines + 1] = modifiers and T("Always: $changes.", modifiers)
  lines[#lines + 1] = growth and T("With each level: $changes.", growth)
  if next(origin.skills or {}) then lines[#lines + 1] = T("Skills: $skills.", skills_by_level(origin.skills)) end
  if uses and uses[1] then lines[#lines + 1] = T("Can use: $kinds.", titles("proficiency", uses)) end
  if uses and not uses[1] then lines[#lines + 1] = T("Can use only what takes no skill.") end
  if origin.races then lines[#lines + 1] = T("Open to: $races.", titles("race", origin.races)) end
  return table.concat(lines, "\n")
end
