-- Keeps a player's place in a quest while its steps are edited.
--
-- A step has no name, so progress holds an outline of the steps as they were. When
-- the outline changes, the old steps are matched to the new.
local progress = {}

---A player's quest_log holds one of these for each quest they have begun, by its id.
---@class Progress
---@field step integer the one they are at
---@field count integer how often they have done what it asks
---@field done boolean?
---@field outline string? the steps that the numbers here refer to, a line each
---@field passed table<integer, boolean>? the steps behind them, unless that is just those before step
---@field removed table<string, boolean>? the lines of passed steps that have been taken out, in case they return

---@type table<table, string>
local outlines = {}

---@param quest table
---@return string
local function outline_of(quest)
  if not outlines[quest] then
    local lines = {}
    for i, step in ipairs(quest.steps or {}) do
      local parts = { tostring(step.action), tostring(step.target or ""), tostring(step.to or "") }
      lines[i] = table.concat(parts, "\t"):gsub("\n", " ") .. "\n"
    end
    outlines[quest] = table.concat(lines)
  end
  return outlines[quest]
end

---@param id string
---@return string
local function current_id(id)
  local definition = mud.definition(id)
  return "\t" .. (definition and definition.id or id)
end

---Returns an outline's lines, with the ids in them as they are after any renames.
---@param outline string
---@return string[]
local function lines_of(outline)
  local lines = {}
  for line in outline:gmatch("[^\n]+") do
    lines[#lines + 1] = line:gsub("\t([^\t]+)", current_id)
  end
  return lines
end

---Pairs the most lines that it can without changing their order.
---@param old string[]
---@param new string[]
---@param pair fun(i: integer, j: integer)
local function pair_in_order(old, new, pair)
  local most = {}
  for i = 0, #old do
    most[i] = { [0] = 0 }
    for j = 1, #new do
      local same = i > 0 and old[i] == new[j]
      most[i][j] = same and most[i - 1][j - 1] + 1 or i > 0 and math.max(most[i - 1][j], most[i][j - 1]) or 0
    end
  end
  local i, j = #old, #new
  while i > 0 and j > 0 do
    -- Of equal lines the first are paired, as a step is more often added after its twin.
    if most[i][j - 1] == most[i][j] then
      j = j - 1
    elseif most[i - 1][j] == most[i][j] then
      i = i - 1
    else
      pair(i, j)
      i, j = i - 1, j - 1
    end
  end
end

---Returns the old number of each new step that has one.
---@param old string[]
---@param new string[]
---@param removed table<string, boolean> lines that are not edits of others
---@return table<integer, integer>
local function match(old, new, removed)
  local from, taken = {}, {}
  local function pair(i, j) from[j], taken[i] = i, true end
  pair_in_order(old, new, pair)
  local function pair_rest(fits)
    for j = 1, #new do
      for i = 1, #old do
        if not from[j] and not taken[i] and fits(i, j) then pair(i, j) end
      end
    end
  end
  ---Whether two steps come after the same matched one, so that one was edited into the other.
  local function in_same_place(i, j)
    if removed[new[j]] then return false end
    repeat j = j - 1 until j == 0 or from[j]
    repeat i = i - 1 until i == 0 or taken[i]
    return (from[j] or 0) == i
  end
  pair_rest(function(i, j) return old[i] == new[j] end)
  pair_rest(function(i, j) return in_same_place(i, j) and old[i]:match("[^\t]*") == new[j]:match("[^\t]*") end)
  pair_rest(in_same_place)
  return from
end

---@param passed table<integer, boolean>
---@return integer
local function first_not_in(passed)
  local step = 1
  while passed[step] do
    step = step + 1
  end
  return step
end

---Makes progress refer to the quest's steps as they are now. A step that the player
---has passed stays passed, wherever it has moved. So does a new one behind them.
---@param entry Progress
---@param quest table
function progress.update(entry, quest)
  local outline = outline_of(quest)
  if entry.done or entry.outline == outline then return end
  if not entry.outline then
    entry.outline = outline
    return
  end
  local old, new = lines_of(entry.outline), lines_of(outline)
  local removed = entry.removed or {}
  local function was_passed(i) return entry.passed and entry.passed[i] or not entry.passed and i < entry.step end
  local from, kept, passed, at, last_passed = match(old, new, removed), {}, {}, nil, 0
  for j = 1, #new do
    local i = from[j]
    kept[i or 0] = true
    if i == entry.step then
      at = j
    elseif i and was_passed(i) then
      passed[j], last_passed = true, j
    elseif not i and removed[new[j]] then
      passed[j], removed[new[j]] = true, nil
    end
  end
  for i = 1, #old do
    if was_passed(i) and not kept[i] then removed[old[i]] = true end
  end
  entry.removed = next(removed) and removed or nil
  for j = 1, at or last_passed do
    if not from[j] then passed[j] = true end
  end
  if not at or old[entry.step]:match("[^\t]*") ~= new[at]:match("[^\t]*") then entry.count = 0 end
  entry.step, entry.outline = at or first_not_in(passed), outline
  local in_order = first_not_in(passed) == entry.step and table.maxn(passed) < entry.step
  entry.passed = not in_order and passed or nil
end

---Moves on from the step that the player is at.
---@param entry Progress
function progress.pass(entry)
  entry.count = 0
  if entry.passed then
    entry.passed[entry.step] = true
    entry.step = first_not_in(entry.passed)
  else
    entry.step = entry.step + 1
  end
end

---@param entry Progress
function progress.finish(entry)
  entry.done, entry.outline, entry.passed, entry.removed = true, nil, nil, nil
end

return progress
