-- Saying, emoting, telling and shouting.
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local thing = mud.extend("mud/thing")

---Speaks to the room. It works for creatures as for players.
---@param words string
function thing:say(words)
  self:send('You say, "' .. words .. '"')
  local room = self.location
  if not room then return end
  local line = (self.is_player and self.name or text.capital(self.name)) .. ' says, "' .. words .. '"'
  room:echo(line, self)
  local listeners = room:gmcp_players()
  if listeners then signal.emit("spoken", "say", self, line, listeners) end
  -- Only players set off on_say, so that two creatures cannot answer each other for ever.
  if self.is_player then room:notify("on_say", self, words) end
end

mud.command("say <text>", function(player, args) player:say(args.text) end)

mud.command("emote <text>", function(player, args)
  local line = player.name .. (args.text:find("^'s ") and "" or " ") .. args.text
  if player.location then player.location:echo(line) else player:send(line) end
end)

local PREFIXES = { ["'"] = "say ", ['"'] = "say ", [":"] = "emote " }

mud.command("<line>", function(player, args)
  local command = PREFIXES[args.line:sub(1, 1)]
  return command ~= nil and player:perform(command .. args.line:sub(2))
end)

mud.command("tell <who> <text>", function(player, args)
  local other, reason = find.online(args.who)
  if not other then return player:send(reason) end
  local line = player.name .. ' tells you, "' .. args.text .. '"'
  player:send("You tell " .. other.name .. ', "' .. args.text .. '"')
  other:send(line)
  signal.emit("spoken", "tell", player, line, { other })
end)

mud.command("shout <text>", function(player, args)
  local line = player.name .. ' shouts, "' .. args.text .. '"'
  mud.broadcast(line)
  local listeners = mud.gmcp_players()
  if listeners then signal.emit("spoken", "shout", player, line, listeners) end
end)

pages.add("Talking", "say", "say <text> (or 'text): speak to everyone in the room.")
pages.add("Talking", "emote", 'emote <text> (or :text): act something out. "emote waves." shows "Alice waves."')
pages.add("Talking", "tell", "tell <player> <text>: speak privately to someone who is online, wherever they are.")
pages.add("Talking", "shout", "shout <text>: speak to everyone in the game.")
