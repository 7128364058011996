-- Puts posts in threads by their MSGID and REPLY, in whatever order they come.
local posts = require("lib.bbs.board.posts")

local threads = {}

-- How many earlier posts one arrival may relink, so that it fits a task with ease.
local MOST_RELINKED = 200

---"ids" has each post's number by its MSGID. "orphans" has the replies whose parent is yet to come.
---@param board string
---@param part "ids"|"orphans"
---@return Store
local function store(board, part)
  return mud.store("lib/boards/" .. board .. "/" .. part)
end

---@param id string
---@param number integer?
---@return string
local function orphan_key(id, number)
  return id .. "\n" .. (number and ("%012d"):format(number) or "")
end

---@param board string
---@param id string?
---@param limit integer
---@return Listed[] posts those that answer id, and came before it
local function orphans_of(board, id, limit)
  local found = {}
  for _, item in ipairs(id and store(board, "orphans"):page({ prefix = orphan_key(id), limit = limit }) or {}) do
    local post = posts.get(board, item.value)
    found[#found + 1] = post and { key = item.value, value = post }
  end
  return found
end

---Gives a post that is about to be added its parent and thread, as far as they are here.
---@param board string
---@param post Post
---@param reply string? the MSGID that it answers
function threads.place(board, post, reply)
  local number = reply and store(board, "ids"):get(reply)
  local parent = number and posts.get(board, number)
  if parent then
    post.parent, post.thread = number, parent.thread
    return
  end
  post.awaits = reply ~= post.msgid and reply or nil
  local relative = orphans_of(board, post.awaits, 1)[1] or orphans_of(board, post.msgid, 1)[1]
  post.thread = relative and relative.value.thread
end

---Notes a post that has been added, and gives it the replies that came first.
---@param board string
---@param number integer
function threads.note(board, number)
  local post = posts.get(board, number)
  local orphans = orphans_of(board, post.msgid, MOST_RELINKED)
  for _, item in ipairs(orphans) do
    item.value.parent, item.value.awaits = number, nil
    store(board, "orphans"):set(orphan_key(post.msgid, item.key), nil)
  end
  local theirs = orphans[1] and orphans[1].value.thread
  if theirs and theirs ~= post.thread then
    for _, item in ipairs(posts.in_thread(board, theirs, 0, MOST_RELINKED)) do
      posts.move(board, item.key, post.thread)
    end
  end
  if post.msgid then store(board, "ids"):set(post.msgid, number) end
  if post.awaits then store(board, "orphans"):set(orphan_key(post.awaits, number), number) end
end

---@param board string
---@param number integer
---@param post Post which is being deleted
function threads.forget(board, number, post)
  if post.msgid and store(board, "ids"):get(post.msgid) == number then store(board, "ids"):set(post.msgid, nil) end
  if post.awaits then store(board, "orphans"):set(orphan_key(post.awaits, number), nil) end
end

return threads
