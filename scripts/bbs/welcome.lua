-- What a caller sees first.
local art = require("lib.bbs.art")
local signal = require("lib.util.signal")

local HOW = [[
Type a name to log in or sign up, or "guest" to look around.
For a screen reader, type "screenreader".]]

signal.on("greeting", function(session)
  session:send("This is " .. mud.game().name .. ", a bulletin board.\n" .. HOW)
  return true
end)

-- The greeting leaves before the client has said what it can show. The picture
-- waits for that, or it would be grey for everyone and garbage on a DOS terminal.
mud.on("terminal", function(session)
  if session.player or session.welcomed or session.terminal.color == "none" then return end
  session.welcomed = true
  if session.terminal.screen_reader then return end
  art.show(session, "art/welcome.ans")
  session:send(HOW)
end)
