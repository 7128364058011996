-- The public keys with which a player logs in over SSH.
local language = require("lib.util.language")
local pages = require("lib.util.pages")

local T = language.text

local REFUSALS = {
  guest = T("Guests have no keys. Reconnect with a name to make an account."),
  invalid = T("That is not a public key. Paste the one line of a file such as id_ed25519.pub."),
  full = T("You have as many keys as an account may. Remove one first."),
  unknown = T('Give a number from the list that "sshkey" shows.'),
  wrong = T("Wrong password."),
}
local SECRET, LATER = { secret = true }, T("Please try again in a minute.")

mud.command("sshkey", function(player)
  local keys = player:ssh_keys()
  for i, key in ipairs(keys) do
    keys[i] = i .. ". " .. key
  end
  player:send(keys[1] and table.concat(keys, "\n") or T("You have no keys. To add one: sshkey add <public key>"))
end)

mud.command("sshkey add <key>", function(player, args)
  if player.guest then return player:send(REFUSALS.guest) end
  local added, reason = player:add_ssh_key(player:ask(T("Password: "), SECRET), args.key)
  player:send(added and T("The key is added.") or REFUSALS[reason] or LATER)
end)

mud.command("sshkey remove <number>", function(player, args)
  local number = tonumber(args.number:match("^%d%d?$") or 0)
  if not player:ssh_keys()[number] then return player:send(REFUSALS.unknown) end
  local removed, reason = player:remove_ssh_key(player:ask(T("Password: "), SECRET), number)
  player:send(removed and T("The key is removed.") or REFUSALS[reason] or LATER)
end)

pages.add("Account", "sshkey", T([[
sshkey: list the public keys that let you in over SSH without a password.
sshkey add <public key>: add one. sshkey remove <number>: remove one. Both ask for your password.]]))
