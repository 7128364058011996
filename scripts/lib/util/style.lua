-- Follows the colour and style that are in force in a text, so that a later part of it
-- can be sent by itself.
local style = {}

-- What the codes that are not colours turn on, and off.
local SETS = {
  [1] = "bold", [2] = "dim", [3] = "italic", [4] = "underline", [5] = "blink", [7] = "reverse", [9] = "strike",
}
local CLEARS = {
  [22] = { "bold", "dim" }, [23] = { "italic" }, [24] = { "underline" }, [25] = { "blink" }, [27] = { "reverse" },
  [29] = { "strike" }, [39] = { "color" }, [49] = { "background" },
}
local ORDER = { "bold", "dim", "italic", "underline", "blink", "reverse", "strike", "color", "background" }
-- How many numbers follow 38 or 48, by the first of them.
local COLOR_LENGTHS = { ["5"] = 2, ["2"] = 4 }

---@param code integer
---@return string?
local function what_is_set(code)
  if code >= 30 and code <= 38 or code >= 90 and code <= 97 then return "color" end
  if code >= 40 and code <= 48 or code >= 100 and code <= 107 then return "background" end
  return SETS[code]
end

---@param state table<string, string>
---@param parameters string of one sequence, such as "1;38;5;208"
local function apply(state, parameters)
  local words = {}
  for word in (parameters .. ";"):gmatch("([^;]*);") do
    words[#words + 1] = word
  end
  local at = 1
  while words[at] do
    local word = words[at]
    local code = tonumber(word:match("^%d+")) or 0
    local last = math.min(#words, at + ((word == "38" or word == "48") and COLOR_LENGTHS[words[at + 1]] or 0))
    for _, cleared in ipairs(code == 0 and ORDER or CLEARS[code] or {}) do
      state[cleared] = nil
    end
    local set = what_is_set(code)
    if set then state[set] = table.concat(words, ";", at, last) end
    at = last + 1
  end
end

---Returns the sequence that gives the style in force at the end of a text, or "" if that is plain.
---@param text string
---@return string
function style.after(text)
  local state, codes = {}, {}
  for parameters in text:gmatch("\27%[([%d;:]*)m") do
    apply(state, parameters)
  end
  for _, name in ipairs(ORDER) do
    codes[#codes + 1] = state[name]
  end
  return codes[1] and "\27[" .. table.concat(codes, ";") .. "m" or ""
end

return style
