-- Reads DG Scripts: the blocks of a script, the %variables% of a line, and expressions. It runs nothing.
local syntax = {}

---@class Reference
---@field name string
---@field fields { name: string, argument: Template? }[]

---@alias Template (string|Reference)[]

---Reads the fields that follow a variable's name, and returns where they end.
---@param line string
---@param at integer just after the first dot
---@param fields table
---@return integer
local function read_fields(line, at, fields)
  while true do
    local stop = line:find("[%%.(]", at) or #line + 1
    local field = { name = line:sub(at, stop - 1) }
    if field.name ~= "" then fields[#fields + 1] = field end
    if line:sub(stop, stop) == "(" then
      local inside = line:match("^%b()", stop) or line:sub(stop) .. ")"
      field.argument = syntax.template(inside:sub(2, -2))
      stop = line:find("[%%.]", stop + #inside) or #line + 1
    end
    if line:sub(stop, stop) ~= "." then return stop end
    at = stop + 1
  end
end

---Divides a line into text and references. "%%" is a percent sign.
---@param line string
---@return Template
function syntax.template(line)
  local pieces, at = {}, 1
  while at <= #line do
    local mark = line:find("%", at, true) or #line + 1
    if mark > at then pieces[#pieces + 1] = line:sub(at, mark - 1) end
    if mark >= #line then break end
    local stop = line:find("[%%.]", mark + 1) or #line + 1
    if stop == mark + 1 and line:sub(stop, stop) == "%" then
      pieces[#pieces + 1] = "%"
    else
      local reference = { name = line:sub(mark + 1, stop - 1), fields = {} }
      if line:sub(stop, stop) == "." then stop = read_fields(line, stop + 1, reference.fields) end
      pieces[#pieces + 1] = reference
    end
    at = stop + 1
  end
  return pieces
end

-- An expression divides at the first of these that it has, where that first stands. So 9 - 3 - 2 is 8.
local OPERATORS = { "||", "&&", "==", "!=", "<=", ">=", "<", ">", "/=", "-", "+", "/", "*", "!" }
local RANK = {}
for rank, operator in ipairs(OPERATORS) do
  RANK[operator] = rank
end
local MOST_NESTED = 60

---@alias Expression { operator: string, left: Expression, right: Expression }|{ template: Template }

---@param source string
---@param depth integer?
---@return Expression
function syntax.expression(source, depth)
  source, depth = source:match("^%s*(.*)"), (depth or 0) + 1
  local at, best, best_at = depth < MOST_NESTED and 1 or #source + 1, nil, nil
  while true do
    at = source:find('[|&=!<>/+*("-]', at)
    if not at then break end
    local char = source:sub(at, at)
    local rank = RANK[source:sub(at, at + 1)] or RANK[char]
    if rank and rank < (best or math.huge) then best, best_at = rank, at end
    local group = char == "(" and "^%b()" or char == '"' and '^"[^"]*"'
    at = at + (group and #(source:match(group, at) or source) or 1)
  end
  if best then
    local operator = OPERATORS[best]
    local left, right = source:sub(1, best_at - 1), source:sub(best_at + #operator)
    return { operator = operator, left = syntax.expression(left, depth), right = syntax.expression(right, depth) }
  end
  if source:find("^%(") and depth < MOST_NESTED then
    return syntax.expression((source:match("^%b()") or source):sub(2, -2), depth)
  end
  return { template = syntax.template(source) }
end

---@class Line
---@field line integer
---@field kind string a keyword, or "command"
---@field source string what follows the keyword
---@field other integer? of "if" and "elseif": the next branch or the end. Of "done": its "while".
---@field close integer? the "end" or "done" of its block; past the last line if that is missing
---@field cases integer[]? of "switch"
---@field waits boolean? of "while": whether it holds a wait

-- A line that starts so is that keyword, whatever follows.
local KEYWORDS = { "if ", "elseif ", "else", "while ", "switch ", "end", "done", "break", "case", "default" }

---@param source string
---@return string kind
---@return string rest
local function classify(source)
  local start = source:sub(1, 7):lower()
  for _, keyword in ipairs(start:find("^[iewsdbc]") and KEYWORDS or {}) do
    if start:sub(1, #keyword) == keyword then return keyword:match("%a+"), source:sub(#keyword + 1) end
  end
  return "command", source
end

---Returns the lines of a script that do something, with their blocks joined up, and the faults in those.
---Conditions and loops are matched apart from each other, as DG Scripts does it.
---@param script string
---@return Line[]
---@return { line: integer, problem: string }[]
function syntax.lines(script)
  local lines, faults, ifs, loops, number = {}, {}, {}, {}, 0
  local function fault(line, problem) faults[#faults + 1] = { line = line.line, problem = problem } end
  local function close(block, at)
    for _, line in ipairs(block) do
      line.close, line.other = at, line.other or at
    end
  end
  for source in script:gsub("[%z\1-\8\r]", ""):gmatch("[ \t]*([^\n]*)\n?") do
    number = number + 1
    if source:find("^[^*]") then
      local line, at, branches, loop = { line = number }, #lines + 1, ifs[#ifs], loops[#loops]
      line.kind, line.source = classify(source)
      lines[at] = line
      local kind = line.kind
      if kind == "if" then
        ifs[#ifs + 1] = { line }
      elseif kind == "while" or kind == "switch" then
        line.cases, loops[#loops + 1] = {}, { line, at = at }
      elseif kind == "command" then
        for _, open in ipairs(source:lower():find("^wait ") and loops or {}) do
          open[1].waits = true
        end
      elseif kind == "end" or kind == "else" or kind == "elseif" then
        if not branches then
          fault(line, ("this %s has no if"):format(kind))
        elseif kind == "end" then
          close(table.remove(ifs), at)
        else
          branches[#branches].other, branches[#branches + 1] = at, line
        end
      elseif not loop then
        fault(line, ("this %s is in no while or switch"):format(kind))
      elseif kind == "done" then
        line.other = loop[1].kind == "while" and loop.at or nil
        close(table.remove(loops), at)
      elseif kind == "break" then
        loop[#loop + 1] = line
      else
        table.insert(loop[1].cases, at)
      end
    end
  end
  for _, open in ipairs({ ifs, loops }) do
    for _, block in ipairs(open) do
      fault(block[1], ("this %s has no %s"):format(block[1].kind, open == ifs and "end" or "done"))
      close(block, #lines + 1)
    end
  end
  return lines, faults
end

return syntax
