-- Reads and fills the templates of sentences. Values are never read as templates, so players' text is safe in them.
local english = require("lib.util.english")

local template = {}

-- Templates that a game builds as it goes must not pile up.
local MOST_KEPT = 3000
local ANY_BRACKETS, WITH_A_BAR = "^%[([^%[%]]*)%]()", "^%[([^%[%]|]*|[^%[%]]*)%]()"
local NO_BRACKETS = "^%z"

---A placeholder has a form and the number of its value. A choice has that of its subject, and its texts.
---@alias Piece string|{ value: integer, name: string, form: string?, starts: boolean?, texts: string[]? }

---The forms of the game's language, over those of English.
---@type table<string, WordForm>
template.forms = setmetatable({}, { __index = english.forms })
mud.forms(english.forms)

---Returns which text of a choice agrees with someone. Past the last, it is the last.
---@param _ Named
---@param stance Stance
---@return integer
function template.choose(_, stance)
  return stance == "reader" and 1 or 2
end

local forms = template.forms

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
---@return string? form
---@return integer? after
local function placeholder(source, at)
  local form, name, after = source:match("^(%l[%l_]*)%(([%l_]+)%)()", at)
  if form then return name, form, after end
  name, after = source:match("^(%l[%l_]*)()", at)
  return name, "the", after
end

---@param inside string what is between the brackets of a choice
---@return Piece
---@return string? subject
local function choice(inside)
  local subject, rest = inside:match("^([%l_]+):(.*)")
  local texts = {}
  for one in ((rest or inside) .. "|"):gmatch("([^|]*)|") do
    texts[#texts + 1] = one
  end
  return { texts = texts[2] and texts or { "", texts[1] } }, subject
end

---@param source string
---@param names string[] those of the values, in order, to which it adds any others
---@param choices string|false the pattern of the brackets that choose a verb's form
---@return Piece[]
local function read(source, names, choices)
  local pieces, numbers, at, literal = {}, {}, 1, ""
  for number, name in ipairs(names) do
    numbers[name] = number
  end
  local function add(piece, name)
    if name and not numbers[name] then numbers[name], names[#names + 1] = #names + 1, name end
    if literal ~= "" then pieces[#pieces + 1] = colored(literal) end
    if piece then piece.value, piece.name = numbers[name] or 1, name or "its subject" end
    pieces[#pieces + 1], literal = piece, ""
  end
  while at <= #source do
    local mark = source:find(choices and "[$%[]" or "%$", at) or #source + 1
    literal, at = literal .. source:sub(at, mark - 1), mark + 1
    local char, name, form, after = source:sub(mark, mark), placeholder(source, at)
    local inside, closed = source:match(choices or ANY_BRACKETS, mark)
    if char ~= "" and source:sub(at, at) == char then
      literal, at = literal .. char, at + 1
    elseif char == "$" and name then
      local before = source:sub(math.max(1, mark - 40), mark - 1):gsub("{[^{}]*}", "")
      add({ form = form, starts = before == "" or before:find("[.!?] $") ~= nil or before:find("\n$") ~= nil }, name)
      at = after
    elseif inside then
      add(choice(inside))
      at = closed
    else
      literal = literal .. char
    end
  end
  add()
  return pieces
end

---Reads a sentence's translation, or if there is none that fits its values, the sentence.
---@param source string
---@param first string?
---@param choices boolean?
---@param translation string|false|nil
---@return Piece[]
local function read_translated(source, first, choices, translation)
  local names = { first }
  local pieces = read(source, names, choices and ANY_BRACKETS or false)
  for _, piece in ipairs(pieces) do
    local form = type(piece) == "table" and piece.form
    if form and not forms[form] then error(("there is no form $%s(...), in %q"):format(form, source), 0) end
  end
  if not translation then return pieces end
  -- In a sentence that is no action, brackets are text unless only the translation has a bar in them.
  local known, has_bar = #names, source:find("%[[^%]]*|")
  -- In an action that names nobody, they have nobody to agree with.
  local brackets = choices and (known == 0 and not source:find("%b[]") and NO_BRACKETS or ANY_BRACKETS)
  local translated = read(translation, names, brackets or known > 0 and not has_bar and WITH_A_BAR)
  return #names == known and translated or pieces
end

---@param source string
---@param first string? the name of the first value, even if the template has another first
---@param choices boolean? whether brackets choose a verb's form
---@param translation string|false|nil by default, the catalogue's
---@return Piece[]
function template.compile(source, first, choices, translation)
  if type(source) ~= "string" then
    error("a sentence is text, not a " .. type(source) .. "; it comes before the values that fill it", 0)
  end
  local key = (first or choices) and (first or "[") .. "\0" .. source .. "\0" .. (translation or "") or source
  if not kept[key] then
    if count == MOST_KEPT then kept, count = {}, 0 end
    if translation == nil then translation = mud.translate(source) end
    kept[key], count = read_translated(source, first, choices, translation), count + 1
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
      local kind = type(value)
      if kind == "table" and value.unseen == true then stance = "unseen" end
      if piece.texts then
        local texts, is_named = piece.texts, kind == "userdata" or kind == "table"
        piece = texts[is_named and template.choose(value, stance) or 2] or texts[#texts]
      elseif kind == "string" or kind == "number" then
        piece = value
      else
        local again = stances ~= nil and number > 1 and value == values[1] and not piece.starts
        local words, as_it_is = (forms[piece.form] or forms.the)(value, stance, again)
        piece = piece.starts and as_it_is ~= true and mud.capital(words) or words
      end
    end
    filled = filled .. piece
  end
  return filled
end

return template
