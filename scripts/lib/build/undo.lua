-- Taking back building steps, newest first. The engine keeps them.
local language = require("lib.util.language")
local text = require("lib.util.text")
local writers = require("lib.util.writers")

local T = language.text

local NOTHING = T("You have nothing to undo.")

writers.plain_command("@undo", function(player)
  local undone, reason = mud.undo()
  if undone then return player:send(T("Undone: $step", undone)) end
  local step = mud.undo_steps(player)[1]
  player:send(step and T('Cannot undo "$step": $reason.\nTo leave it and go on to the step before: @undo skip',
    step.label, reason) or NOTHING)
end)

writers.plain_command("@undo skip", function(player)
  local skipped = mud.undo({ skip = true })
  player:send(skipped and T("Left as it is: $step", skipped) or NOTHING)
end)

writers.plain_command("@undo list", function(player)
  local lines = {}
  for i, step in ipairs(mud.undo_steps(player)) do
    lines[i] = i .. ". " .. T("$step ($time ago)", step.label, text.duration(math.max(0, mud.now() - step.time)))
  end
  player:send(lines[1] and table.concat(lines, "\n") or NOTHING)
end)

writers.help("@undo", T([[
@undo: take back your last building step or saved file, unless something now depends on it.
@undo list: show your steps. @undo skip: leave the last as it is, and go on to the one before.]]))
