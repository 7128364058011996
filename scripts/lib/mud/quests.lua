-- Quests: steps that each player takes in order.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

---A player's quest_log holds one of these for each quest they have begun, by its id.
---@alias Progress { step: integer, count: integer, done: boolean? }

---Returns a quest and the step that a player is at. There is no step once it is done.
---@param id string
---@param progress Progress
---@return table? quest
---@return Step? step
local function current(id, progress)
  local quest = definitions.fields(id)
  return quest, quest and not progress.done and quest.steps and quest.steps[progress.step] or nil
end

---@param player Player
---@param earned Step|table
local function reward(player, earned)
  if type(earned.done) == "string" then player:send((earned.done:gsub("%$n", { ["$n"] = player.name }))) end
  for _, id in ipairs(earned.gives or {}) do
    player:send("You receive " .. mud.spawn(id, player).name .. ".")
  end
  if earned.gold then
    vitals.pay(player, earned.gold)
    player:send("You receive " .. earned.gold .. " gold.")
  end
  if earned.xp then signal.emit("earned", player, earned.xp) end
end

---For the actions that leave a trace: whether a carried thing shows it.
local TRACES = {
  get = function() return true end,
  wear = carry.worn,
  wield = carry.worn,
  light = function(thing) return signal.ask("shines", thing) end,
}

---Reports whether a step needs no doing, as the player has got ahead of the story.
---@param player Player
---@param step Step
---@return boolean
local function already(player, step)
  if step.action == "visit" then return player.location ~= nil and player.location.id == step.target end
  local trace, count = TRACES[step.action], 0
  for _, thing in ipairs(trace and step.target and carry.of_kind(player, step.target) or {}) do
    if trace(thing) then count = count + 1 end
  end
  return count >= (step.count or 1)
end

---Moves a player on to the next step that needs doing, or to the end.
---@param player Player
---@param id string
local function advance(player, id)
  local progress = player.quest_log[id]
  local quest, step = current(id, progress)
  repeat
    progress.step, progress.count = progress.step + 1, 0
    if step then reward(player, step) end
    step = select(2, current(id, progress))
  until not (step and already(player, step))
  if step then return step.hint and player:send(mud.fmt("{cyan}Quest: %s{/}", step.hint)) end
  progress.done = true
  player:send(mud.fmt("{bold cyan}Quest complete: %s{/}", quest.name or id))
  reward(player, quest)
  signal.emit("quest_done", player, id)
end

---@param player Player
---@param id string
local function start(player, id)
  local quest = definitions.fields(id) or error("the quest " .. id .. " is not defined")
  player.quest_log = player.quest_log or {}
  if player.quest_log[id] then return end
  player.quest_log[id] = { step = 0, count = 0 }
  player:send(mud.fmt('{bold cyan}New quest: %s.{/} Type "quests" for a reminder.', quest.name or id))
  advance(player, id)
end

signal.on("start_quest", start)

---@param step Step?
---@param action string
---@param target Entity?
---@param to Entity?
---@return boolean
local function calls_for(step, action, target, to)
  return step ~= nil and step.action == action
    and (not step.target or target ~= nil and target:is_a(step.target))
    and (not step.to or to ~= nil and to:is_a(step.to))
end

---@param player Player
---@param action string
---@param target Entity?
---@param to Entity?
local function did(player, action, target, to)
  for id, progress in pairs(player.quest_log or {}) do
    local _, step = current(id, progress)
    if step and already(player, step) then
      advance(player, id)
    -- Taking one thing three times is not having three.
    elseif calls_for(step, action, target, to) and not (action == "get" and step.count) then
      progress.count = progress.count + 1
      local used_up = action == "give" and not to.is_player
      if used_up then target:destroy() end
      if progress.count >= (step.count or 1) then
        advance(player, id)
      else
        player:send(mud.fmt("{cyan}Quest: %s of %s.{/}", progress.count, step.count))
      end
      if used_up then return end
    end
  end
end

signal.on("did", function(player, action, target, to)
  did(player, action, target, to)
  if action == "talk" and target and type(target.quest) == "string" and definitions.fields(target.quest) then
    start(player, target.quest)
  end
end)

signal.on("arrived", function(player, room)
  if player.quest_log then did(player, "visit", room) end
end)

signal.on("wants", function(creature, thing, player)
  for id, progress in pairs(player.quest_log or {}) do
    if calls_for(select(2, current(id, progress)), "give", thing, creature) then return true end
  end
  return false
end)

mud.command("quests", function(player)
  local lines = {}
  for id, progress in pairs(player.quest_log or {}) do
    local quest, step = current(id, progress)
    local count = step and progress.count > 0 and " (" .. progress.count .. " of " .. (step.count or 1) .. ")" or ""
    local state = step and (step.hint or "under way.") .. count or "done."
    if quest then lines[#lines + 1] = mud.fmt("{bold}%s:{/} %s", quest.name or id, state) end
  end
  player:send(lines[1] and table.concat(lines, "\n") or 'You have no quests. Try "talk" on the people you meet.')
end)
text.shorthand("quest", "quests")

pages.add("Adventure", "quests", "quests: show what you have been asked to do, and what comes next.", { "quest" })
