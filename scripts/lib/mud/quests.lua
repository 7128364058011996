-- Quests: steps that each player takes in order.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local definitions = require("lib.util.definitions")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local quest_progress = require("lib.mud.quests.progress")
local signal = require("lib.util.signal")
local spill = require("lib.util.spill")
local text = require("lib.util.text")
local transfer = require("lib.util.transfer")
local units = require("lib.util.units")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

---The ids of the quests that anyone has begun, and each rename of one, in order.
local begun, renames = mud.store("lib/quests"), mud.store("lib/quest renames")

---Returns a quest and the step that a player is at. There is no step once it is done.
---@param id string
---@param progress Progress
---@return table? quest
---@return Step? step
local function current(id, progress)
  local quest = definitions.fields(id)
  if quest then quest_progress.update(progress, quest) end
  return quest, quest and not progress.done and quest.steps and quest.steps[progress.step] or nil
end

---@param player Player
---@param earned Step|table
local function reward(player, earned)
  if type(earned.done) == "string" then player:send((earned.done:gsub("%$n", { ["$n"] = player.name }))) end
  for _, id in ipairs(earned.gives or {}) do
    player:send(T("You receive $name(thing).", transfer.make(player, id)))
  end
  if earned.gold then
    vitals.pay(player, earned.gold)
    player:send(N("You receive $n gold.", "You receive $n gold.", earned.gold))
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
  if step.action == "visit" then
    local room, target = player.location, mud.get(step.target)
    return room ~= nil and (room == target or target ~= nil and mud.get(room.stands_for) == target)
  end
  local trace, count = TRACES[step.action], 0
  for _, thing in ipairs(trace and step.target and carry.of_kind(player, step.target) or {}) do
    if trace(thing) then count = count + units.count(thing) end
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
    quest_progress.pass(progress)
    if step then reward(player, step) end
    step = select(2, current(id, progress))
  until not (step and already(player, step))
  if step then return step.hint and player:send(T("{cyan}Quest: $hint{/}", step.hint)) end
  if progress.done then return end -- the step's reward has led to this already
  quest_progress.finish(progress)
  player:send(T("{bold cyan}Quest complete: $quest{/}", quest.name or id))
  reward(player, quest)
  signal.emit("quest_done", player, id)
end

---@param player Player
---@param id string
local function start(player, id)
  local quest = definitions.fields(id) or error("the quest " .. id .. " is not defined")
  id = mud.definition(id).id
  player.quest_log = player.quest_log or {}
  if player.quest_log[id] then return end
  player.quest_log[id] = { step = 0, count = 0 }
  begun:set(id, true)
  player:send(T('{bold cyan}New quest: $quest.{/} Type "quests" for a reminder.', quest.name or id))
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

---Completes the quests in which an edit has left a player nothing to do.
---@param player Player
local function complete_shortened(player)
  for id, progress in pairs(player.quest_log or {}) do
    local quest, step = current(id, progress)
    if quest and not step and not progress.done then advance(player, id) end
  end
end

---Files a player's progress under the ids that quests have been given since they last played.
---@param player Player
local function follow_renames(player)
  while (player.quest_renames or 0) < renames:count() do
    player.quest_renames = (player.quest_renames or 0) + 1
    local log, rename = player.quest_log or {}, renames:get(player.quest_renames)
    local old, new = log[rename.old], log[rename.new]
    if old then log[rename.new], log[rename.old] = new and new.done and new or old, nil end
  end
end

mud.on("rename", function(old, new)
  if begun:get(old) == nil and not definitions.fields(new).steps then return end
  begun:set(new, begun:get(new) or begun:get(old))
  begun:set(old, nil)
  renames:add({ old = old, new = new })
  for _, player in ipairs(mud.players()) do
    follow_renames(player)
  end
end)

signal.on("joining", follow_renames)
mud.on("resume", follow_renames)

mud.on("load", function()
  local page = {}
  repeat
    page = begun:page({ after = page[1] and page[#page].key, limit = 500 })
    for _, item in ipairs(page) do
      local missing = not mud.definition(item.key)
      if missing and item.value then
        mud.warn(("%s is no longer defined, which strands players' progress in that quest. Nothing is lost yet: "
          .. "if you renamed it, add was = %q to its new definition; or else define it again.")
          :format(item.key, item.key))
      end
      begun:set(item.key, not missing) -- false once that has been said
    end
  until #page < 500
end)

-- Progress that was stored without an outline gets one before the steps can change.
mud.migrate("lib/quest outlines", "mud/player", function(player)
  for id, progress in pairs(type(player.quest_log) == "table" and player.quest_log or {}) do
    local sound = type(id) == "string" and type(progress) == "table"
    if sound and current(id, progress) then begun:set(id, true) end
  end
end)

---@param player Player
---@param action string
---@param target Entity?
---@param to Entity?
local function did(player, action, target, to)
  complete_shortened(player)
  for id, progress in pairs(player.quest_log or {}) do
    local _, step = current(id, progress)
    if step and already(player, step) then
      advance(player, id)
    -- Taking one thing three times is not having three.
    elseif calls_for(step, action, target, to) and not (action == "get" and step.count) then
      local handled = target and action ~= "look" and action ~= "read"
      progress.count = progress.count + (handled and units.count(target) or 1)
      local used_up = action == "give" and not to.is_player
      if used_up then spill(player, target) end
      if progress.count >= (step.count or 1) then
        advance(player, id)
      else
        player:send(T("{cyan}Quest: $done of $needed.{/}", progress.count, step.count))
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
  complete_shortened(player)
  local lines = {}
  for id, progress in pairs(player.quest_log or {}) do
    local quest, step = current(id, progress)
    local state = step and (step.hint or T("under way.")) or T("done.")
    if step and progress.count > 0 then
      state = T("$hint ($done of $needed)", state, progress.count, step.count or 1)
    end
    if quest then lines[#lines + 1] = mud.fmt("{bold}%s:{/} %s", quest.name or id, state) end
  end
  player:send(lines[1] and table.concat(lines, "\n") or T('You have no quests. Try "talk" on the people you meet.'))
end)
text.shorthand("quest", "quests")

pages.add("Adventure", "quests", T("quests: show what you have been asked to do, and what comes next."), { "quest" })
