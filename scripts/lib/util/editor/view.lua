-- How the full-screen editor's text lies on the screen. A line of prose is shown as its wrapped
-- rows. A line of code takes one row, which shows the part that has the cursor.
local view = {}

-- Prose is no wider than on a classic terminal.
local WIDEST = 79

---@class View
---@field buffer Buffer
---@field code boolean?
---@field terminal Terminal
---@field width integer?
---@field charset string?
---@field top_line integer with top_part, the first row on the screen
---@field top_part integer
---@field parts table<string, string[]> of the lines that have been looked at since the last frame
---@field earlier_parts table<string, string[]>

---@param b Buffer
---@param code boolean?
---@return View
function view.new(b, code)
  return { buffer = b, code = code, terminal = b.player.terminal, top_line = 1, top_part = 1 }
end

---Follows the terminal, and forgets the lines that are out of sight. Call it before each frame.
---@param v View
function view.refresh(v)
  local width = v.code and v.terminal.width - 3 or math.min(v.terminal.width - 2, WIDEST - 1)
  local same = width == v.width and v.terminal.charset == v.charset
  v.width, v.charset, v.earlier_parts, v.parts = width, v.terminal.charset, same and v.parts or {}, {}
end

---Returns a line in parts that each fit a row. A control character shows as one cell, and stays in the text.
---@param v View
---@param number integer
---@return string[]
local function parts_of(v, number)
  local line = v.buffer.draft.lines[number]
  local parts = v.parts[line] or v.earlier_parts[line]
  if not parts then
    local shown = line:find("^[^%c]*$") and line or line:gsub("\t", " "):gsub("%c", "?")
    parts = mud.wrap(shown, math.max(v.width, 1), v.terminal)
  end
  v.parts[line] = parts
  return parts
end

---Returns the part of its line that has the cursor, the offset at which that starts, and its text.
---@param v View
---@return integer part
---@return integer start
---@return string text
local function cursor_part(v)
  local parts, part, start = parts_of(v, v.buffer.line), 1, 0
  while parts[part + 1] and start + #parts[part] <= v.buffer.offset do
    part, start = part + 1, start + #parts[part]
  end
  return part, start, parts[part]
end

---@param v View
---@return integer line
---@return integer part
local function cursor_row(v)
  return v.buffer.line, v.code and 1 or (cursor_part(v))
end

---Returns how many cells of its row are before the cursor.
---@param v View
---@return integer
function view.column(v)
  local _, start, text = cursor_part(v)
  return mud.width(text:sub(1, v.buffer.offset - start))
end

---Returns the row above or below one, or nil at either end of the text.
---@param v View
---@param line integer
---@param part integer
---@param step 1|-1
---@return integer? line
---@return integer? part
local function beside(v, line, part, step)
  if not v.code and parts_of(v, line)[part + step] then return line, part + step end
  if not v.buffer.draft.lines[line + step] then return nil end
  return line + step, step < 0 and not v.code and #parts_of(v, line + step) or 1
end

---Returns the place that is some rows from the cursor, and nearest to a column.
---@param v View
---@param rows integer negative for up
---@param column number
---@return integer line
---@return integer offset
function view.place(v, rows, column)
  local line, part = cursor_row(v)
  for _ = 1, math.abs(rows) do
    local next_line, next_part = beside(v, line, part, rows < 0 and -1 or 1)
    if not next_line then break end
    line, part = next_line, next_part
  end
  local parts, offset = parts_of(v, line), 0
  for i = 1, part - 1 do
    offset = offset + #parts[i]
  end
  local characters = mud.letters(parts[part])
  -- The end of a wrapped row is the start of the next.
  for i = 1, #characters - (parts[part + 1] and 1 or 0) do
    column = column - mud.width(characters[i])
    if column < 0 then break end
    offset = offset + #characters[i]
  end
  return line, offset
end

---Scrolls as little as brings the cursor into sight, and returns its row.
---@param v View
---@param height integer
---@return integer
local function scroll(v, height)
  local line, part = cursor_row(v)
  local row = 1
  while row < height and (line > v.top_line or line == v.top_line and part > v.top_part) do
    line, part = beside(v, line, part, -1)
    row = row + 1
  end
  v.top_line, v.top_part = line, part
  return row
end

---Returns the rows that show, and the cursor's row and column among them.
---@param v View
---@param height integer
---@return string[] rows
---@return integer row
---@return integer column
function view.rows(v, height)
  local rows, row, column = {}, scroll(v, height), view.column(v) + 1
  local line, part = v.top_line, v.top_part
  while line and #rows < height do
    local parts = parts_of(v, line)
    local shown = v.code and line == v.buffer.line and cursor_part(v) or part
    local text = parts[shown]
    if v.code and shown > 1 then text, column = mud.fmt("{reverse}<{/}%s", text), column + 1 end
    if v.code and parts[shown + 1] then text = mud.fmt("%s{reverse}>{/}", text) end
    if not v.code and parts[1]:find("^ ?%u?%u?%u?>") then text = mud.fmt("{cyan}%s{/}", text) end
    rows[#rows + 1] = text
    line, part = beside(v, line, part, 1)
  end
  return rows, row, column
end

return view
