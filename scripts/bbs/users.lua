-- Access levels, time limits and what a profile asks. Save this file, and the board follows.
local levels = require("lib.bbs.users.levels")
local profiles = require("lib.bbs.profiles")
require("lib.bbs.time")

-- A level between two of these is like the lower. Without "minutes" there is no limit.
-- To let new users straight in, take out given_to = "validated".
levels.define({ level = 0, name = "Guest", minutes = 30, given_to = "guests" })
levels.define({ level = 10, name = "New user", minutes = 60, given_to = "new" })
levels.define({ level = 20, name = "Member", minutes = 180, given_to = "validated" })
levels.define({ level = 50, name = "Regular" })
levels.define({ level = 100, name = "Staff" })
levels.define({ level = 255, name = "Sysop" })

-- Only its owner and the sysop see a private field. Each is a code too, such as @LOCATION@.
profiles.define({ name = "location", label = "Location", length = 30 })
profiles.define({ name = "computer", label = "Computer", length = 30 })
profiles.define({ name = "about", label = "About", length = 200 })
profiles.define({ name = "real_name", label = "Real name", private = true })
profiles.define({ name = "email", label = "E-mail", length = 80, private = true })
profiles.define({ name = "note", label = "Note to the sysop", length = 200, private = true })
