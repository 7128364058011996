-- What `mudd check` says of a DG trigger: its faults, and what the game lacks to run all of it.
--
-- It asks the tables that run triggers, so it cannot differ from them.
local commands = require("..triggers.commands")
local fields = require(".fields")
local findings = require("..triggers.findings")
local orders = require(".orders")
local statements = require(".statements")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local text = require(".text")
local values = require(".values")

local EVENTS = {
  mob = " act bribe cast command damage death door entry fight greet greet_all hit_percent leave load memory receive"
    .. " speech global random time ",
  obj = " cast command consume drop get give leave load remove timer wear global random time ",
  room = " cast command door drop enter leave login reset speech global random time ",
}
-- The features of systems.lacking that commands need.
local NEEDS = { dg_cast = "cast", dg_affect = "affect", follow = "follow", hunt = "hunt", setval = "values" }
local TYPED = { ["%speech%"] = true, ["%arg%"] = true, ["%cmd%"] = true }

---@param found Findings
---@param line string that a creature or a player is to do
local function check_game_command(found, line)
  local word = commands.split(line)
  if TYPED[text.argument(line):lower()] then return found:lack("commands made of a player's words") end
  if word ~= "%" and word ~= "junk" then found:command(line) end
end

---@param found Findings
---@param kind OwnerKind
---@param line string
local function check_command(found, kind, line)
  local variable, after = line:match("^%%([%w_]+)%%(.*)")
  variable = variable and variable:lower()
  if values.COMMANDS[variable] then line = values.PREFIXES[kind] .. variable .. " " .. after end
  local word, rest = text.argument(line)
  word = word:lower()
  local name = statements[word] and word or orders.named(kind, word)
  found:lack(systems.lacking[NEEDS[name] or ""])
  if name == "dg_cast" and not systems.lacking.cast then
    local spell = rest:lower():match("^'([^%%']+)'")
    if spell and not systems.has_spell(spell) then found:lack(("the spell %q"):format(spell)) end
  elseif name == "at" then
    check_command(found, kind, select(2, text.argument(rest)))
  elseif name == "force" then
    local forced = select(2, text.argument(rest))
    local order = orders.named("mob", text.argument(forced):lower())
    found:lack(systems.lacking[NEEDS[order] or ""])
    if not order and forced ~= "" then check_game_command(found, forced) end
  elseif (name == "attach" or name == "detach" or name == "makeuid") and rest:find("^%S+%s+%d") then
    found:lack("ids that are written as numbers")
  elseif name or word == "" then
    return
  elseif variable and not TYPED[word] and not found.script:find("[tl] +" .. variable .. "%s") then
    found:fault(("%%%s%% is not a command, and the script does not set it"):format(variable))
  elseif kind == "mob" then
    check_game_command(found, line)
  elseif not word:find("^%%") then
    found:fault(("%q is not a command for %s"):format(word, kind == "obj" and "an object" or "a room"))
  end
end

---@param found Findings
---@param self table the trigger's fields
local function examine(found, self)
  local game, kind = found.game, self.trigger_owner
  found.script = self.script:lower()
  for event in self.events:gmatch("[%w_]+") do
    if not EVENTS[kind]:find(" " .. event .. " ", 1, true) then
      found:fault(("there is no event %q for it; there are%s"):format(event, EVENTS[kind]:sub(1, -2)))
    elseif (event == "command" or event == "speech" or event == "act") and (self.words or "") == "" then
      found:fault(("the event %s needs words"):format(event))
    elseif event == "cast" then
      found:lack(systems.lacking.cast)
    elseif event == "command" then
      local word = commands.expand(tostring(self.words):lower(), game.commands)
      if commands.WAYS_OUT[word] and game.commands[word] then found:lack(("the right to take %q"):format(word)) end
    end
  end
  local lines, faults = syntax.lines(self.script)
  for _, fault in ipairs(faults) do
    found.line = fault.line
    found:fault(fault.problem)
  end
  for _, line in ipairs(lines) do
    found.line = line.line
    if line.kind == "command" then check_command(found, kind, line.source) end
    for field in line.source:lower():gmatch("[%w_)%%]%.(%w+)[%%(]") do
      found:lack(systems.lacking[fields.needs[field] or ""])
    end
  end
end

return findings(examine)
