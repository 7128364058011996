local files = require("lib.bbs.files")

mud.game({ name = "Files", start = "hall", upload_quota = 13000 })
mud.room("hall", { name = "Hall" })

files.area("games", { title = "Things to play" })
files.area("open", { trusted = "player", file_bytes = 20 })
files.area("staff", { read = "builder" })
