-- What players do on boards, for commands and menus alike. The caller gets a board
-- from rules.find or rules.readable, and pages the text that comes back.
local allowance = require("lib.bbs.board.allowance")
local index = require("lib.bbs.board.index")
local language = require("lib.util.language")
local marks = require("lib.bbs.board.marks")
local message = require("lib.bbs.message")
local posts = require("lib.bbs.board.posts")
local remote = require("lib.bbs.remote")
local quote = require("lib.util.editor.quote")
local rules = require("lib.bbs.board.rules")
local signal = require("lib.util.signal")

local T, N = language.text, language.plural

local board = {}

local MOST_COUNTED = 20
local MOST_SKIPPED = 50
local SEARCH_STEPS, SEARCH_WORDS = 1000, 8
local NEWEST = 1e12 - 1

---Describes a board's size, as in "12 posts, 3 new".
---@param player Player
---@param name string
---@return string summary
---@return boolean has_new
function board.summary(player, name)
  local new, size = #marks.unread(player, name, MOST_COUNTED + 1), N("$n post", "$n posts", posts.count(name))
  if new == 0 then return size, false end
  return T("$posts, {bright_yellow}$count new{/}", size, new > MOST_COUNTED and MOST_COUNTED .. "+" or new), true
end

---Lists a page of posts: the last up to a number, or the newest.
---@param player Player
---@param name string
---@param last integer?
---@return string page
---@return integer? older the last of the page before
---@return integer? newer the last of the page after
function board.list(player, name, last)
  local rows = message.rows(player)
  local found, items = posts.before(name, last and last + 1, rows + 1), {}
  for i = math.min(#found, rows), 1, -1 do
    items[#items + 1] = found[i]
  end
  local heading = mud.fmt("{bold}%s{/} (%s)\n", rules.settings(name).title or name, (board.summary(player, name)))
  local following = last and posts.after(name, last, rows) or {}
  local page = items[1] and message.listing(player, items, marks.tester(player, name))
    or (following[1] and T("There are no posts that old.") or T("Nobody has posted here yet."))
  return heading .. page, found[rows + 1] and found[rows + 1].key, following[1] and following[#following].key
end

---Returns the number of the post that comes after one in its thread.
---@param name string
---@param number integer
---@return integer?
function board.follow(name, number)
  local post = posts.get(name, number)
  local item = post and posts.in_thread(name, post.thread, number, 1)[1]
  return item and item.key
end

---Returns a post as text and marks it read, or returns nil and a sentence.
---@param player Player
---@param name string
---@param number integer
---@return string? page
---@return string? reason
function board.read(player, name, number)
  local post = posts.get(name, number)
  if not post then return nil, T("There is no post $number on $board.", number, name) end
  marks.add(player, name, number, number)
  local notes, following = { post.parent and T("Answers $number.", post.parent) }, board.follow(name, number)
  if following then notes[#notes + 1] = T("The thread goes on at $number.", following) end
  return message.page(name .. " " .. number, post, posts.body(name, number), notes[1] and table.concat(notes, " "))
end

---Finds the oldest unread post on the first of the boards that has one. Posts by
---someone whom the player ignores are marked read on the way.
---@param player Player
---@param names string[]
---@return string? name
---@return integer? number
function board.next_new(player, names)
  local skipped = 0
  for _, name in ipairs(names) do
    local item = marks.unread(player, name, 1)[1]
    while item do
      local author = skipped < MOST_SKIPPED and mud.get(item.value.author_id)
      if not (author and signal.ask("ignores", player, author)) then return name, item.key end
      marks.add(player, name, item.key, item.key)
      item, skipped = marks.unread(player, name, 1)[1], skipped + 1
    end
  end
  return nil
end

---Lists a page of the thread that a post is in: from its start if the post is on
---that page, and otherwise from the post.
---@param player Player
---@param name string
---@param number integer
---@return string page
---@return integer? more the first of the page after
function board.thread(player, name, number)
  local post, rows = posts.get(name, number), message.rows(player)
  if not post then return T("There is no post $number on $board.", number, name) end
  local items = posts.in_thread(name, post.thread, 0, rows + 1)
  if items[rows] and items[rows].key < number then items = posts.in_thread(name, post.thread, number - 1, rows + 1) end
  local more = items[rows + 1] and table.remove(items).key
  local heading = T("{bold}The thread of $board $number{/}", name, post.thread) .. "\n"
  return heading .. message.listing(player, items, marks.tester(player, name)), more
end

---Lists the newest posts that hold every word of query.
---@param player Player
---@param name string
---@param query string
---@param before integer?
---@param share integer? how many searches this task has to pay for
---@return string? page nil if it found none
---@return integer? resume the before that goes on, if older posts may match
function board.search(player, name, query, before, share)
  local words, items = { unpack(index.words(query:sub(1, 400)), 1, SEARCH_WORDS) }, {}
  if not words[1] then return nil end
  local steps = math.ceil(SEARCH_STEPS / (share or 1))
  local numbers, resume = index.find(name, words, before or NEWEST, message.rows(player), steps)
  for i, number in ipairs(numbers) do
    items[i] = { key = number, value = posts.get(name, number) }
  end
  if not items[1] then return nil, resume end
  local heading = T("{bold}Found on $board{/}", name) .. "\n"
  return heading .. message.listing(player, items, marks.tester(player, name)), resume
end

---Stores a post, whoever it is from, and deletes the oldest if the board keeps no more.
---@param name string
---@param post Header|Post
---@param body string
---@return integer number
---@return integer bytes about how much it takes on disk
function board.add(name, post, body)
  local number, bytes = posts.add(name, post, body)
  if posts.count(name) > (rules.settings(name).keep or math.huge) then
    posts.remove(name, posts.after(name, 0, 1)[1].key)
  end
  return number, bytes
end

---@param player Player
---@param name string
---@param subject string?
---@param parent integer?
---@param thread integer?
---@return string? refusal
local function write(player, name, subject, parent, thread)
  return message.compose(player, {
    title = T("a post on $board", name),
    subject = subject,
    answering = parent ~= nil,
    quote = parent and quote.message(posts.get(name, parent), posts.body(name, parent)),
    refusal = function()
      return rules.refusal(player, name, parent and "reply" or "post") or allowance.refusal(player)
        or remote.boards and remote.boards.refusal(player, name)
    end,
    deliver = function(final_subject, body)
      local post = message.header(player, final_subject)
      post.parent, post.thread = parent, thread
      local number, bytes = board.add(name, post, body)
      allowance.spend(player, bytes)
      marks.add(player, name, number, number)
      player:send(T("Posted as $board $number.", name, number))
      if remote.boards then remote.boards.posted(player, name, number) end
    end,
  })
end

---Has a player write a post. Returns a sentence if they may not.
---@param player Player
---@param name string
---@param subject string? asked for if missing
---@return string? refusal
function board.post(player, name, subject)
  return write(player, name, subject)
end

---Has a player answer a post. Returns a sentence if they may not.
---@param player Player
---@param name string
---@param number integer
---@return string? refusal
function board.reply(player, name, number)
  local post = posts.get(name, number)
  if not post then return T("There is no post $number on $board.", number, name) end
  return write(player, name, message.re(post.subject), number, post.thread)
end

---Returns a sentence if a player may not delete a post.
---@param player Player
---@param name string
---@param number integer
---@return string?
function board.delete_refusal(player, name, number)
  local post = posts.get(name, number)
  if not post then return T("There is no post $number on $board.", number, name) end
  return post.author_id ~= player.id and rules.refusal(player, name, "moderate") or nil
end

---Deletes a post if the player may, and returns a sentence either way.
---@param player Player
---@param name string
---@param number integer
---@return string
function board.delete(player, name, number)
  local refusal = board.delete_refusal(player, name, number)
  if refusal then return refusal end
  local post = posts.get(name, number)
  if post.author_id ~= player.id then
    signal.emit("audit", player,
      T("deleted $board $number, by $author: $subject", name, number, post.author, post.subject))
  end
  posts.remove(name, number)
  return T("Deleted $board $number.", name, number)
end

return board
