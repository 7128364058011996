-- What `mudd check` says of a program: its faults, and what the game lacks to run all of it.
--
-- It asks the tables that run programs, so it cannot differ from them.
local changes = require(".changes")
local checks = require(".checks")
local commands = require("..triggers.commands")
local customs = require(".customs")
local findings = require("..triggers.findings")
local manners = require(".manners")
local orders = require(".orders")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local traits = require(".traits")

-- An "act" with one of these words waits for a line that the original server shows, and this game never does.
local UNSEEN = {
  ["hunger and thirst"] = "starved|is dying$|of thirst|lack of blood",
  ["mortal wounds"] = "incapacitated|mortally wounded",
  ["the lines of poison"] = "shivers and",
  ["bashing doors"] = "bashes",
  ["floating"] = "^floats",
  ["mounts"] = "^mounts",
  ["the void for idle players"] = "the void",
  ["tells to creatures"] = "tells you",
  ["the lines of portals and summoning"] = "from somewhere|appears in|column of divine",
  ["the lines of skills and spells"] = "disarms|^circle|charges at you|bolt misses|rises? up|rise into|wakes you",
}

---@param found Findings
---@param words string
local function check_act(found, words)
  words = words:lower():gsub("^p ", "")
  for feature, patterns in pairs(UNSEEN) do
    for pattern in patterns:gmatch("[^|]+") do
      if words:find(pattern) then return found:lack(feature) end
    end
  end
  if words:find("^flys") then found:lack(systems.lacking.cast) end
end

local CARRIERS = { at = true, force = true, gforce = true, vforce = true }

---@param found Findings
---@param line string
local function check_line(found, line)
  local order = orders.read(line)
  local first, rest = syntax.argument(order.rest)
  if order.lacking then
    found:lack(("the command %q"):format(order.word))
  elseif order.mistyped then
    found:fault(("%q is not a command"):format(order.word))
  elseif CARRIERS[order.name] then
    check_line(found, rest)
  elseif order.name == "cast" then
    local spell = first:lower()
    if not traits.spell(spell) then found:lack(systems.lacking.cast or ("the spell %q"):format(spell)) end
  elseif order.name == "mset" or order.name == "oset" then
    local field = syntax.argument(rest):lower()
    if not changes.settable(order.name, field) then found:lack(("the field %q"):format(field)) end
  elseif order.name == "oload" then
    if (tonumber(rest:match("^%S+%s+(%d+)") or "") or 0) > 0 then found:lack("objects that are loaded to decay") end
  elseif order.name == "hunt" then
    found:lack(systems.lacking.hunt)
  elseif not order.name and order.word ~= "" then
    found:command(order.word)
    if commands.expand(order.word, found.game.commands) == "config" and customs.setting(first) == nil then
      found:lack(("the setting %q"):format(first:match("%a*$")))
    end
  end
end

-- The commands without which some events never come.
local PROMPTED_BY = { sac = "sacrifice", rest = "rest", sleep = "sleep" }

return findings(function(found, self)
  for name in self.events:gmatch("[%w_]+") do
    local manner = manners.of(self.trigger_language, self.trigger_owner, name)
    found:lack(not manner and ("the event %q"):format(name) or manner.needs)
    if name:find("_prog$") then found:fault("the name of an event is written without _prog") end
    if PROMPTED_BY[name] then found:command(PROMPTED_BY[name]) end
    if name == "act" then check_act(found, tostring(self.words)) end
    if (name == "act" or name == "speech" or name == "cmd") and (self.words or "") == "" then
      found:fault(("the event %s needs words"):format(name))
    end
  end
  local lines, faults = syntax.lines(self.script)
  for _, fault in ipairs(faults) do
    found.line = fault.line
    found:fault(fault.problem)
  end
  for _, line in ipairs(lines) do
    found.line = line.line
    if line.kind == "command" then check_line(found, line.source) end
    for _, check in ipairs(line.checks or {}) do
      found.line = check.line
      found:lack(checks.lack(check))
      if checks.fault(check) then found:fault(checks.fault(check)) end
    end
  end
end)
