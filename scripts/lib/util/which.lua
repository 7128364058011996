-- Asks which of several things a player means. The question holds nothing up: a line
-- that is no answer is a command as usual.
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local recall = require("lib.util.recall")
local signal = require("lib.util.signal")

local which = {}

local MOST_OFFERED = 9

---Returns the names that a player has just said they mean.
---@param who Entity
---@return table<string, boolean>?
function which.chosen(who)
  return recall.expected(who, "chosen")
end

---@param player Player
---@param line string to run again once there is an answer
---@param things Named[]
function which.ask(player, line, things)
  local options, shown, chosen = {}, {}, {}
  for i = 1, math.min(#things, MOST_OFFERED) do
    options[i] = { name = things[i].name }
    shown[i] = (i == #things and "or " or "") .. i .. ". " .. mud.plain(things[i].name)
  end
  for name in pairs(which.chosen(player) or {}) do
    chosen[name] = true
  end
  player:send("Which do you mean: " .. table.concat(shown, ", ") .. (#things > #shown and ", or another?" or "?"))
  recall.expect(player, "which", { line = line, options = options, chosen = chosen })
end

signal.on("which", function(player, typed, question)
  local options = {}
  for i, option in ipairs(question.options) do
    options[i] = { name = option.name }
  end
  local nth = nouns.ordinal((match.tidy(typed:sub(1, 30)):gsub("^the ", ""):gsub(" one$", "")))
  local found = match.phrase(match.search(), { options }, typed, { numbered = true })
  -- The start of a word is more likely a command, such as "s".
  local option = found and found.fit >= nouns.PART and not found.rivals and found.things[1]
    or options[nth == -1 and #options or nth]
  if not option then return nil end
  local chosen = { [option.name] = true }
  for name in pairs(question.chosen) do
    chosen[name] = true
  end
  recall.expect(player, "chosen", chosen)
  return question.line
end)

return which
