-- Keeps a board's posts and threads. Nothing here reads more than a page.
local index = require("lib.bbs.board.index")
local remote = require("lib.bbs.remote")

local posts = {}

-- Roughly what a post takes on disk besides its text, and each word of it in the index.
local POST_BYTES, WORD_BYTES = 256, 32

---@class Post: Header
---@field thread integer the number of the post that began it
---@field parent integer? the number of the post that it answers
---@field awaits string? the MSGID of what it answers, until that has come

-- Bodies are kept apart, so that a listing does not read them.
---@param board string
---@param part "posts"|"bodies"|"threads"
---@return Store
local function store(board, part)
  return mud.store("lib/boards/" .. board .. "/" .. part)
end

---@param thread integer
---@param number integer?
---@return string
local function thread_key(thread, number)
  return ("%012d "):format(thread) .. (number and ("%012d"):format(number) or "")
end

---@param post Post
---@param body string
---@return string
local function searchable(post, body)
  return post.author .. " " .. post.subject .. " " .. body
end

---Stores a post, and returns its number, which no other ever has.
---@param board string
---@param post Header|Post with no thread, it begins one
---@param body string
---@return integer number
---@return integer bytes about how much it takes on disk
function posts.add(board, post, body)
  local number = store(board, "bodies"):add(body)
  post.thread = post.thread or number
  store(board, "posts"):set(number, post)
  store(board, "threads"):set(thread_key(post.thread, number), number)
  local text = searchable(post, body)
  return number, POST_BYTES + #text + WORD_BYTES * index.add(board, number, text)
end

---@param board string
---@param number integer
---@return Post?
function posts.get(board, number)
  return store(board, "posts"):get(number)
end

---@param board string
---@param number integer
---@return string?
function posts.body(board, number)
  return store(board, "bodies"):get(number)
end

---@param board string
---@param number integer
function posts.remove(board, number)
  local post = posts.get(board, number)
  if not post then return end
  if remote.boards then remote.boards.removed(board, number, post) end
  index.remove(board, number, searchable(post, posts.body(board, number)))
  store(board, "threads"):set(thread_key(post.thread, number), nil)
  store(board, "bodies"):set(number, nil)
  store(board, "posts"):set(number, nil)
end

---Puts a post in another thread.
---@param board string
---@param number integer
---@param thread integer
function posts.move(board, number, thread)
  local post = posts.get(board, number)
  store(board, "threads"):set(thread_key(post.thread, number), nil)
  store(board, "threads"):set(thread_key(thread, number), number)
  post.thread = thread
end

---@param board string
---@return integer
function posts.count(board)
  return store(board, "posts"):count()
end

---Returns the posts after a number, oldest first.
---@param board string
---@param number integer
---@param limit integer
---@return Listed[]
function posts.after(board, number, limit)
  return store(board, "posts"):page({ after = number, limit = limit })
end

---Returns the posts before a number, or the last ones, newest first.
---@param board string
---@param number integer?
---@param limit integer
---@return Listed[]
function posts.before(board, number, limit)
  return store(board, "posts"):page({ after = number, limit = limit, reverse = true })
end

---Returns the posts of a thread after a number, oldest first.
---@param board string
---@param thread integer
---@param number integer
---@param limit integer
---@return Listed[]
function posts.in_thread(board, thread, number, limit)
  local items = {}
  local page = { prefix = thread_key(thread), after = thread_key(thread, number), limit = limit }
  for i, entry in ipairs(store(board, "threads"):page(page)) do
    items[i] = { key = entry.value, value = posts.get(board, entry.value) }
  end
  return items
end

return posts
