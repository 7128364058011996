-- Shows an .ans file as well as a terminal can.
---@class ArtModule
local language = require("lib.util.language")

local T = language.text

local art = {}

local UNWRAPPED = { wrap = false }
local HAS_BLOCKS = { ["utf-8"] = true, cp437 = true }

---Describes a picture that has no .txt file, from its SAUCE and what it says.
---@param picture Picture
---@return string
local function describe(picture)
  local what = picture.title and T("Picture: $title", picture.title) or T("Picture")
  local lines = { picture.author and T("$picture by $author.", what, picture.author) or what .. "." }
  if picture.comments[1] then lines[#lines + 1] = table.concat(picture.comments, " ") end
  lines[#lines + 1] = picture.words
  return table.concat(lines, "\n")
end

---Shows the art at path. The .txt file of the same name, if there is one, goes
---instead to a screen reader, and to a terminal that is too narrow or has no blocks.
---@param who Player|Session
---@param path string such as "art/welcome.ans"
function art.show(who, path)
  local file, terminal = mud.file(path), who.terminal
  if not file then error("art.show: the game has no file " .. path, 2) end
  if not terminal then return end
  local picture, problem = mud.art(file, terminal)
  if not picture then error("art.show: " .. path .. ": " .. problem, 2) end
  local suits = picture.width <= terminal.width and HAS_BLOCKS[terminal.charset] and not terminal.screen_reader
  local alternative = not suits and mud.file(path:gsub("%.%w+$", "") .. ".txt")
  if alternative or terminal.screen_reader then
    who:send(alternative or describe(picture))
  else
    who:send(picture.text, UNWRAPPED)
  end
end

return art
