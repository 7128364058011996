-- Asks which of several things a player means. The question holds nothing up: a line
-- that is no answer is a command as usual.
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local recall = require("lib.util.recall")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local which = {}

local MOST_OFFERED, LONGEST = 9, 200
local DECLINING = vocabulary.table({
  no = true, none = true, neither = true, cancel = true, ["never mind"] = true, nevermind = true,
})
local VAGUE = vocabulary.set("y yes both all either any")

---@param set table<string, boolean>?
---@return table<string, boolean>
local function copy(set)
  local copied = {}
  for key in pairs(set or {}) do
    copied[key] = true
  end
  return copied
end

---Returns the distinct names that a player has just said they mean.
---@param who Entity
---@return table<string, boolean>?
function which.chosen(who)
  return recall.expected(who, "chosen")
end

---@param player Player
---@param line string to run again once there is an answer
---@param names string[]
---@param chosen table<string, boolean>? earlier answers about the same line
function which.ask(player, line, names, chosen)
  local offered, shown = { unpack(names, 1, math.min(#names, MOST_OFFERED)) }, {}
  for i, name in ipairs(offered) do
    shown[i] = i .. ". " .. name
  end
  if #names > #shown then
    player:send(T("Which do you mean: $choices, or another?", table.concat(shown, ", ")))
  else
    player:send(T("Which do you mean: $choices, or $last?", table.concat(shown, ", ", 1, #shown - 1), shown[#shown]))
  end
  recall.expect(player, "which", { line = line, names = offered, chosen = copy(chosen or which.chosen(player)) })
end

---@param player Player
---@param word string
---@return boolean
local function starts_a_command(player, word)
  for _, pattern in ipairs(player:verbs(true)) do
    if pattern:sub(1, #word) == word then return true end
    for _, start in ipairs(vocabulary.starts(pattern:match("%S+"))) do
      if start:sub(1, #word) == word then return true end
    end
  end
  return false
end

---Returns the names that an answer fits best.
---@param player Player
---@param names string[]
---@param answer string
---@return string[]
local function fitting(player, names, answer)
  local nth = tonumber(answer:match("^#?(%d+)%.?$")) or nouns.ordinal((nouns.in_english(answer):gsub("^the ", "")))
  if nth then return { names[nth == -1 and #names or nth] } end
  local best, found = starts_a_command(player, answer) and nouns.PART or nouns.PREFIX, {}
  for _, name in ipairs(names) do
    local fit = mud.fit(answer, name)
    if fit == nouns.NOUN then fit = nouns.PART end -- as what sets a name apart comes after its main word
    if fit > best then best, found = fit, {} end
    if fit == best then found[#found + 1] = name end
  end
  return found
end

signal.on("which", function(player, typed, question)
  local answer = #typed <= LONGEST and match.tidy(typed):gsub("^the ", ""):gsub(" one$", "")
  if not answer or answer == "" then return nil end
  if DECLINING[answer] then
    player:send(T("Never mind, then."))
    return true
  end
  local names, chosen = fitting(player, question.names, answer), copy(question.chosen)
  if names[1] and not names[2] then
    chosen[names[1]] = true
    recall.expect(player, "chosen", chosen)
    return question.line
  end
  if not (names[1] or VAGUE[answer] or answer:find("^%d+$")) then return nil end
  which.ask(player, question.line, names[1] and names or question.names, chosen)
  return true
end)

return which
