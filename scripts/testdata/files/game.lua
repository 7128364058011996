local files = require("lib.bbs.files")

mud.game({ name = "Files", start = "hall", upload_quota = 13000 })
mud.room("hall", { name = "Hall" })

files.area("games", { title = "Things to play" })
files.area("open", { trusted = "player", file_bytes = 20 })
files.area("staff", { read = "builder" })
files.area("club", { read = 20, upload = 0, trusted = 50, moderate = 60 })

require("lib.util.signal").on("access_level", function(player) return player.level end)
mud.command("level <number>", function(player, args) player.level = tonumber(args.number) end)
mud.command("become <name>", function(player, args)
  mud.switch_character(player, mud.add_character(player, args.name))
end)
