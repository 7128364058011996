-- A game with its own ideas about words and fields that the library also uses.
mud.game({ start = "hall" })
mud.room("hall", { name = "Hall", exits = { east = "hall" }, level = "ground", count = 0 })
mud.extend("mud/player", { prompt = function(player) return "(" .. (player.level or "new") .. ") > " end })

mud.command("give <n>", function(player, args)
  player.gold = (player.gold or 100) + (tonumber(args.n) or 0)
  player:send("Given " .. args.n .. ", purse " .. player.gold)
end)
mud.command("count", function(player)
  player.count = (player.count or 0) + 1
  player:send("Count " .. player.count)
end)
mud.command("bleed", function(player)
  player.hp = (player.hp or 100) - 10
  player:send("Blood " .. player.hp)
end)
mud.command("promote", function(player) player.level = player.level or "novice" end)
for _, word in ipairs({ "shout", "buy", "put", "tell", "look", "kill", "chat", "wave", "post", "board" }) do
  mud.command(word .. " <text>", function(player, args) player:send("Own " .. word .. ": " .. args.text) end)
end
