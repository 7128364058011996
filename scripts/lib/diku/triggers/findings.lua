-- What `mudd check` says of a trigger, in any language: its faults, and what the game lacks to run all of it.
--
-- The import's report is made from these warnings, and tells the two apart by the word "lacks".
local commands = require(".commands")
local spare = require("lib.util.spare")

---@class Findings
---@field game table what check knows of the game
---@field id string the trigger's
---@field line integer? of its script
---@field warnings string[]
local Findings = {}
Findings.__index = Findings

---@param problem string
function Findings:fault(problem)
  self.warnings[#self.warnings + 1] = self.id .. (self.line and ", line " .. self.line or "") .. ": " .. problem
end

---@param feature string? nothing, if nothing is lacking
function Findings:lack(feature)
  if feature then self:fault("lacks " .. feature) end
end

---Notes a line that a creature or a player is to do, if neither the game nor a trigger has its command.
---@param line string
function Findings:command(line)
  local word, game = commands.split(line), self.game
  if commands.permitted(word, game.commands) then return end
  for length = 2, #word do
    if game.taken[word:sub(1, length)] then return end
  end
  if not word:find("^%a+$") then return self:fault(("%q is not a command"):format(line:match("%S*"))) end
  self:lack(("the command %q"):format(commands.expand(word, game.commands) or word))
end

---Adds to what check knows of the game: all its commands, and the words that triggers take as commands.
---@param game table
local function study(game)
  game.taken = {}
  for word in pairs(spare.commands) do
    game.commands[word] = true
  end
  for _, other in pairs(game.definitions) do
    -- A short one is the start of a real command.
    local word = tostring(other.events):find("command") and tostring(other.words):lower() or ""
    if #word > 1 and not commands.expand(word, game.commands) then game.taken[word] = true end
  end
end

---Makes a language's on_check.
---@param examine fun(found: Findings, fields: table)
---@return fun(fields: table, game: table): string[]
return function(examine)
  return function(fields, game)
    if fields.id:find("^lib/") then return {} end
    local found = setmetatable({ game = game, id = fields.id, warnings = {} }, Findings)
    if not game.taken then study(game) end
    if type(fields.script) == "string" and type(fields.events) == "string" then
      examine(found, fields)
    else
      found:fault("a trigger needs events and a script, both text")
    end
    return found.warnings
  end
end
