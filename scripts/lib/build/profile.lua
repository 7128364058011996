-- Seeing what costs the most.
local building = require("lib.util.building")
local language = require("lib.util.language")
local text = require("lib.util.text")

local T = language.text

local USUAL, LONGEST, ROWS = 60, 3600, 8
local UNWRAPPED = { wrap = false }
local COLUMNS = "%13s %10s %7s  %s"
local TABLES = {
  { "commands", T("Commands") },
  { "timers", T("Timers") },
  { "listeners", T("Listeners") },
  { "own_lines", T("Lines of your files, with what they call in the library") },
  { "lines", T("Lines of any file") },
}

---@param cost Cost
---@return string
local function label(cost)
  if cost.rest then return T("(all the rest)") end
  if not cost.file then return cost.name or T("(lines that no verb took)") end
  local place = cost.file .. ":" .. (cost.line or 0)
  return cost.name and cost.name .. "  " .. place or place
end

---@param player Player
---@param order "instructions"|"bytes"
local function show(player, order)
  local profile = mud.profile(order, ROWS)
  if not profile then return player:send(T('There is no profile yet. Type "@profile start", play, and look again.')) end
  local now = mud.now()
  if profile.running then
    player:send(T("Profiling for $time so far, with $left to go.",
      text.duration(now - profile.began), text.duration(profile.ends - now)))
  else
    player:send(T("A profile of $time, which ended $ago ago, in revision $number.",
      text.duration(profile.ends - profile.began), text.duration(now - profile.ends), profile.revision))
  end
  local lines = {
    COLUMNS:format(T("instructions"), T("bytes"), T("tasks"), ""),
    COLUMNS:format(profile.instructions, profile.bytes, profile.tasks, T("in all")),
  }
  for _, part in ipairs(TABLES) do
    local costs = profile[part[1]]
    if costs[1] then lines[#lines + 1] = mud.fmt("{bold}%s{/}", part[2]) end
    for _, cost in ipairs(costs) do
      lines[#lines + 1] = COLUMNS:format(cost.instructions, cost.bytes, cost.runs or "", label(cost))
    end
  end
  player:send(table.concat(lines, "\n"), UNWRAPPED)
end

---@param player Player
---@param args { seconds: string? }
local function start(player, args)
  local seconds = tonumber(args.seconds or USUAL)
  if not (seconds and seconds >= 1 and seconds <= LONGEST) then
    return player:send(T("Give a number of seconds, from 1 to $most.", LONGEST))
  end
  mud.start_profile(seconds)
  player:send(T('Profiling for $time. Type "@profile" to see the figures.', text.duration(seconds)))
end

building.command("@profile", function(player) show(player, "instructions") end)
building.command("@profile bytes", function(player) show(player, "bytes") end)
building.command("@profile start", start)
building.command("@profile start <seconds>", start)

building.command("@profile stop", function(player)
  local profile = mud.profile(nil, 1)
  if not (profile and profile.running) then return player:send(T("No profile is being made.")) end
  mud.stop_profile()
  player:send(T('Stopped. Type "@profile" to see the figures.'))
end)

building.help("@profile", T([[
@profile start [seconds]: count what every script costs, for a minute or as long as you say.
@profile: list the costliest commands, timers, listeners and lines, by instructions.
@profile bytes: the same, by bytes stored. @profile stop: stop counting early.]]))
