local effects = require("lib.rpg.effects")
local signal = require("lib.util.signal")

mud.game({
  name = mud.fmt("{red}Outpost{/}"),
  start = "hall",
  guests_use_channels = true,
  channels = { chat = {}, newbie = {}, staff = { role = "builder" }, secret = { role = "admin" } },
  discord_channels = { chat = "lobby", staff = "backroom", secret = "lobby" },
  discord_reports = "backroom",
  discord_bridge = "bridge",
})

local hall = mud.room("hall", { name = "Hall" })

function hall:ring() mud.webhook("news", { rang = self }) end

effects.define("unseen", { invisible = true })

mud.command("fade", function(player) effects.add(player, "unseen") end)
mud.command("bell", function(player) player.location:after(5, "ring") end)
mud.command("botch", function()
  mud.webhook("news", { never = true })
  error("botched")
end)
mud.command("flood <count>", function(player, args)
  local posted, reason
  for i = 1, tonumber(args.count) do
    posted, reason = mud.webhook("lobby", { n = i })
  end
  player:send(("%s %s %d"):format(tostring(posted), tostring(reason), mud.webhook_backlog("lobby")))
end)
mud.command("rant <count>", function(player, args)
  for _ = 1, tonumber(args.count) do player:perform("chat " .. ("é*"):rep(333)) end
end)
mud.command("sneak", function(player)
  player:perform("chat a\226\128\139b\226\128\174c\243\160\129\129d\226\128\141e\nf \216\168\226\128\140\216\167")
end)

signal.on("unlisted", function(player) return player.name == "Dave" end)

mud.on("request", function(name, data, caller)
  if name == "echo" then return { data = data, caller = caller } end
  if name == "fine" then return true end
  if name == "no" then return nil, "not today" end
  if name == "odd" then return "text" end
  if name == "ask" then return mud.players()[1]:ask("Well? ") end
  if name == "botch" then
    mud.send(mud.players(), "Botching.")
    mud.webhook("news", { never = true })
    error("botched")
  end
end)
