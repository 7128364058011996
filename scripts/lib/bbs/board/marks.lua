-- Which posts each player has read, as runs of numbers: { first, last, first, ... }.
-- A guest's last only as long as the session.
local posts = require("lib.bbs.board.posts")

local marks = {}

-- Past this many runs, the oldest gap between two counts as read.
local MOST_RUNS = 50

local kept = mud.store("lib/boards/marks")

---@param player Player
---@param board string
---@return integer[]
local function runs_of(player, board)
  if player.guest then return player.session["marks " .. board] or {} end
  return kept:get(player.id .. " " .. board) or {}
end

---Returns a function that says whether the player has yet to read a post.
---@param player Player
---@param board string
---@return fun(item: Listed): boolean
function marks.tester(player, board)
  local runs = { unpack(runs_of(player, board)) }
  return function(item)
    for i = #runs - 1, 1, -2 do
      if item.key >= runs[i] then return item.key > runs[i + 1] end
    end
    return true
  end
end

---Marks the posts from first to last as read.
---@param player Player
---@param board string
---@param first integer
---@param last integer
function marks.add(player, board, first, last)
  local old, runs, i = runs_of(player, board), {}, 1
  -- Deleted posts must not leave a gap.
  local earlier = posts.before(board, first, 1)[1]
  first = earlier and earlier.key + 1 or 1
  while old[i] and old[i + 1] < first - 1 do
    runs[i], runs[i + 1], i = old[i], old[i + 1], i + 2
  end
  if old[i] and old[i] <= first and old[i + 1] >= last then return end
  while old[i] and old[i] <= last + 1 do
    first, last, i = math.min(first, old[i]), math.max(last, old[i + 1]), i + 2
  end
  table.insert(runs, first)
  table.insert(runs, last)
  for j = i, #old do
    table.insert(runs, old[j])
  end
  if #runs > 2 * MOST_RUNS then runs = { runs[1], unpack(runs, 4) } end
  if player.guest then player.session["marks " .. board] = runs else kept:set(player.id .. " " .. board, runs) end
end

---Marks every post as read.
---@param player Player
---@param board string
function marks.catch_up(player, board)
  local newest = posts.before(board, nil, 1)[1]
  if newest then marks.add(player, board, 1, newest.key) end
end

---Returns the oldest unread posts. It looks only in the gaps between runs.
---@param player Player
---@param board string
---@param limit integer
---@return Listed[]
function marks.unread(player, board, limit)
  local runs, found = runs_of(player, board), {}
  for i = 1, #runs + 1, 2 do
    local after, before = runs[i - 1] or 0, runs[i] or math.huge
    local most = math.min(limit - #found, before - after - 1)
    for _, item in ipairs(most > 0 and posts.after(board, after, most) or {}) do
      if item.key < before then found[#found + 1] = item end
    end
  end
  return found
end

mud.on("player_deleted", function(player)
  for _, item in ipairs(kept:page({ prefix = player.id .. " ", limit = 1000 })) do
    kept:set(item.key, nil)
  end
end)

return marks
