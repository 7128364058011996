-- Becoming the first admin, and giving out roles. The engine checks both.
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")

local T = language.text

local REFUSALS = {
  claimed = T("This game already has an admin."),
  guest = T("A guest cannot be admin. Reconnect with a name to make an account."),
  wrong = T("That is not the code. The server prints it when it starts."),
  denied = T("Only an admin can do that, by typing it out: @grant <name> <role>"),
  unknown = T("There is no account of that name."),
  invalid = T("A role is player, writer, builder or admin."),
  caller = T("A caller from another board can only be a player."),
  last = T("That is the only admin. Make another first."),
}

mud.command("@claim <code>", function(player, args)
  local claimed, reason = mud.claim(player, args.code)
  if claimed then signal.emit("audit", player, T("claimed the game")) end
  player:send(claimed and T('You are now the admin. "help" lists your new commands.') or REFUSALS[reason])
end)

mud.command("@grant <name> <role>", function(player, args)
  local name, given = handles.before_last(args.name, args.role)
  local granted, reason = mud.grant(name, given)
  if not granted then return player:send(REFUSALS[reason]) end
  local other = mud.player(name)
  local role = language.word("role", mud.role(other))
  signal.emit("audit", player, T("made $whose(player) role $role", other, role))
  player:send(T("$whose(player) role is now $role.", other, role))
  if other ~= player then other:send(T("Your role is now $role.", role)) end
end, { role = "admin" })

pages.add("Building", "@grant", T([[
@grant <name> <role>: make an account a player, writer, builder or admin.
The first admin is made by @claim, with the code that the server prints.]]), { "@claim" }, "admin")
