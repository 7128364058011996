-- Seeing what a command would do, and doing none of it.
local code = require("lib.util.code")
local language = require("lib.util.language")
local text = require("lib.util.text")
local writers = require("lib.util.writers")

local T, N = language.text, language.plural

local LONGEST, MOST_CHANGES, MOST_MESSAGES, MOST_NAMES = 200, 60, 40, 5

---@param value any
---@return string
local function shown(value)
  local source = code.value(value)
  return #source > LONGEST and source:sub(1, LONGEST):gsub("[\128-\255]+$", "") .. "..." or source
end

---@param path any[]
---@return string
local function dotted(path)
  local written = ""
  for i, key in ipairs(path) do
    local part = code.key(key)
    written = written .. ((i == 1 or part:find("^%[")) and "" or ".") .. part
  end
  return written
end

---@param id string?
---@return string
local function named(id)
  local entity = mud.get(id)
  return entity and entity.is_player and entity.name or id or T("nowhere")
end

---@type table<string, fun(change: Change): string>
local describe = {}

function describe.field(c)
  return T("$id: $field from $old to $new", named(c.id), dotted(c.path), shown(c.old), shown(c.new))
end
function describe.store(c)
  return T("the store $id: $field from $old to $new", c.id, dotted(c.path), shown(c.old), shown(c.new))
end
function describe.move(c) return T("$id: moved from $from to $to", named(c.id), named(c.from), named(c.to)) end
function describe.spawn(c) return c.to and T("$id: made in $place", c.id, named(c.to)) or T("$id: made", c.id) end
function describe.destroy(c) return T("$id: destroyed", c.id) end
function describe.cancel(c) return T("$id: the timer $method stopped", named(c.id), c.method) end
function describe.record(c) return T("the server's record $id: written", shown(c.id)) end
function describe.timer(c)
  return T(c.repeats and "$id: a timer for $method, every $time" or "$id: a timer for $method, in $time",
    named(c.id), c.method, text.duration(c.delay))
end

---Returns the lines for some messages. The same text to several players in a row comes once.
---@param player Player
---@param messages TrialMessage[]
---@param lines string[]
local function add_messages(player, messages, lines)
  local groups = {}
  for _, message in ipairs(messages) do
    local to, last = message.to, groups[#groups]
    if to == player or mud.may_build(player, to.location or "") then
      if not last or last.text ~= message.text or last.to[#last.to] == to then
        last = { text = message.text, to = {} }
        groups[#groups + 1] = last
      end
      last.to[#last.to + 1] = to
    end
  end
  for i = 1, math.min(#groups, MOST_MESSAGES) do
    local to, names = groups[i].to, {}
    for n = 1, math.min(#to, MOST_NAMES) do
      names[n] = to[n].name or T("someone logging in")
    end
    if #to > MOST_NAMES then names[#names + 1] = T("$count more", #to - MOST_NAMES) end
    lines[#lines + 1] = T("{yellow}To $names:{/}", table.concat(names, ", ")) .. " " .. groups[i].text
  end
  if #groups > MOST_MESSAGES then
    lines[#lines + 1] = N("And $n more message.", "And $n more messages.", #groups - MOST_MESSAGES)
  end
end

---Reports whether a player may see a change. A writer sees what happens to them, and in their areas.
---@param player Player
---@param change Change
---@param made table<string, boolean> the ids of what is made there, which this adds to
---@return boolean
local function may_see(player, change, made)
  if not writers.is_writer(player) then return true end
  if change.kind == "store" or change.kind == "record" then return false end
  if change.kind == "spawn" then made[change.id] = made[change.to] or mud.may_build(player, change.to or change.id) end
  return change.id == player.id or made[change.id] or mud.get(change.id) ~= nil and mud.may_build(player, change.id)
end

---@param player Player
---@param changes Change[]
---@param lines string[]
local function add_changes(player, changes, lines)
  local listed, others, made = {}, 0, {}
  for _, change in ipairs(changes) do
    local is_exports = change.kind == "store" and change.id == "lib/built" -- which only repeats the rest
    if not is_exports and #listed < MOST_CHANGES and may_see(player, change, made) then
      listed[#listed + 1] = "  " .. describe[change.kind](change)
    elseif not is_exports then
      others = others + 1
    end
  end
  if others > 0 then listed[#listed + 1] = "  " .. N("$n change not shown", "$n changes not shown", others) end
  lines[#lines + 1] = listed[1] and T("{yellow}It would change:{/}") .. "\n" .. table.concat(listed, "\n")
    or T("{yellow}It would change nothing.{/}")
end

writers.plain_command("@try <line>", function(player, args)
  -- Elsewhere, a writer could use it to cheat.
  if writers.is_writer(player) and not writers.own(player, player.location or player) then return end
  local trial, lines = mud.try(function() mud.input(player, args.line) end), {}
  if trial.error then return player:send(T("{yellow}It would be rolled back:{/} $reason", trial.error)) end
  add_messages(player, trial.messages, lines)
  add_changes(player, trial.changes, lines)
  if trial.waits == "ask" or trial.waits == "key" then
    lines[#lines + 1] = T("{yellow}The trial ends at a question:{/}") .. " " .. (trial.prompt or "")
  elseif trial.waits then
    lines[#lines + 1] = T("{yellow}The trial ends where it would wait:{/} $what", trial.waits)
  end
  lines[#lines + 1] = T("That was a trial, so none of it happened.")
  player:send(table.concat(lines, "\n"))
end)

writers.help("@try", T("@try <line>: show what a command would say and change, and do none of it."))
