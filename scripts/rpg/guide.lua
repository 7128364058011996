-- The command "way", which says what to do next and how to get there.
--
-- It reads two fields of our own on a quest's step: place, a room's id; and prey, a creature to make for if one is
-- about. The prey of a step that kills is its target.
local pages = require("lib.util.pages")
local paths = require("lib.rpg.paths")
local sight = require("lib.util.sight")

local guide = {}

-- Returns the player's unfinished quests, each with the step that it is at. The main story comes first.
local function tasks(player)
  local list = {}
  for id, progress in pairs(player.quest_log or {}) do
    local quest = mud.definition(id)
    local step = quest and not progress.done and quest.fields.steps[progress.step]
    local position = id:find("^story/") and 1 or #list + 1
    if step then table.insert(list, position, { name = quest.fields.name, step = step }) end
  end
  return list
end

-- Reports whether one of a player's quests is waiting for an action.
function guide.wants(player, action)
  for _, task in ipairs(tasks(player)) do
    if task.step.action == action then return true end
  end
  return false
end

-- Words the way to the nearest room that passes a test, or returns nil if there is none.
local function route(player, test)
  local directions, rooms = paths.find(player, test, { doors = "closed" })
  if not directions then return nil end
  if not directions[1] then return "You are in the right place." end
  return "The way to " .. rooms[#rooms].name .. ": " .. table.concat(directions, ", ") .. "."
end

local function route_for(player, step)
  local prey = step.prey or step.action == "kill" and step.target
  local function holds_prey(room)
    for _, creature in ipairs(room:things_with("creature") or {}) do
      if creature:is_a(prey) then return true end
    end
  end
  -- A room's definition is its id, or in a group's copy of the dungeon, its template's.
  local function is_place(room) return room.definition == step.place end
  local found = prey and route(player, holds_prey)
  if found or not step.place then return found end
  if prey and is_place(player.location) then return "This is the place. Another will be along in half a minute." end
  return route(player, is_place)
end

local function show_tasks(player)
  local list = tasks(player)
  if player.location and not sight.can_see(player, player.location) then
    player:send('You will need a light. The shop sells lanterns, and "way shop" finds it even in the dark.')
  end
  if not list[1] then return player:send('Nobody needs anything just now. "way inn" finds a place by its name.') end
  for _, task in ipairs(list) do
    player:send(mud.fmt("{bold}%s:{/} {cyan}%s{/}", task.name, task.step.hint))
    local directions = route_for(player, task.step)
    if directions then player:send("  " .. directions) end
  end
end

-- The last two are for a newcomer's "what do I do?".
for _, pattern in ipairs({ "way", "hint", "what <question>", "how <question>" }) do
  mud.command(pattern, show_tasks)
end

mud.command("way <place>", function(player, args)
  local words = args.place:sub(1, 60):gsub("^to ", "")
  local found = route(player, function(room) return mud.fit(words, room) > 0 end)
  player:send(found or "Nobody has heard of it. Try the shop, smith, apothecary, bank, trainer, kennel, inn or quay.")
end)

pages.add("Adventure", "way", [[
way (or hint): say what to do next, and how to get there from here.
way <place>: find the shop, smith, apothecary, bank, trainer, kennel, inn, or any room by its name.]],
  { "hint", "lost", "stuck", "what", "how" })

return guide
