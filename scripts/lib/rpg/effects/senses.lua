-- The rules behind an effect's flags: blind, invisible, sees_invisible, sneaks and mute.
local active = require("lib.rpg.effects.active")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")

local T = language.text

local senses = {}

rules.action("follow")
rules.action("recall")

---The effects that have each flag.
---@type table<string, Effect[]>
local flagged = { blind = {}, invisible = {}, sees_invisible = {}, sneaks = {}, mute = {} }

---@param who Entity
---@param flag string
---@return Effect?
local function having(who, flag)
  local list = flagged[flag]
  for i = 1, #list do
    if active.find(who, list[i].name) then return list[i] end
  end
  return nil
end

---@param action Deed
local function unheard(action)
  local effect = (action.name ~= "cast" or action.spoken) and having(action.actor, "mute")
  if effect then return false, effect.refusal and T(effect.refusal) or T("You can't make a sound.") end
end

---@param action Deed
local function blindly(action)
  local effect = action.target.is_room and having(action.actor, "blind")
  if effect then return false, effect.refusal and T(effect.refusal) or T("You can't see a thing.") end
end

---@param action Deed
local function unseen(action)
  local viewer, target = action.actor, action.target
  -- What one carries is known by touch.
  if target.is_room or target.location == viewer or not having(target, "invisible") then return end
  if not having(viewer, "sees_invisible") then return false end
end

---@param action Deed
local function quietly(action)
  if having(action.actor, "sneaks") or having(action.actor, "invisible") then action.quiet = true end
end

signal.on("unlisted", function(player) return having(player, "invisible") ~= nil end)

local RULES = {
  { "blind", "see", blindly },
  { "invisible", "see", unseen },
  { "invisible", "move follow recall", quietly },
  { "sneaks", "move follow recall", quietly },
  { "mute", "say shout whisper cast", unheard },
}

---Takes note of an effect's flags. A rule is added only once some effect needs it, as any rule for sight slows looking.
---@param effect Effect
function senses.watch(effect)
  for _, row in ipairs(RULES) do
    local flag, actions, rule = unpack(row)
    if effect[flag] and not flagged[flag][1] then rules.before(actions, rule) end
  end
  for flag, list in pairs(flagged) do
    if effect[flag] then list[#list + 1] = effect end
  end
end

return senses
