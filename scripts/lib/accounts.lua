-- Listing, renaming and deleting accounts. The engine checks who asks.
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")

local T = language.text

local ADMIN = { role = "admin" }
local REFUSALS = {
  denied = T("Only an admin can do that, by typing the command out in full."),
  unknown = T("There is no account of that name."),
  invalid = T("That cannot be a name."),
  taken = T("That name is taken. Please choose another."),
  banned = T("That name is banned. @unban it first."),
  character = T("That is one character of an account. To delete them all, give the account's name."),
  last = T("That is the only admin. Make another first."),
  wrong = T("Wrong password."),
  throttled = T("There have been too many wrong passwords. Please try again in a minute."),
  busy = T("The server is busy with other logins. Please try again in a moment."),
}

mud.game({ deleted_message = T("Your account has been deleted.") })

---@param time number?
---@return string
local function when(time)
  return time and os.date("%Y-%m-%d %H:%M", time) or "?"
end

---@param account AccountEntry
---@return string
local function describe(account)
  local line = T("$name ($role): made $made, last login $time from $address", account.name,
    language.word("role", account.role), when(account.made), when(account.last_login), account.address or "?")
  if not account.characters[2] then return line end
  return line .. "\n  " .. T("also plays $names", table.concat(account.characters, ", ", 2))
end

---@param admin Player
---@param args Args
local function list(admin, args)
  local found, more = mud.accounts(args.filter, args.name)
  if not found then return admin:send(REFUSALS[more]) end
  local lines = {}
  for i, account in ipairs(found) do
    lines[i] = describe(account)
  end
  if more then
    lines[#lines + 1] = T("To look further: $command",
      "@accounts " .. (args.filter and args.filter .. " " or "") .. "after " .. more) -- not translated
  end
  admin:send(lines[1] and table.concat(lines, "\n") or T("No such account was found."))
end

for _, pattern in ipairs({ "", " after <name>", " <filter> after <name>", " <filter>" }) do
  mud.command("@accounts" .. pattern, list, ADMIN)
end

mud.command("@rename-account <old> <new>", function(admin, args)
  local longer, rest = handles.longest(args.old .. " " .. args.new)
  if longer and rest ~= "" then
    return admin:send(T("Give the old name as one word: @rename-account $old $new", handles.word(longer.name), rest))
  end
  local old = mud.account(args.old)
  local name, reason = mud.rename_account(args.old, args.new)
  if not name then return admin:send(REFUSALS[reason]) end
  signal.emit("audit", admin, T("renamed $old to $new.", old, name))
  admin:send(T("$old is now $new, and logs in by that name with the same password.", old, name))
end, ADMIN)

mud.on("player_renamed", function(player, old)
  signal.emit("audit", player, T("was called $old until now.", old))
  player:send(T("Your name is now $name. Log in by it from now on.", player.name))
  player:gmcp("Char.Name", { name = player.name, fullname = player.name })
end)

---@param player Player
---@return string
local function names_of(player)
  local names = {}
  for i, character in ipairs(mud.characters(player)) do
    names[i] = character.name
  end
  return table.concat(names, ", ")
end

---@param player Player
---@return string
local function consequences(player)
  return T("These go for good: the account, its mail and drafts, and its characters with all that they own: $names.\n"
    .. "These stay, marked as by someone deleted: posts, letters that were sent, and lines on channels.\n"
    .. "Any ban, the admins' records and the server's backups stay too.", names_of(player))
end

---@param admin Player
---@param args Args
local function delete(admin, args)
  local player = mud.player(args.name)
  local names = player and names_of(player)
  local deleted, reason = mud.delete_account(args.name)
  if reason == "unconfirmed" then
    return admin:send(consequences(player) .. "\n" .. T("To do it, type: @delete-account $name yes", args.name))
  end
  if not deleted then return admin:send(REFUSALS[reason]) end
  signal.emit("audit", admin, T("deleted the account of $names.", names or args.name))
  admin:send(T("The account of $names is deleted.", names or args.name))
end

mud.command("@delete-account <name> yes", delete, ADMIN)
mud.command("@delete-account <name>", delete, ADMIN)

---Returns why a player may not delete their account just now, or nil.
---@param player Player
---@return string?
local function own_refusal(player)
  if player.guest then return T("Guests have no account. Reconnect with a name to make one.") end
  if mud.game().players_delete_accounts == false then return T("In this game only an admin can delete an account.") end
  if signal.ask("silenced", player) then return T("You cannot delete your account while you are muted.") end
  return signal.ask("detained", player)
end

spare.command("delete-account", function(player, rest)
  if not player.session then return false end
  local refusal = rest ~= "" and T("That command deletes your own account, and takes no name.") or own_refusal(player)
  if refusal then return player:send(refusal) end
  player:send(consequences(player) .. "\n" .. T("To delete it, give your password. To keep it, just press Enter."))
  local password = player:ask(T("Password: "), { secret = true })
  if password == "" then return player:send(T("Nothing was deleted.")) end
  refusal = own_refusal(player) -- others have played meanwhile
  if refusal then return player:send(refusal) end
  local names = names_of(player)
  local deleted, reason = mud.delete_own_account(player, password)
  if not deleted then return player:send(REFUSALS[reason] .. "\n" .. T("Nothing was deleted.")) end
  signal.emit("audit", player, T("deleted the account of $names.", names))
end)

-- "help password" leads here.
pages.add("Account", "delete-account",
  T("delete-account: delete your account for good. It says what goes, and then asks for your password."),
  nil, nil, function() return false end)
pages.add("Operating", "@accounts", T([[
@accounts: list the accounts, with when each was made and last logged in.
@accounts <filter>: only those with that role, address or network, or whose name starts so.
@rename-account <old> <new>: rename an account, or one of its characters.
@delete-account <name>: see what deleting an account would do, and how to go on.]]),
  { "@rename-account", "@delete-account" }, "admin")
