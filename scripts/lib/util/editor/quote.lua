-- Turns the message that is being answered into lines to quote.
local authors = require("lib.util.authors")
local language = require("lib.util.language")

local T = language.text

local quote = {}

-- A quotation is broken for good, so that each row has its mark. This leaves room for deeper marks.
local WIDEST = 72
local MOST_ROWS = 5000

---Returns a post or a letter as the editor takes it for quoting.
---@param header Header
---@param body string
---@return Quoted
function quote.message(header, body)
  return { author = authors.name(header.author_id, header.author), text = body }
end

---Returns a line that names the author, if one is known, and then the text with a mark on each row.
---@param quoted Quoted
---@param terminal Terminal
---@return string[]
function quote.rows(quoted, terminal)
  local rows, width = {}, math.min(WIDEST, terminal.width - 2)
  if quoted.author then rows[1] = mud.plain(T("$author wrote:", quoted.author)):gsub("%c", " ") end
  for line in (mud.plain(quoted.text):gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    local marks, words = line:match("^(>?[> ]?[> ]?[> ]?>) ?(.*)")
    marks = ">" .. (marks and marks:gsub(" ", "") or "")
    words = (words or line):gsub("%c", " ")
    for _, row in ipairs(mud.wrap(words, math.max(width - #marks - 1, 1), terminal)) do
      if #rows == MOST_ROWS then return rows end
      rows[#rows + 1] = (marks .. " " .. row):gsub(" $", "")
    end
  end
  return rows
end

return quote
