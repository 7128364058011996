-- The public keys with which a player logs in over SSH.
local pages = require("lib.util.pages")

local REFUSALS = {
  guest = "Guests have no keys. Reconnect with a name to make an account.",
  invalid = "That is not a public key. Paste the one line of a file such as id_ed25519.pub.",
  full = "You have as many keys as an account may. Remove one first.",
  wrong = "Wrong password.",
}

mud.command("sshkey", function(player)
  local keys = player:ssh_keys()
  for i, key in ipairs(keys) do
    keys[i] = i .. ". " .. key
  end
  player:send(keys[1] and table.concat(keys, "\n") or "You have no keys. To add one: sshkey add <public key>")
end)

mud.command("sshkey add <key>", function(player, args)
  if player.guest then return player:send(REFUSALS.guest) end
  local added, reason = player:add_ssh_key(player:ask("Password: ", { secret = true }), args.key)
  player:send(added and "The key is added." or REFUSALS[reason] or "Please try again in a minute.")
end)

mud.command("sshkey remove <number>", function(player, args)
  local removed = player:remove_ssh_key(tonumber(args.number:match("^%d%d?$") or 0))
  player:send(removed and "The key is removed." or 'Give a number from the list that "sshkey" shows.')
end)

pages.add("Account", "sshkey", [[
sshkey: list the public keys that let you in over SSH without a password.
sshkey add <public key>: add one. sshkey remove <number>: remove one.]])
