-- Reads programs: their blocks, their checks and the arguments of a line. It runs nothing.
local syntax = {}

---Returns the first argument of a line, which may be in quotes, and the rest.
---@param line string
---@return string
---@return string
function syntax.argument(line)
  local _, quoted, rest = line:match("^%s*(['\"])(.-)%1%s*(.*)")
  if quoted then return quoted, rest end
  return line:match("^%s*['\"]?(%S*)%s*(.*)")
end

---Returns the whole number that some text starts with, or nil.
---@param text string
---@return integer?
function syntax.number(text)
  local number = tonumber(text:match("^%s*([+-]?%d+)") or "")
  return number and math.max(-2147483648, math.min(2147483647, number))
end

---@class Check
---@field name string
---@field subject string such as "$n", a number or a name; or ""
---@field operator string or ""
---@field value string
---@field joint string "if", "or" or "and"
---@field line integer

---Reads a check as SMAUG has it, "level($n) > 5", or as ROM does, "level $n > 5".
---@param source string
---@return Check
local function read_check(source)
  local name, rest = source:lower():match("^(%w*)%s*(.*)")
  local subject, tail = rest:match("^%(%s*(.-)%s*%)%s*(.*)")
  if not subject and rest:find("^[=<>!]") then subject, tail = "", rest end
  if not subject then subject, tail = syntax.argument(rest) end
  local operator, value = tail:match("^([=<>!&|/]*)%s*(.*)")
  return { name = name, subject = subject, operator = operator, value = value:match("^'(.*)'$") or value }
end

---@class ProgramLine
---@field line integer
---@field kind "if"|"else"|"endif"|"break"|"command"
---@field source string
---@field checks Check[]? of "if", with those of the "or" and "and" lines that follow it
---@field other integer? of "if" and "else": the next "else" or "endif" of the block, or past the last line

local KINDS = { ["if"] = "if", ["else"] = "else", endif = "endif", ["break"] = "break", ["end"] = "break" }

---Returns the lines of a script that do something, with their blocks joined up, and the faults in those.
---@param script string
---@return ProgramLine[]
---@return { line: integer, problem: string }[]
function syntax.lines(script)
  local lines, faults, open, number = {}, {}, {}, 0
  local function fault(line, problem) faults[#faults + 1] = { line = line, problem = problem } end
  for source in script:gsub("[%z\1-\8\11-\31]", ""):gmatch("[ \t]*([^\n]*)\n?") do
    number, source = number + 1, source:match("^.*%S") or ""
    local word, rest = source:match("^(%a*)%s*(.*)")
    word = word:lower()
    local kind, block, check = KINDS[word] or "command", open[#open], nil
    if word == "if" or word == "or" or word == "and" then
      check = read_check(rest)
      check.joint, check.line = word, number
    end
    if check and word ~= "if" then
      local last = lines[#lines]
      if last and last.checks then table.insert(last.checks, check) else fault(number, "this follows no if") end
    elseif (kind == "else" or kind == "endif") and not block then
      fault(number, ("this %s has no if"):format(kind))
    elseif source:find("^[^*]") then
      local line = { line = number, kind = kind, source = source, checks = check and { check } }
      lines[#lines + 1] = line
      if kind == "else" and block.kind == "else" then fault(number, "this is the second else of its if") end
      if kind == "else" or kind == "endif" then table.remove(open).other = #lines end
      if kind == "else" or kind == "if" then open[#open + 1] = line end
    end
  end
  for _, block in ipairs(open) do
    fault(block.line, ("this %s has no endif"):format(block.kind))
    block.other = #lines + 1
  end
  return lines, faults
end

return syntax
