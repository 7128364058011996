-- Finds the targets of a skill, and says why there are none. Nothing here costs or changes anything.
local act = require("lib.util.act")
local data = require("lib.rpg.effects.data")
local effects = require("lib.rpg.effects")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local parse = require("lib.util.parse")
local pools = require("lib.rpg.pools")
local room_of = require("lib.util.room_of")
local sides = require("lib.rpg.skills.sides")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

local aim = {}

local NONE = {}

---The action "cast".
---@class Use: Deed
---@field skill string
---@field target Entity? while it takes effect, each of the targets in turn
---@field targets Entity[]
---@field power number
---@field words string? what was typed for a skill whose target is "text"
---@field thing Entity? the potion, scroll or wand
---@field spoken boolean? whether it takes a voice
---@field indirect boolean? its harm is no attack

---@param slot Slot
---@return function
local function grammar(slot)
  return parse.grammar({ verb = "cast", "<target>", "at <target>", "on <target>", target = slot })
end

local function attackable(one, who) return data.living(one) and not fight.refusal(who, one) end
local function friendly(one, who) return fight.foe(who) ~= one and fight.foe(one) ~= who end
local function lifeless(one) return not data.living(one) end

local to_friend = grammar({ where = "here", suits = data.living, prefer = friendly })
local PARSERS = {
  self = to_friend, ally = to_friend,
  foe = grammar({ where = "here", suits = data.living, prefer = attackable }),
  any = grammar({ where = "here", prefer = data.living }),
  thing = grammar({ where = "near", suits = lifeless }),
}

---Returns what some words name as a skill's target: an entity, text, or nil for the usual one.
---If they name nothing, the player has been told, and it returns false.
---@param who Entity
---@param skill Skill
---@param words string?
---@return Entity|string|false|nil
function aim.read(who, skill, words)
  if not words or words == "" then return nil end
  if skill.target == "text" then return words end
  if not PARSERS[skill.target] then return nil end
  local found = PARSERS[skill.target](who, words)
  return found and found.target or false
end

---@param skill Skill
---@param use Use
---@param target Entity
---@return boolean whether it is an attack on the target
function aim.attacks(skill, use, target)
  return skill.hostile and not use.indirect and target ~= use.actor and data.living(target)
end

---Returns why a skill would do nothing to a target, or nil.
---@param skill Skill
---@param use Use
---@param target Entity
---@return string?
local function futility(skill, use, target)
  if skill.wasteful or skill.damage or skill.blow or skill.run then return nil end
  local reason
  for _, name in ipairs(data.list(skill.effect)) do
    reason = effects.refusal(target, name, { power = use.power, by = use.actor })
    if not reason then return nil end
  end
  for name in pairs(skill.restores or NONE) do
    if pools.get(target, name) < pools.most(target, name) then return nil end
    reason = act.text(use.actor, later("$target [have|has] no need of it."), target)
  end
  for _, one in ipairs(skill.cures and effects.list(target, skill.cures) or NONE) do
    if one.added then return nil end
  end
  if skill.heal and vitals.hp(target) < vitals.max_hp(target) then return nil end
  return skill.heal and act.text(use.actor, later("$target [are|is] not hurt."), target)
    or skill.cures and act.text(use.actor, later("$target [have|has] nothing that it would cure."), target) or reason
end

---Returns why a skill for one target cannot have this one, or nil.
---@param skill Skill
---@param who Entity
---@param target Entity
---@return string?
local function unsuited(skill, who, target)
  local kind, living = skill.target, data.living(target)
  if kind == "self" and target ~= who then return T("You can use that only on yourself.") end
  if kind == "foe" and target == who then return T("You think better of it.") end
  if kind == "thing" and living then return T("That works only on things.") end
  local needs_life = kind == "ally" or kind == "foe" or skill.damage or skill.blow or skill.heal or skill.restores
  if needs_life and not living then return T("That works only on the living.") end
  if kind == "ally" and not friendly(target, who) then return T("You are fighting $target.", target) end
  return nil
end

---@param skill Skill
---@param use Use
---@return Entity? target
---@return string? reason
local function single(skill, use)
  local who, target, kind = use.actor, use.target, skill.target
  if not target and (kind == "foe" or kind == "any" and skill.hostile) then
    target = fight.foe(who)
    if not target then return nil, T("Use $skill on whom?", T(skill.name)) end
  end
  if not target and kind == "thing" then return nil, T("Use $skill on what?", T(skill.name)) end
  target = target or who
  local reason = unsuited(skill, who, target)
  if reason then return nil, reason end
  if aim.attacks(skill, use, target) then return sides.attackable(who, target) end
  return target
end

---@param skill Skill
---@param use Use
---@return Entity[]? targets
---@return string? reason
local function targets_of(skill, use)
  local who = use.actor
  if use.targets then return use.targets end
  if skill.target == "text" then return { who } end
  if skill.target == "group" then return sides.group(who) end
  if skill.target ~= "foes" then
    local target, reason = single(skill, use)
    return target and { target }, reason
  end
  local foes = sides.foes(who, use.indirect)
  if foes[1] then return foes end
  return nil, (room_of(who) or NONE).peaceful and T("This is no place for a fight.") or T("There is no foe here.")
end

---Fills in the target and the targets of a use, or returns why it cannot be made.
---@param skill Skill
---@param use Use its targets, if it has them already, are taken as they are
---@return string? reason
function aim.settle(skill, use)
  local targets, reason = targets_of(skill, use)
  if not targets then return reason end
  local worthwhile = {}
  for _, target in ipairs(targets) do
    local futile = futility(skill, use, target)
    if futile then reason = reason or futile else worthwhile[#worthwhile + 1] = target end
  end
  if not worthwhile[1] then return not targets[2] and reason or T("It would do nothing for anyone here.") end
  use.targets, use.target = worthwhile, worthwhile[1]
  return nil
end

return aim
