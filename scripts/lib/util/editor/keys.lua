-- The keys of the full-screen editor that move the cursor or change the text.
local buffer = require("lib.util.editor.buffer")
local view = require("lib.util.editor.view")

---@type table<string, fun(e: Editing)>
local keys = {}

---Moves by rows, and keeps to the column in which a run of such moves began.
---@param e Editing
---@param rows integer
local function climb(e, rows)
  e.goal = e.last_goal or view.column(e.view)
  buffer.move(e.buffer, view.place(e.view, rows, e.goal))
end

---@param b Buffer
---@param line integer
---@param offset integer
local function delete_back_to(b, line, offset)
  buffer.delete(b, line, offset, b.line, b.offset)
end

function keys.up(e) climb(e, -1) end
function keys.down(e) climb(e, 1) end
function keys.page_up(e) climb(e, -e.height) end
function keys.page_down(e) climb(e, e.height) end
function keys.left(e) buffer.move(e.buffer, buffer.before(e.buffer)) end
function keys.right(e) buffer.move(e.buffer, buffer.after(e.buffer)) end
function keys.home(e) buffer.move(e.buffer, view.place(e.view, 0, -1)) end

keys["end"] = function(e)
  local b = e.buffer
  if e.view.code then return buffer.move(b, b.line, #b.draft.lines[b.line]) end
  buffer.move(b, view.place(e.view, 0, math.huge))
end

function keys.backspace(e) delete_back_to(e.buffer, buffer.before(e.buffer)) end
function keys.delete(e) buffer.delete(e.buffer, e.buffer.line, e.buffer.offset, buffer.after(e.buffer)) end

keys["ctrl-w"] = function(e) delete_back_to(e.buffer, buffer.word_before(e.buffer)) end
keys["ctrl-z"] = function(e) buffer.undo(e.buffer) end
keys["ctrl-u"] = function(e) buffer.move(e.buffer, 1, 0) end

keys["ctrl-d"] = function(e)
  local lines = e.buffer.draft.lines
  buffer.move(e.buffer, #lines, #lines[#lines])
end

-- Deletes the row that the cursor is on, which for code is the whole line.
keys["ctrl-y"] = function(e)
  local b = e.buffer
  local line, from = view.place(e.view, 0, -1)
  local next_line, to = view.place(e.view, 1, -1)
  local is_last_row = next_line == line and to == from
  if is_last_row or next_line > line and from > 0 then next_line, to = line, #b.draft.lines[line] end
  buffer.delete(b, line, from, next_line, to)
end

keys["ctrl-a"], keys["ctrl-e"], keys["ctrl-k"] = keys.home, keys["end"], keys["ctrl-y"]

return keys
