-- The public keys with which a player logs in over SSH.
local pages = require("lib.util.pages")

local REFUSALS = {
  guest = "Guests have no keys. Reconnect with a name to make an account.",
  invalid = "That is not a public key. Paste the one line of a file such as id_ed25519.pub.",
  full = "You have as many keys as an account may. Remove one first.",
  unknown = 'Give a number from the list that "sshkey" shows.',
  wrong = "Wrong password.",
}
local SECRET, LATER = { secret = true }, "Please try again in a minute."

mud.command("sshkey", function(player)
  local keys = player:ssh_keys()
  for i, key in ipairs(keys) do
    keys[i] = i .. ". " .. key
  end
  player:send(keys[1] and table.concat(keys, "\n") or "You have no keys. To add one: sshkey add <public key>")
end)

mud.command("sshkey add <key>", function(player, args)
  if player.guest then return player:send(REFUSALS.guest) end
  local added, reason = player:add_ssh_key(player:ask("Password: ", SECRET), args.key)
  player:send(added and "The key is added." or REFUSALS[reason] or LATER)
end)

mud.command("sshkey remove <number>", function(player, args)
  local number = tonumber(args.number:match("^%d%d?$") or 0)
  if not player:ssh_keys()[number] then return player:send(REFUSALS.unknown) end
  local removed, reason = player:remove_ssh_key(player:ask("Password: ", SECRET), number)
  player:send(removed and "The key is removed." or REFUSALS[reason] or LATER)
end)

pages.add("Account", "sshkey", [[
sshkey: list the public keys that let you in over SSH without a password.
sshkey add <public key>: add one. sshkey remove <number>: remove one. Both ask for your password.]])
