-- After a rename, has a search find a player's posts by the new name, and not by the old. It works in short steps, on
-- a timer, so any number of posts will do. Their listings do not wait for it: see lib.util.authors.
local index = require("lib.bbs.board.index")
local posts = require("lib.bbs.board.posts")
local rules = require("lib.bbs.board.rules")

local NEWEST = 1e12 - 1
local PAUSE = 0.02
-- Work is counted in bytes of text.
local STEP_WORK, POST_WORK = 30000, 300
-- All the words of a text as short as this are in the index, whatever name comes before them.
local SHORT = 1500

---@param text string
---@param name string
---@return boolean
local function may_mention(text, name)
  text = mud.lower(text)
  for _, word in ipairs(index.words(name)) do
    if text:find(word, 1, true) then return true end
  end
  return false
end

---Puts a player's present name on a post, if it is theirs.
---@param player Player
---@param board string
---@param number integer
---@return integer work
local function sign(player, board, number)
  local post = posts.get(board, number)
  if not post or post.author_id ~= player.id or post.author == player.name then return POST_WORK end
  local text = " " .. post.subject .. " " .. posts.body(board, number)
  if #text <= SHORT and not may_mention(text, post.author) then text = "" end
  index.remove(board, number, post.author .. text)
  index.add(board, number, player.name .. text)
  post.author = player.name
  return POST_WORK + 10 * #text
end

---@param first string
---@return string[] boards those from first on, by name
local function boards_from(first)
  local boards = {}
  for board in pairs(mud.game().boards or {}) do
    if rules.settings(board) and board >= first then boards[#boards + 1] = board end
  end
  table.sort(boards)
  return boards
end

local player_kind = mud.extend("mud/player")

---Goes through the posts that have a word of the old name, from a board and a number on.
---@param word string
---@param first string
---@param before integer?
function player_kind:boards_reindex(word, first, before)
  local work = 0
  for _, board in ipairs(boards_from(first)) do
    local resume = board == first and before or NEWEST
    while resume do
      if work >= STEP_WORK then return self:after(PAUSE, "boards_reindex", word, board, resume) end
      local numbers
      numbers, resume = index.find(board, { word }, resume, 1, 1)
      work = work + (numbers[1] and sign(self, board, numbers[1]) or POST_WORK)
    end
  end
end

mud.on("player_renamed", function(player, old)
  local word = index.words(old)[1]
  if word then player:boards_reindex(word, "") end
end)
