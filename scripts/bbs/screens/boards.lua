-- Choosing a board, its list of posts, and reading them.
local board = require("lib.bbs.board")
local marks = require("lib.bbs.board.marks")
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local rules = require("lib.bbs.board.rules")
local screen = require("util.screen")

local boards = {}

-- The keys for the boards, in order. N and Q are taken.
local KEYS = "123456789abcdefghijklmoprstuvwxyz"

---Shows a post, and what the player asks for next, until they go back.
---@param player Player
---@param name string?
---@param number integer?
---@param names string[]? the boards where "next new" looks; by default, all
local function read(player, name, number, names)
  while name and number and rules.find(player, name) do
    local page, reason = board.read(player, name, number)
    if not page then return screen.show(player, reason) end
    screen.open(player, "Reading")
    pager.wait(player, page)
    player:send("")
    repeat
      local following = board.follow(name, number)
      local new_name, new_number = board.next_new(player, names or rules.readable(player))
      local key = menu.choose(player, {
        prompt = name .. " " .. number,
        inline = true,
        { key = "enter", label = new_name and "Next new" or "Done" },
        { key = "n" },
        { key = "t", label = "Next in thread", off = not following },
        { key = "r", label = "Reply" },
        { key = "d", label = "Delete", off = board.delete_refusal(player, name, number) ~= nil },
        { key = "q", label = "Back" },
      })
      if key == "q" then
        return
      elseif key == "t" then
        number = following
      elseif key == "r" then
        screen.refuse(player, board.reply(player, name, number))
      elseif key ~= "d" then
        name, number = new_name, new_number
      elseif menu.confirm(player, "Delete this post?") then
        return player:send(board.delete(player, name, number))
      end
    until key ~= "r" and key ~= "d"
  end
end

---@param player Player
---@param names string[]
local function read_new(player, names)
  local name, number = board.next_new(player, names)
  if name then read(player, name, number, names) else screen.show(player, "There are no new posts.") end
end

---@param player Player
function boards.read_new(player) read_new(player, rules.readable(player)) end

---@param player Player
---@param name string
local function search(player, name)
  local query, before = screen.ask(player, "Words to find: "), nil
  while query and rules.find(player, name) do
    local page, resume = board.search(player, name, query, before)
    if not page and not resume then return screen.show(player, "No post has all of those words.") end
    screen.open(player, "Searching")
    pager.wait(player, page or "Nothing so far.")
    local key = menu.choose(player, {
      prompt = "Found",
      inline = true,
      { key = "r", label = "Read by number" },
      { key = "#" },
      { key = "o", label = "Older", off = not resume },
      { key = "q", label = "Back" },
    })
    if key == "q" then return end
    if key == "o" then before = resume else read(player, name, screen.number(player, "Read post: ", key), { name }) end
  end
end

---@param player Player
---@param name string
local function visit(player, name)
  local last
  local function by_number(_, key) read(player, name, screen.number(player, "Read post: ", key), { name }) end
  local function post()
    screen.refuse(player, board.post(player, name))
    last = nil
  end
  while rules.find(player, name) do
    local page, older, newer = board.list(player, name, last)
    screen.open(player, "Board: " .. name)
    pager.wait(player, page)
    local key = menu.choose(player, {
      prompt = name,
      inline = true,
      { key = "n", label = "Read new", run = function() read_new(player, { name }) end },
      { key = "r", label = "Read by number", run = by_number },
      { key = "#", run = by_number },
      { key = "p", label = "Post", run = post },
      { key = "o", label = "Older", off = not older, run = function() last = older end },
      { key = "l", label = "Later", off = not newer, run = function() last = newer end },
      { key = "s", label = "Search", run = function() search(player, name) end },
      { key = "c", label = "Catch up", run = function() marks.catch_up(player, name) end },
      { key = "q", label = "Back" },
    })
    if key == "q" then return end
  end
end

---@param player Player
function boards.choose(player)
  repeat
    local items = { prompt = "Boards" }
    for i, name in ipairs({ unpack(rules.readable(player), 1, #KEYS) }) do
      local title, summary = rules.settings(name).title or name, board.summary(player, name)
      local label = mud.fmt("{bold}%s{/}: %s (%s)", name, title, summary)
      items[i] = { key = KEYS:sub(i, i), label = label, run = function() visit(player, name) end }
    end
    items[#items + 1] = { key = "n", label = "Read all new posts", run = boards.read_new }
    items[#items + 1] = { key = "q", label = "Back" }
    screen.open(player, "Boards")
  until menu.choose(player, items) == "q"
end

return boards
