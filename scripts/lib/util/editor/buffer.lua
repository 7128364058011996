-- The full-screen editor's text and cursor. Each line is a whole paragraph, and each change is stored in the draft.
local drafts = require("lib.util.drafts")

local buffer = {}

local MOST_LINES = 20000
local MOST_UNDOS, MOST_UNDO_BYTES, UNDO_LINE_BYTES = 200, 512 * 1024, 32
-- How far from the cursor the edge of a character is looked for.
local LONGEST_CHARACTER = 64

---@class Undo
---@field first integer
---@field count integer how many lines the change left there
---@field lines string[] those that it replaced
---@field line integer where the cursor was
---@field offset integer
---@field bytes integer what it costs to keep

---@class Buffer
---@field player Player
---@field draft Draft its lines are never fewer than one, and its bytes count an end for each
---@field line integer the cursor's
---@field offset integer how many bytes of that line are before the cursor
---@field undos Undo[]
---@field undo_bytes integer
---@field in_word boolean? the last change typed a letter, so the next letter is undone with it
---@field changed boolean?

---@param player Player
---@param draft Draft
---@return Buffer
function buffer.new(player, draft)
  draft.lines[1] = draft.lines[1] or ""
  draft.bytes = #table.concat(draft.lines, "\n") + 1
  return { player = player, draft = draft, line = 1, offset = 0, undos = {}, undo_bytes = 0 }
end

---Puts some lines in place of count others, and returns those and their size.
---@param b Buffer
---@param first integer
---@param count integer
---@param new string[]
---@return string[] old
---@return integer bytes
local function splice(b, first, count, new)
  local draft, old, bytes = b.draft, {}, 0
  local lines, total, shift = draft.lines, #draft.lines, #new - count
  for i = 1, count do
    old[i] = lines[first + i - 1]
    bytes = bytes + #old[i] + 1
  end
  if shift > 0 then
    for i = total + 1, total + shift do lines[i] = "" end
    for i = total, first + count, -1 do lines[i + shift] = lines[i] end
  elseif shift < 0 then
    for i = first + count, total do lines[i + shift] = lines[i] end
    for i = total, total + shift + 1, -1 do lines[i] = nil end
  end
  draft.bytes = draft.bytes - bytes
  for i, line in ipairs(new) do
    lines[first + i - 1], draft.bytes = line, draft.bytes + #line + 1
  end
  b.changed = true
  drafts.store_change(b.player, draft, first, count, #new)
  return old, bytes
end

---Makes a change that can be undone. The caller then moves the cursor.
---@param b Buffer
---@param first integer
---@param count integer
---@param new string[]
---@param is_letter boolean?
function buffer.replace(b, first, count, new, is_letter)
  local old, bytes = splice(b, first, count, new)
  local goes_on = is_letter and b.in_word
  b.in_word = is_letter
  if goes_on then return end
  bytes = bytes + UNDO_LINE_BYTES * count
  table.insert(b.undos, { first = first, count = #new, lines = old, line = b.line, offset = b.offset, bytes = bytes })
  b.undo_bytes = b.undo_bytes + bytes
  while b.undos[2] and (#b.undos > MOST_UNDOS or b.undo_bytes > MOST_UNDO_BYTES) do
    b.undo_bytes = b.undo_bytes - table.remove(b.undos, 1).bytes
  end
end

---@param b Buffer
function buffer.undo(b)
  local undo = table.remove(b.undos)
  if not undo then return end
  splice(b, undo.first, undo.count, undo.lines)
  b.undo_bytes = b.undo_bytes - undo.bytes
  buffer.move(b, undo.line, undo.offset)
end

---@param b Buffer
---@param line integer
---@param offset integer
function buffer.move(b, line, offset)
  b.line, b.offset, b.in_word = line, offset, false
end

---Reports whether so much more would fit, or so much in place of all that there is.
---@param b Buffer
---@param bytes integer
---@param lines integer
---@param instead boolean
---@return boolean
function buffer.has_room(b, bytes, lines, instead)
  if not instead then bytes, lines = bytes + b.draft.bytes, lines + #b.draft.lines end
  return bytes <= b.draft.limit and lines <= MOST_LINES
end

---Returns the greatest offset in text, up to the one given, that is not inside a character's bytes.
---@param text string
---@param offset integer
---@return integer
local function floor(text, offset)
  while offset > 0 and text:find("^[\128-\191]", offset + 1) do
    offset = offset - 1
  end
  return math.max(offset, 0)
end

---Types text at the cursor, as far as there is room. Returns whether it all went in.
---@param b Buffer
---@param text string
---@return boolean
function buffer.insert(b, text)
  local draft = b.draft
  local room = draft.limit - draft.bytes
  local fits, new = #text <= room, {}
  for line in ((fits and text or text:sub(1, floor(text, room))) .. "\n"):gmatch("([^\n]*)\n") do
    if new[1] and #draft.lines + #new > MOST_LINES then
      fits = false
      break
    end
    new[#new + 1] = line
  end
  if not new[2] and new[1] == "" then return fits end
  local line = draft.lines[b.line]
  new[1] = line:sub(1, b.offset) .. new[1]
  local offset = #new[#new]
  new[#new] = new[#new] .. line:sub(b.offset + 1)
  buffer.replace(b, b.line, 1, new, #text <= 4 and not text:find("%s"))
  b.line, b.offset = b.line + #new - 1, offset
  return fits
end

---Returns the place one character before the cursor.
---@param b Buffer
---@return integer line
---@return integer offset
function buffer.before(b)
  local lines = b.draft.lines
  if b.offset == 0 then return math.max(b.line - 1, 1), #(lines[b.line - 1] or "") end
  local line = lines[b.line]
  local near = mud.letters((line:sub(floor(line, b.offset - LONGEST_CHARACTER) + 1, b.offset):gsub("%c", " ")))
  return b.line, b.offset - #near[#near]
end

---Returns the place one character after the cursor.
---@param b Buffer
---@return integer line
---@return integer offset
function buffer.after(b)
  local line = b.draft.lines[b.line]
  if b.offset < #line then
    local near = mud.letters((line:sub(b.offset + 1, floor(line, b.offset + LONGEST_CHARACTER)):gsub("%c", " ")))
    return b.line, b.offset + #(near[1] or " ")
  end
  if b.line == #b.draft.lines then return b.line, b.offset end
  return b.line + 1, 0
end

---Returns the start of the word before the cursor.
---@param b Buffer
---@return integer line
---@return integer offset
function buffer.word_before(b)
  if b.offset == 0 then return buffer.before(b) end
  return b.line, b.offset - #b.draft.lines[b.line]:sub(1, b.offset):reverse():match("^ *[^ ]*")
end

---Deletes from one place to a later one, and leaves the cursor there.
---@param b Buffer
---@param first integer
---@param from integer
---@param last integer
---@param to integer
function buffer.delete(b, first, from, last, to)
  if first == last and from == to then return end
  local lines = b.draft.lines
  buffer.replace(b, first, last - first + 1, { lines[first]:sub(1, from) .. lines[last]:sub(to + 1) })
  buffer.move(b, first, from)
end

return buffer
