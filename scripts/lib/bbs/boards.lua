-- The commands for boards.
local around = require("lib.util.around")
local board = require("lib.bbs.board")
local language = require("lib.util.language")
local marks = require("lib.bbs.board.marks")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local pages = require("lib.util.pages")
local rules = require("lib.bbs.board.rules")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local BEFORE = vocabulary.set("before")
local NO_BOARD = T('There is no board of that name. "boards" lists them.')

---Defines a command whose <board>, and <number> if it has one, are checked first.
---A word that the game may also use, such as "read", passes on what is not ours.
---@param pattern string
---@param handler fun(player: Player, name: string, number: integer, args: table<string, string>)
---@param shared boolean?
local function command(pattern, handler, shared)
  mud.command(pattern, function(player, args)
    local name, number = rules.find(player, args.board), args.number and message.number(args.number)
    if not player.session or args.number and not number or shared and not name then return false end
    if not name then return player:send(NO_BOARD) end
    handler(player, name, number, args)
  end)
end

---@param player Player
---@param only_new boolean
---@return string?
local function overview(player, only_new)
  local names, widest, rows = rules.readable(player), 0, {}
  for _, name in ipairs(names) do
    widest = math.max(widest, mud.width(name))
  end
  for _, name in ipairs(names) do
    local summary, has_new = board.summary(player, name)
    local title = rules.settings(name).title
    if has_new or not only_new then
      local label = player.terminal.screen_reader and name .. ":" or message.pad(name, widest + 1)
      rows[#rows + 1] = mud.fmt("  {cyan}%s{/} %s(%s)", label, title and title .. " " or "", summary)
    end
  end
  return rows[1] and table.concat(rows, "\n")
end

---@param player Player
local function list_boards(player)
  if not player.session then return false end
  local rows = overview(player, false)
  if not rows then return player:send(T("There are no boards.")) end
  local first = rules.readable(player)[1]
  pager.show(player, T('{bold}Boards{/}\n$rows\n"board $board" lists the posts on one.', rows, first))
end

mud.command("boards", list_boards)
mud.command("board", list_boards)

---@param player Player
---@param name string
---@param last integer?
local function list(player, name, last)
  local page, older = board.list(player, name, last)
  local hint = T('"read $board <number>" shows one, and "post $board <subject>" adds one.', name)
  if older then hint = hint .. "\n" .. T("For older posts: board $board $number", name, older) end
  pager.show(player, page .. "\n" .. hint)
end

command("board <board> <number>", list)
command("board <board>", list)

---@param player Player
---@param name string
---@param number integer
local function read(player, name, number)
  local page, reason = board.read(player, name, number)
  if not page then return player:send(reason) end
  player.session.reply_command = ("reply %s %d"):format(name, number)
  pager.show(player, page)
end

---@param player Player
---@param names string[]
local function read_new(player, names)
  local name, number = board.next_new(player, names)
  if name then read(player, name, number) else player:send(T("There are no new posts.")) end
end

command("read <board> <number>", read, true)
command("read <board>", function(player, name) read_new(player, { name }) end, true)
mud.command("next", function(player) return player.session ~= nil and read_new(player, rules.readable(player)) end)

mud.command("new", function(player)
  if not player.session then return false end
  local rows = overview(player, true)
  if not rows then return player:send(T("There are no new posts.")) end
  pager.show(player, T('{bold}New posts{/}\n$rows\n"next" reads the next, and "catchup" marks them all read.', rows))
end)

mud.command("catchup", function(player)
  if not player.session then return false end
  for _, name in ipairs(rules.readable(player)) do
    marks.catch_up(player, name)
  end
  player:send(T("Every board is marked read."))
end)

command("catchup <board>", function(player, name)
  marks.catch_up(player, name)
  player:send(T("All of $board is marked read.", name))
end)

command("thread <board> <number>", function(player, name, number)
  local page, more = board.thread(player, name, number)
  pager.show(player, page .. (more and "\n" .. T("For the rest: thread $board $number", name, more) or ""))
end)

---@param player Player
---@param names string[]
---@param query string
---@param before integer?
local function search(player, names, query, before)
  local parts = {}
  for _, name in ipairs(names) do
    local page, resume = board.search(player, name, query, before, #names)
    parts[#parts + 1] = page
    if resume then
      parts[#parts + 1] = T("To look further back: search $board $words before $number", name, query, resume)
    end
  end
  -- "search corpse" is more likely about the corpse.
  if not parts[1] and around.is_at_hand(player, query) and player:perform("look " .. query) then return end
  pager.show(player, parts[1] and table.concat(parts, "\n") or T("No post has all of those words."))
end

command("search <board> <words>", function(player, name, _, args)
  local words, word, before = args.words:match("^(.+) ([^ ]+) (%d+)$")
  before = before and BEFORE[word] and message.number(before)
  search(player, { name }, before and words or args.words, before)
end, true)

mud.command("search <words>", function(player, args)
  return player.session ~= nil and search(player, rules.readable(player), args.words)
end)

local post = message.command(function(player, args)
  local name = rules.find(player, args.board)
  if not name then return NO_BOARD end
  return board.post(player, name, args.subject)
end)

mud.command("post <board> <subject>", post)
mud.command("post <board>", post)

-- Anything else after "reply" is the answer to a tell.
mud.command("reply <board> <number>", message.command(function(player, args)
  local name, number = rules.find(player, args.board), message.number(args.number)
  return name ~= nil and number ~= nil and board.reply(player, name, number)
end))

command("unpost <board> <number>", function(player, name, number) player:send(board.delete(player, name, number)) end)

signal.on("joined", function(player)
  if player.guest or not mud.game().login_notices then return end
  local names = {}
  for _, name in ipairs(rules.readable(player)) do
    if marks.unread(player, name, 1)[1] then names[#names + 1] = name end
  end
  if names[1] then player:send(T('There are new posts on $boards. "next" reads them.', table.concat(names, ", "))) end
end)

pages.add("Talking", "boards", T([[
boards: list the boards. board general: list the posts on one; * marks the unread.
read general 3: read a post. thread general 3: list the posts in its thread.
new: see where there are new posts. next: read the next. catchup: mark all read.
search <words>, search general <words>: find the posts that have all those words.
post general <subject>: write a post. unpost general 3: delete one of yours.
reply: answer what you last read. reply general 3: answer any post.]]),
  { "board", "post", "unpost", "thread", "new", "next", "catchup", "search" })

pages.add("Talking", "editor", T([[
Posts and letters are written line by line, and you can paste. A line with only:
  .         finishes          .q     gives up
  .p        prints the text   .c     clears it
  .d 3-5    deletes lines     .i 3   goes on before line 3
  .r        gets back a draft that you did not finish
To have one of those as text, put a space before it.]]))
