-- Shows a numbered list, and works out which of it a player means.
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local text = require("lib.util.text")

local T = language.text

local choices = {}

---@class Choice
---@field name string what is shown and typed
---@field value any what is stored
---@field desc string? a line beside the name
---@field help string? what "help" shows

---Returns the choice that has a number, a name, or alone has a word that starts so. Otherwise it returns why not.
---@param list Choice[]
---@param typed string
---@return Choice?
---@return string? reason
function choices.pick(list, typed)
  local wanted = mud.lower(text.trim(typed))
  local numbered = wanted:find("^%d+$") and list[tonumber(wanted)]
  if numbered then return numbered end
  local first, names = nil, {}
  for _, choice in ipairs(list) do
    local name = mud.lower(choice.name)
    if name == wanted then return choice end
    local respelt = not language.english and mud.fit(wanted, name) > 0
    if wanted ~= "" and (respelt or (" " .. name):find(" " .. wanted, 1, true)) then
      first, names[#names + 1] = first or choice, choice.name
    end
  end
  if #names == 1 then return first end
  return nil, first and T("That could be any of: $names.", table.concat(names, ", "))
    or T("That is not one of the choices.")
end

---Returns a line for each choice. A click on one types its name, after the command if there is one.
---@param list Choice[]
---@param viewer Player
---@param command string?
---@return string
function choices.show(list, viewer, command)
  local lines = {}
  for i, choice in ipairs(list) do
    local name = labels.closed(choice.name)
    if labels.has_links(viewer) then name = mud.link(name, (command and command .. " " or "") .. mud.plain(name)) end
    lines[i] = "  " .. i .. ". " .. name .. (choice.desc and ": " .. choice.desc or "")
  end
  return table.concat(lines, "\n")
end

return choices
