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

---@param failure ScriptError
---@return string?
local function deed(failure)
  local task, handler = failure.task, failure.handler
  local who = failure.who_name and ("%s (%s)"):format(failure.who_name, failure.who) or failure.who
  if task == "listener" then
    return T(who and 'a listener for "$event", for $who' or 'a listener for "$event"', handler, who)
  end
  if not who then return nil end
  if task == "timer" then return T("the timer $method of $who", handler, who) end
  if task == "migration" then return T('the migration "$title" of $who', handler, who) end
  if task == "prompt" then return T("the prompt of $who", who) end
  return failure.typed and T('$who typed "$line"', who, failure.typed) or who
end

---Says who did what, where, and in which revision.
---@param player Player
---@param failure ScriptError
local function show_origin(player, failure)
  local parts = { (deed(failure)) }
  parts[#parts + 1] = failure.answer and T('then answered "$line"', failure.answer)
  parts[#parts + 1] = failure.where and T("in $id", failure.where)
  parts[#parts + 1] = failure.revision and T("revision $number", failure.revision)
  if parts[1] then player:send(mud.indent("   " .. table.concat(parts, ", "))) end
end

building.command("@errors", function(player)
  local failures = mud.errors()
  if not failures[1] then return player:send(T("No script has failed since the server started.")) end
  for i, failure in ipairs(failures) do
    if i > 20 then break end
    local ago = text.duration(mud.now() - failure.time)
    player:send(i .. ". " .. N("$message ($n time, last $time ago)", "$message ($n times, last $time ago)",
      failure.count, failure.message, ago))
    show_origin(player, failure)
  end
end)

building.command("@errors <number>", function(player, args)
  local failure = mud.errors()[tonumber(args.number) or 0]
  if not failure then return player:send(T("Give a number from @errors.")) end
  player:send(failure.message .. "\n" .. failure.traceback)
  show_origin(player, failure)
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
