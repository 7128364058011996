-- Becoming the first admin, and giving out roles. The engine checks both.
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")

local REFUSALS = {
  claimed = "This game already has an admin.",
  guest = "A guest cannot be admin. Reconnect with a name to make an account.",
  wrong = "That is not the code. The server prints it when it starts.",
  denied = "Only an admin can do that, by typing it out: @grant <name> <role>",
  unknown = "There is no account of that name.",
  invalid = "A role is player, builder or admin.",
  last = "That is the only admin. Make another first.",
}

mud.command("@claim <code>", function(player, args)
  local claimed, reason = mud.claim(player, args.code)
  if claimed then signal.emit("audit", player, "claimed the game") end
  player:send(claimed and 'You are now the admin. "help" lists your new commands.' or REFUSALS[reason])
end)

mud.command("@grant <name> <role>", function(player, args)
  local granted, reason = mud.grant(args.name, args.role)
  if not granted then return player:send(REFUSALS[reason]) end
  local other = mud.player(args.name)
  signal.emit("audit", player, "made " .. other.name .. "'s role " .. other.role)
  player:send(other.name .. "'s role is now " .. other.role .. ".")
  if other ~= player then other:send("Your role is now " .. other.role .. ".") end
end, { role = "admin" })

pages.add("Building", "@grant", [[
@grant <name> <role>: make an account a player, builder or admin.
The first admin is made by @claim, with the code that the server prints.]], { "@claim" }, "admin")
