-- Players' own short commands. They are tried only when no command matches, so
-- they cost other lines nothing.
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local MOST, LONGEST_NAME, LONGEST, MOST_STEPS = 50, 20, 200, 10
-- What all its commands may come to, since together they count as one against the command rate.
local MOST_EXPANDED = 2048

---@param expansion string
---@return string[]
local function steps_of(expansion)
  local steps = {}
  for step in expansion:gmatch("[^;]+") do
    steps[#steps + 1] = step:match("[^ ].*")
  end
  return steps
end

mud.command("<line>", function(player, args)
  local aliases = player.command_aliases
  local name, rest = text.first_word(args.line)
  local expansion = aliases and #name <= LONGEST_NAME and aliases[name]
  -- An exit comes first, as a command does: "go" performs its name.
  if not expansion or directions.destination(player.location, args.line) then return false end
  if not expansion:find("$*", 1, true) then expansion = expansion .. " $*" end
  local _, copies = expansion:gsub("%$%*", "")
  if #expansion + copies * #rest > MOST_EXPANDED then return player:send(T("That is too long for an alias.")) end
  -- What was typed goes in after the split, so a semicolon in it stays text.
  for _, step in ipairs(steps_of(expansion)) do
    local line = step:gsub("%$%*", { ["$*"] = rest })
    local word = text.first_word(line)
    if aliases[word] then return player:send(T("An alias can't use an alias.")) end
    if word ~= "" and not (signal.ask("intercept", player, line) or player:perform(line)) then
      return player:send(T("Your alias stopped at $typed, which is not a command.", text.quoted(text.trim(line))))
    end
  end
end)

mud.command("alias", function(player)
  local lines = text.sorted_keys(player.command_aliases)
  for i, name in ipairs(lines) do
    lines[i] = name .. ": " .. player.command_aliases[name]
  end
  player:send(lines[1] and table.concat(lines, "\n") or T('You have no aliases. Type "help alias".'))
end)

---Returns why an alias can't be made, or nil.
---@param player Player
---@param name string
---@param expansion string
---@return string?
local function refusal(player, name, expansion)
  if #name > LONGEST_NAME or name:find("%p") then
    return T("An alias's name is up to $most letters and digits.", LONGEST_NAME)
  end
  if #expansion > LONGEST or #steps_of(expansion) > MOST_STEPS then
    return T("An alias holds up to $commands commands and $bytes bytes.", MOST_STEPS, LONGEST)
  end
  for _, pattern in ipairs(player:verbs()) do
    local word = text.first_word(pattern)
    if word == name or word == vocabulary.english(name) then
      return T("$typed is already a command.", text.quoted(name))
    end
  end
  local aliases = player.command_aliases or {}
  if not aliases[name] and #text.sorted_keys(aliases) >= MOST then
    return T("You can have at most $most aliases.", MOST)
  end
  return nil
end

mud.command("alias <rest>", function(player, args)
  local name, expansion = text.first_word(args.rest)
  if expansion == "" then
    local current = player.command_aliases and player.command_aliases[name]
    return player:send(current and name .. ": " .. current or T("You have no such alias."))
  end
  local reason = refusal(player, name, expansion)
  if reason then return player:send(reason) end
  player.command_aliases = player.command_aliases or {}
  player.command_aliases[name] = expansion
  player:send(T("$alias now means: $commands", text.quoted(name), expansion))
end)

mud.command("unalias <name>", function(player, args)
  local aliases, name = player.command_aliases, mud.lower(args.name)
  if not (aliases and aliases[name]) then return player:send(T("You have no such alias.")) end
  aliases[name] = nil
  player:send(T("The alias is gone."))
end)

signal.on("words", function(player, words, nearby)
  for name in pairs(nearby and player.command_aliases or {}) do
    words[#words + 1] = name
  end
end)

pages.add("Account", "alias", T([[
alias <name> <commands>: make a short command. Separate several with ";".
What you type after the name goes where $* is, or else at the end: alias gf get $* from bag
alias: list yours. unalias <name>: remove one.]]), { "unalias", "aliases" })
