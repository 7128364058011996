-- Running Lua, and seeing errors and timers.
local building = require("lib.util.building")
local code = require("lib.util.code")
local text = require("lib.util.text")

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
  player:send(result == "" and "Done." or "= " .. result)
end)

mud.on("error", function(message, actor)
  for _, player in ipairs(mud.players("builder")) do
    if player ~= actor then player:send(mud.fmt("{red}Script error:{/} %s", message)) end
  end
end)

mud.on("warning", function(message) mud.send(mud.players("builder"), mud.fmt("{yellow}Warning:{/} %s", message)) end)

building.command("@errors", function(player)
  local lines = {}
  for i, failure in ipairs(mud.errors()) do
    if i > 20 then break end
    local ago = text.duration(mud.now() - failure.time)
    lines[i] = ("%d. %s (%s, last %s ago)"):format(i, failure.message, text.count(failure.count, "time"), ago)
  end
  player:send(lines[1] and table.concat(lines, "\n") or "No script has failed since the server started.")
end)

building.command("@errors <number>", function(player, args)
  local failure = mud.errors()[tonumber(args.number) or 0]
  player:send(failure and failure.message .. "\n" .. failure.traceback or "Give a number from @errors.")
end)

---@param player Player
---@param timers Timer[]
local function show_timers(player, timers)
  local lines = {}
  for i, timer in ipairs(timers) do
    local when = timer.due and "in " .. text.duration(math.max(0, timer.due - mud.now())) or "waits for its method"
    local every = timer.every and ", then every " .. text.duration(timer.every) or ""
    lines[i] = timer.entity.id .. ": " .. timer.method .. " " .. when .. every
  end
  player:send(lines[1] and table.concat(lines, "\n") or "No timers are waiting.")
end

building.command("@timers", function(player) show_timers(player, mud.timers(30)) end)
building.command("@timers <target>", function(player, args)
  local target = building.target(player, args.target)
  if target then show_timers(player, target:timers()) end
end)

building.help("@lua", [[
@lua <code>: run Lua as one task, and show what it returns. "me" and "here" are set.
@lua here:cancel("shut") stops a timer.]])
building.help("@errors", "@errors: list the latest script errors. @errors <number>: show one's traceback.")
building.help("@timers", "@timers [target]: list the timers that are next due.")
