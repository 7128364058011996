-- What the callers' screens and the sysop's have in common: the list of users, and a profile.
local access = require("lib.bbs.access")
local levels = require("lib.bbs.users.levels")
local menu = require("lib.util.menu")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local profiles = require("lib.bbs.profiles")
local screen = require("util.screen")
local users = require("lib.bbs.users")

local people = {}

---@param time integer?
---@return string
function people.date(time) return time and os.date("%Y-%m-%d", time) or "never" end

---@param user Player
---@return string
function people.level(user)
  local level = access.level(user)
  return level .. " " .. levels.find(level).name .. (users.record(user).waiting and " (waiting)" or "")
end

---Returns the account of a whole name, or the only one that starts so. Otherwise it says why not.
---@param player Player
---@param prompt string
---@return Player?
function people.ask(player, prompt)
  local name = screen.ask(player, prompt)
  if not name then return nil end
  local exact = mud.player(name)
  if exact and not exact.guest then return users.holder(exact) end
  local found, more = users.page({ start = name, limit = 8 })
  if #found == 1 then return found[1] end
  local names = {}
  for i, user in ipairs(found) do
    names[i] = user.name
  end
  screen.show(player, found[1] and "That could be " .. table.concat(names, ", ") .. (more and " or others." or ".")
    or "No user's name starts so.")
  return nil
end

---Pages through the users, until the player goes back or open returns true.
---@param player Player
---@param row fun(user: Player): string[] the cells after the name
---@param open fun(player: Player, user: Player): boolean?
function people.browse(player, row, open)
  local start, after
  while true do
    local found, more = users.page({ start = start, after = after, limit = message.rows(player) })
    local rows = {}
    for i, user in ipairs(found) do
      rows[i] = { mud.fmt("{cyan}%s{/}", user.name), unpack(row(user)) }
    end
    screen.open(player, "Users: " .. users.count())
    pager.wait(player, rows[1] and screen.columns(player, rows) or "No user's name starts so.")
    local key = menu.choose(player, {
      prompt = "Users",
      inline = true,
      { key = "m", label = "More", off = not more },
      { key = "f", label = "Find" },
      { key = "o", label = "Open one" },
      { key = "q", label = "Back" },
    })
    if key == "m" then
      after = more
    elseif key == "f" then
      start, after = screen.ask(player, "Names that start with (Enter for all): "), nil
    elseif key == "q" then
      return
    else
      local user = people.ask(player, "User: ")
      if user and open(player, user) then return end
    end
  end
end

---Returns the rows of what a viewer may know of a user.
---@param viewer Player
---@param user Player
---@return string[][]
function people.profile(viewer, user)
  local record = users.record(user)
  local rows = {
    { "Name", mud.fmt("{bold}%s{/}%s", user.name, user.role == "admin" and " (sysop)" or "") },
    { "Calls", ("%d, first %s, last %s"):format(record.calls, people.date(record.first_call),
      people.date(record.last_call)) },
  }
  for _, field in ipairs(profiles.visible(viewer, user)) do
    local value = profiles.get(viewer, user, field.name)
    if value then rows[#rows + 1] = { field.label .. (field.private and " (private)" or ""), mud.indent(value) } end
  end
  return rows
end

---Asks for each field of a user's profile in turn.
---@param player Player
---@param user Player
function people.fill_in(player, user)
  player:send('Enter keeps what is there, and "-" empties it. Only the sysop sees what is private.')
  for _, field in ipairs(profiles.visible(player, user)) do
    repeat
      local old = mud.get(user.id) and profiles.get(player, user, field.name)
      if old then player:send(mud.indent("Now: " .. old)) end
      local typed = screen.ask(player, field.label .. (field.private and " (private): " or ": "))
      local refusal = typed and profiles.set(player, user, field.name, typed == "-" and "" or typed)
      if refusal then player:send(refusal) end
    until not refusal
  end
end

return people
