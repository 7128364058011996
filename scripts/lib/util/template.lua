-- Reads and fills the templates of sentences. Values are never read as templates, so players' text is safe in them.
local english = require("lib.util.english")

local template = {}

-- Templates that a game builds as it goes must not pile up.
local MOST_KEPT = 3000

---A placeholder has a form and the number of its value. A choice has that of its subject, and two texts.
---@alias Piece string|{ value: integer, name: string, form: WordForm?, starts: boolean?, you: string?, other: string? }

---@type table<string, Piece[]>
local kept, count = {}, 0

---@param literal string
---@return string
local function colored(literal)
  return literal:find("{", 1, true) and mud.fmt((literal:gsub("%%", "%%%%"))) or literal
end

---Reads the placeholder that follows a "$", and returns its name, its form and where it ends.
---@param source string
---@param at integer
---@return string? name
---@return WordForm? form
---@return integer? after
local function placeholder(source, at)
  local form, name, after = source:match("^(%l[%l_]*)%(([%l_]+)%)()", at)
  if form then
    return name, english.forms[form] or error(("there is no form $%s(...), in %q"):format(form, source), 0), after
  end
  name, after = source:match("^(%l[%l_]*)()", at)
  return name, english.forms.the, after
end

---@param source string
---@param first string? the name of the first value, even if the template has another first
---@param choices boolean? whether brackets choose a verb's form
---@return Piece[]
local function read(source, first, choices)
  local pieces, numbers, last, at, literal = {}, { [first or ""] = 1 }, first and 1 or 0, 1, ""
  local function add(piece, name)
    if name and not numbers[name] then numbers[name], last = last + 1, last + 1 end
    if literal ~= "" then pieces[#pieces + 1] = colored(literal) end
    if piece then piece.value, piece.name = numbers[name] or 1, name or "its subject" end
    pieces[#pieces + 1], literal = piece, ""
  end
  while at <= #source do
    local mark = source:find(choices and "[$%[]" or "%$", at) or #source + 1
    literal, at = literal .. source:sub(at, mark - 1), mark + 1
    local char, name, form, after = source:sub(mark, mark), placeholder(source, at)
    local inside, closed = source:match("^%[([^%[%]]*)%]()", mark)
    if char ~= "" and source:sub(at, at) == char then
      literal, at = literal .. char, at + 1
    elseif char == "$" and name then
      local before = source:sub(math.max(1, mark - 40), mark - 1):gsub("{[^{}]*}", "")
      add({ form = form, starts = before == "" or before:find("[.!?] $") ~= nil or before:find("\n$") ~= nil }, name)
      at = after
    elseif inside then
      local subject, texts = inside:match("^([%l_]+):(.*)")
      local you, other = (texts or inside):match("^(.-)|(.*)")
      add({ you = you or "", other = other or texts or inside }, subject)
      at = closed
    else
      literal = literal .. char
    end
  end
  add()
  return pieces
end

---@param source string
---@param first string?
---@param choices boolean?
---@return Piece[]
function template.compile(source, first, choices)
  if type(source) ~= "string" then error("a sentence is text, not a " .. type(source), 0) end
  local key = (first or choices) and (first or "[") .. "\0" .. source or source
  if not kept[key] then
    if count == MOST_KEPT then kept, count = {}, 0 end
    kept[key], count = read(source, first, choices), count + 1
  end
  return kept[key]
end

---@param pieces Piece[]
---@param values any[]
---@param stances table<integer, Stance>? by the number of the value
---@return string
function template.fill(pieces, values, stances)
  local filled = ""
  for i = 1, #pieces do
    local piece = pieces[i]
    if type(piece) ~= "string" then
      local number = piece.value
      local value, stance = values[number], stances and stances[number]
      if not value then error("the sentence was given no value for " .. piece.name, 0) end
      if piece.other then
        piece = stance == "reader" and piece.you or piece.other
      elseif type(value) == "string" or type(value) == "number" then
        piece = value
      else
        local again = stances ~= nil and number > 1 and value == values[1] and not piece.starts
        local words = piece.form(value, stance, again)
        piece = piece.starts and mud.capital(words) or words
      end
    end
    filled = filled .. piece
  end
  return filled
end

return template
