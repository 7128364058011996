-- Running Lua, and seeing errors and timers.
local building = require("lib.util.building")
local code = require("lib.util.code")
local language = require("lib.util.language")
local text = require("lib.util.text")

local T, N = language.text, language.plural

local PREAMBLE = "local me, here, print = ... "

---@return string
local function listed(...)
  local parts = {}
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    parts[i] = type(value) == "userdata" and tostring(value) or code.value(value)
  end
  return table.concat(parts, ", ")
end

-- An error is not caught here, so that the code's changes roll back.
building.command("@lua <code>", function(player, args)
  local chunk, problem = mud.compile(PREAMBLE .. "return " .. args.code, "@lua")
  if not chunk then chunk, problem = mud.compile(PREAMBLE .. args.code, "@lua") end
  if not chunk then return player:send(problem) end
  local result = listed(chunk(player, player.location, function(...) player:send(listed(...)) end))
  player:send(result == "" and T("Done.") or "= " .. result)
end)

mud.on("error", function(message, actor)
  for _, player in ipairs(mud.players("builder")) do
    if player ~= actor then player:send(T("{red}Script error:{/} $message", message)) end
  end
end)

mud.on("warning", function(message) mud.send(mud.players("builder"), T("{yellow}Warning:{/} $message", message)) end)

building.command("@errors", function(player)
  local lines = {}
  for i, failure in ipairs(mud.errors()) do
    if i > 20 then break end
    local ago = text.duration(mud.now() - failure.time)
    lines[i] = i .. ". " .. N("$message ($n time, last $time ago)", "$message ($n times, last $time ago)",
      failure.count, failure.message, ago)
  end
  player:send(lines[1] and table.concat(lines, "\n") or T("No script has failed since the server started."))
end)

building.command("@errors <number>", function(player, args)
  local failure = mud.errors()[tonumber(args.number) or 0]
  player:send(failure and failure.message .. "\n" .. failure.traceback or T("Give a number from @errors."))
end)

---@param player Player
---@param timers Timer[]
local function show_timers(player, timers)
  local lines = {}
  for i, timer in ipairs(timers) do
    local due = timer.due and text.duration(math.max(0, timer.due - mud.now()))
    local when = T(due and "$method in $time" or "$method waits for its method", timer.method, due)
    if timer.every then when = T("$timer, then every $time", when, text.duration(timer.every)) end
    lines[i] = timer.entity.id .. ": " .. when
  end
  player:send(lines[1] and table.concat(lines, "\n") or T("No timers are waiting."))
end

building.command("@timers", function(player) show_timers(player, mud.timers(30)) end)
building.command("@timers <target>", function(player, args)
  local target = building.target(player, args.target)
  if target then show_timers(player, target:timers()) end
end)

building.help("@lua", T([[
@lua <code>: run Lua as one task, and show what it returns. "me" and "here" are set.
@lua here:cancel("shut") stops a timer.]]))
building.help("@errors", T("@errors: list the latest script errors. @errors <number>: show one's traceback."))
building.help("@timers", T("@timers [target]: list the timers that are next due."))
