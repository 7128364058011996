-- Echomail on boards, and netmail in mailboxes. It is off until a game requires it.
local echomail = require("lib.bbs.fidonet.echomail")
local language = require("lib.util.language")
local netmail = require("lib.bbs.fidonet.netmail")
local pages = require("lib.util.pages")
local remote = require("lib.bbs.remote")

local T = language.text

-- With an older copy of either file, messages would silently stay on this board.
if not require("lib.bbs.board").add or not require("lib.bbs.mailbox").receive then
  error("lib.bbs.fidonet needs newer copies of lib/bbs/board/init.lua and lib/bbs/mailbox.lua than the game has", 0)
end

remote.boards, remote.mail = echomail, netmail

mud.on("ftn", function(arrival)
  if #arrival.text > mud.game().message_bytes then return nil, "its text is over the game's message_bytes" end
  return (arrival.echo and echomail or netmail).receive(arrival)
end)

pages.add("Talking", "netmail", T([[
mail Full Name@21:1/100 <subject>: write to someone on another BBS, by its address.
Netmail is not secret: the sysops on its way can read it.
A board with an echo is shared with other BBSes, and a post there cannot be called back.
A name with an @ is someone on another BBS.]]), { "echomail", "fidonet" })
