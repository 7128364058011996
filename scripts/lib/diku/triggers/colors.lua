-- Colour in the text of triggers, by the codes that the setting trigger_colors lists.
local colors = {}

local PLAIN = mud.fmt("{/}"):match("^.-m")

---By the pattern that finds them: codes, and what each becomes.
---@type table<string, table<string, string>>?
local families

---@param template string
---@return string
local function unclosed(template)
  local shown = mud.fmt(template)
  return shown:match("^\27.-m") or shown
end

local function read_setting()
  families = {}
  for code, template in pairs(mud.game().trigger_colors or {}) do
    local pattern = code:sub(1, -2):gsub("%p", "%%%0") .. "."
    families[pattern] = families[pattern] or {}
    families[pattern][code] = unclosed(template)
  end
end

---Turns the codes in a script's own text into colour, which ends with the text.
---@param text string
---@return string
function colors.shown(text)
  if not families then read_setting() end
  for pattern, codes in pairs(families) do
    text = text:gsub(pattern, codes)
  end
  return text:find("\27", 1, true) and text .. PLAIN or text
end

---Returns text in one of mud.fmt's colours.
---@param text string
---@param color string
---@return string
function colors.tinted(text, color)
  return mud.fmt("{" .. color .. "}%s{/}", text)
end

return colors
