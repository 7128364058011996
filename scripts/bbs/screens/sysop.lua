-- The sysop's user editor. The library checks each change, and puts it in the audit log.
local access = require("lib.bbs.access")
local handles = require("lib.util.handles")
local levels = require("lib.bbs.users.levels")
local menu = require("lib.util.menu")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local people = require("util.people")
local screen = require("util.screen")
local time = require("lib.bbs.time")
local users = require("lib.bbs.users")

local sysop = {}

---Asks for a number, and gives it to change.
---@param admin Player
---@param prompt string
---@param change fun(number: integer?): string? gets nil for "-"
---@param clears boolean? whether "-" is an answer
---@return string? refusal
local function with_number(admin, prompt, change, clears)
  local typed = screen.ask(admin, prompt)
  if not typed then return nil end
  local number = message.number(typed)
  if not number and not (clears and typed == "-") then return "That is not a number." end
  return change(number)
end

---The server renames, deletes and gives roles only on an admin's own words, which no menu can type for them.
---@param admin Player
---@param command string
local function have_typed(admin, command)
  admin:send(mud.fmt("For that you must type the command yourself: {bold}%s{/}\nEnter alone goes back.", command))
  admin.session.on_command_line = "once"
end

---@param admin Player
---@param user Player
---@param command "@ban"|"@mute"
local function restrain(admin, user, command)
  local length = screen.ask(admin, 'For how long, such as 2h or 7d, or "ever" (Enter goes back): ')
  if not length then return nil end
  if length ~= "ever" and not length:find("^[1-9]%d*[smhdw]$") then return "That is not a length." end
  local terms = (length == "ever" and "" or length .. " ") .. (screen.ask(admin, "Reason: ") or "")
  local refusal = users.refusal(admin, user)
  if not refusal then admin:perform(('%s "%s" %s'):format(command, user.name, terms)) end
  return refusal
end

---What each key does to a user. It returns a sentence if it is refused.
---@type { key: string, label: string, act: fun(admin: Player, user: Player): string? }[]
local DEEDS = {
  { key = "v", label = "Validate", act = function(admin, user)
    return users.set_level(admin, user, levels.given_to("validated") or users.record(user).level)
  end },
  { key = "l", label = "Level", act = function(admin, user)
    local known = {}
    for _, level in ipairs(levels.all()) do
      if level.level <= levels.HIGHEST then known[#known + 1] = level.level .. " " .. level.name end
    end
    admin:send(table.concat(known, ", "))
    return with_number(admin, "Level: ", function(level) return users.set_level(admin, user, level) end)
  end },
  { key = "t", label = "Time a day", act = function(admin, user)
    return with_number(admin, 'Minutes a day, or "-" for those of the level: ',
      function(minutes) return users.set_minutes(admin, user, minutes) end, true)
  end },
  { key = "+", label = "More time today", act = function(admin, user)
    return with_number(admin, "Minutes to add: ", function(minutes) return time.add(admin, user, minutes) end)
  end },
  { key = "p", label = "Profile", act = people.fill_in },
  { key = "o", label = "Notes", act = function(admin, user)
    local notes = screen.ask(admin, 'Notes, for sysops alone ("-" empties them): ')
    return notes and users.set_notes(admin, user, notes ~= "-" and notes or nil)
  end },
  { key = "m", label = "Mute", act = function(admin, user) return restrain(admin, user, "@mute") end },
  { key = "b", label = "Ban", act = function(admin, user) return restrain(admin, user, "@ban") end },
  { key = "r", label = "Rename", act = function(admin, user)
    return have_typed(admin, "@rename-account " .. handles.word(user.name) .. " NEW NAME")
  end },
  { key = "g", label = "Role", act = function(admin, user)
    admin:send("A role is player, builder or admin. A builder can run any script, and so read all mail.")
    return have_typed(admin, "@grant " .. handles.word(user.name) .. " ROLE")
  end },
  { key = "d", label = "Delete", act = function(admin, user)
    admin:send("The account and its mail go for good. Its posts stay.")
    return have_typed(admin, "@delete-account " .. handles.word(user.name) .. " yes")
  end },
}

---@param admin Player
---@param user Player
---@return string
local function sheet(admin, user)
  local record, rows, minutes = users.record(user), people.profile(admin, user), time.allowance(user)
  table.insert(rows, 2, { "Level", people.level(user) .. ", role " .. mud.role(user) })
  table.insert(rows, 3, { "Time", not minutes and "no limit"
    or ("%d minutes a day%s, %d left today"):format(minutes, record.minutes and " (their own)" or "",
      access.minutes_left(user)) })
  table.insert(rows, 4, { "Address", (mud.network(user) or "unknown") .. (user.session and " (on now)" or "") })
  if record.notes then rows[#rows + 1] = { "Notes", mud.indent(record.notes) } end
  return screen.columns(admin, rows)
end

---Edits a user. Returns true if the sysop is done with all users, and not only with this one.
---@param admin Player
---@param user Player
---@param queued boolean? they come from the queue, so validating moves on
---@return boolean
local function edit(admin, user, queued)
  while not users.refusal(admin, user) do
    screen.open(admin, "User editor")
    pager.wait(admin, sheet(admin, user))
    local waiting, refusal = users.record(user).waiting, nil
    local items = { prompt = user.name, inline = true }
    for i, deed in ipairs(DEEDS) do
      items[i] = { key = deed.key, label = deed.label, off = deed.key == "v" and not waiting }
      items[i].run = function() refusal = users.refusal(admin, user) or deed.act(admin, user) end
    end
    items[#items + 1] = { key = "n", label = "Next", off = not queued }
    items[#items + 1] = { key = "q", label = "Back" }
    local key = menu.choose(admin, items)
    if refusal then admin:send(refusal) end
    if admin.session.on_command_line then return true end
    if key == "q" then return queued == true end
    if key == "n" or key == "v" and queued then return false end
  end
  return admin.role ~= "admin"
end

---These screens show what is private, so they do not count on a menu's "needs".
---@param run fun(admin: Player)
---@return fun(player: Player)
local function for_admins(run)
  return function(player)
    if player.role == "admin" then run(player) else screen.show(player, "That is for the sysop.") end
  end
end

sysop.validate = for_admins(function(admin)
  local user, place = users.next_waiting()
  while user do
    if edit(admin, user, true) then return end
    user, place = users.next_waiting(place)
  end
  admin:send("Nobody else is waiting.")
end)

sysop.edit = for_admins(function(admin)
  local user = people.ask(admin, "User: ")
  if user then edit(admin, user) end
end)

sysop.list = for_admins(function(admin)
  people.browse(admin, function(user)
    local record = users.record(user)
    return { people.level(user), people.date(record.last_call), "calls: " .. record.calls }
  end, edit)
end)

return sysop
