-- To fill one from your disk: mudd files add general FOLDER
local files = require("lib.bbs.files")

files.area("general", { title = "Whatever washes up", order = 1 })
files.area("keeper", { title = "From the keeper's shelf", order = 2, upload = "admin" })
