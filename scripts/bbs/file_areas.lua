-- To fill one from your disk: mudd files add general FOLDER
-- With read = 20, or upload = 20, that takes an access level.
local files = require("lib.bbs.files")

files.area("general", { title = "Whatever washes up", order = 1 })
files.area("keeper", { title = "From the keeper's shelf", order = 2, upload = "admin" })
