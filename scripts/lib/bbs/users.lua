-- A board's users: their access levels and calls, the list of them, and those who wait to be validated.
local access = require("lib.bbs.access")
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local levels = require("lib.bbs.users.levels")
local signal = require("lib.util.signal")
require("lib.bbs.users.sysop")

local T, N = language.text, language.plural

local users = {}

local MOST_MINUTES, NOTES_BYTES = 24 * 60, 1000

---By the id of an account's first character.
local records = mud.store("lib/users")
---Those characters, by name and id.
local names = mud.store("lib/users/names")
---Those who wait, oldest first.
local queue = mud.store("lib/users/waiting")

---Returns the character that stands for a player's account.
---@param player Player
---@return Player
function users.holder(player) return mud.characters(player)[1] end

---@param holder Player
---@param user User
local function index(holder, user)
  if user.key then names:set(user.key, nil) end
  user.key = handles.key(holder.name) .. " " .. holder.id
  names:set(user.key, holder)
end

---@param user User
local function end_wait(user)
  if user.waiting then queue:set(user.waiting, nil) end
  user.waiting = nil
end

---Returns the stored record of a player's account, which it makes if need be. A guest has none.
---@param player Player
---@return User?
function users.record(player)
  if player.guest then return nil end
  local holder = users.holder(player)
  if not records:get(holder.id) then
    local user = { level = levels.given_to("new"), calls = 0, profile = {} }
    user.waiting = levels.given_to("validated") and queue:add(holder)
    index(holder, user)
    records:set(holder.id, user)
  end
  return records:get(holder.id)
end

---Lets in, with no word from the sysop, someone who needs none.
---@param player Player
local function admit(player)
  local user = users.record(player)
  if not (user and user.waiting) then return end
  user.level = levels.given_to("validated") or user.level
  end_wait(user)
end

mud.migrate("lib/users: accounts from before there were levels", "mud/player", admit)

signal.on("door_terms", function(player)
  return { level = access.level(player), minutes = access.minutes_left(player) }
end)

signal.on("access_level", function(player)
  if player.guest then return levels.given_to("guests") end
  local user = records:get(users.holder(player).id)
  local level = user and user.level or levels.given_to("new")
  return player.role == "player" and level or math.max(level, access.ROLE_LEVELS[player.role])
end)

---@return integer
function users.count() return records:count() end

---Returns some users in order of name, and where to go on if there are more.
---@param options { start: string?, after: string?, limit: integer }
---@return Player[]
---@return string? after
function users.page(options)
  local start = handles.key((options.start or ""):sub(1, 200))
  local items, found = names:page({ prefix = start, after = options.after, limit = options.limit + 1 }), {}
  for i = 1, math.min(#items, options.limit) do
    found[i] = items[i].value
  end
  return found, items[options.limit + 1] and items[options.limit].key
end

---Returns how many wait to be validated.
---@return integer
function users.waiting()
  for _, admin in ipairs(mud.players("admin")) do
    admit(admin)
  end
  return queue:count()
end

---Returns the user who has waited longest, past a place in the queue, and their own place.
---@param after integer?
---@return Player?
---@return integer? place
function users.next_waiting(after)
  local item = users.waiting() > 0 and queue:page({ after = after, limit = 1 })[1]
  if not item then return nil end
  return item.value, item.key
end

---Returns a sentence unless an admin may change a player's record. Ask again after any question.
---@param admin Player
---@param player Player
---@return string?
function users.refusal(admin, player)
  if admin.role ~= "admin" then return T("Only an admin can change a user.") end
  if not mud.get(player.id) or player.guest then return T("There is no account of that name.") end
  return nil
end

---@param number any
---@param most integer
---@return string?
local function range_refusal(number, most)
  if type(number) == "number" and number >= 0 and number <= most and number % 1 == 0 then return nil end
  return T("Give a whole number from 0 to $most.", most)
end

---Gives a user a level, which ends their wait. Like the next two, it is audited, or returns why not.
---@param admin Player
---@param player Player
---@param level integer
---@return string? refusal
function users.set_level(admin, player, level)
  local refusal = users.refusal(admin, player) or range_refusal(level, levels.HIGHEST)
  if refusal then return refusal end
  local user = users.record(player)
  signal.emit("audit", admin, T("changed the access level of $name from $old to $new.", player.name, user.level, level))
  if level ~= user.level then player:send(T("Your access level is now $level.", level)) end
  if level < user.level then mud.files.revoke(player) end
  user.level = level
  end_wait(user)
  return nil
end

---@param admin Player
---@param player Player
---@param minutes integer? a day; nil for those of their level
---@return string? refusal
function users.set_minutes(admin, player, minutes)
  local refusal = users.refusal(admin, player) or minutes and range_refusal(minutes, MOST_MINUTES)
  if refusal then return refusal end
  users.record(player).minutes = minutes
  signal.emit("audit", admin, minutes and T("set the minutes a day of $name to $minutes.", player.name, minutes)
    or T("set the minutes a day of $name to those of their level.", player.name))
  return nil
end

---@param admin Player
---@param player Player
---@param notes string?
---@return string? refusal
function users.set_notes(admin, player, notes)
  local refusal = users.refusal(admin, player)
    or notes and #notes > NOTES_BYTES and T("Please keep it to $most bytes.", NOTES_BYTES)
  if refusal then return refusal end
  users.record(player).notes = notes
  signal.emit("audit", admin, T("changed the notes on $name.", player.name))
  return nil
end

signal.on("joining", function(player)
  local user = users.record(player)
  if not user then return end
  user.calls, user.previous_call, user.last_call = user.calls + 1, user.last_call, os.time()
  user.first_call = user.first_call or user.last_call
  if player.role == "admin" then
    local count = users.waiting()
    if count > 0 then
      player:send(N("$n new user waits to be validated.", "$n new users wait to be validated.", count))
    end
  elseif user.waiting and user.calls == 1 then
    mud.send(mud.players("admin"), T("{bright_yellow}New user:{/} $name waits to be validated.", player.name))
  end
end)

mud.on("player_renamed", function(player)
  local user = records:get(player.id)
  if user then index(player, user) end
end)

mud.on("player_deleted", function(player)
  local user = records:get(player.id)
  if not user then return end
  end_wait(user)
  names:set(user.key, nil)
  records:set(player.id, nil)
end)

return users
