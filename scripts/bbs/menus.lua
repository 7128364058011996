-- The menus and the logon sequence. Save this file, and the board follows; "mudd check" finds mistakes.
--
-- An item has a key, a label, and one of:
--   screen = "mail"           runs screens/mail.lua; "boards.choose" is one part of screens/boards.lua
--   menu = "bulletins"        goes to another menu, and back = true returns from it
--   show = "text/rules.txt"   shows a text file, or an .ans file
--   command = "who"           types a command
-- With needs = 20, or needs = "admin", it is there only for that level or role and above.
-- Labels, text and art may have codes, such as @NAME@ and @LEFT@.
local menus = require("lib.bbs.menus")

-- What each caller goes through, in order. With pause = true, a step waits for a key.
menus.logon({ show = "text/logon.txt" })
menus.logon({ show = "text/new-user.txt", first_call = true })
-- menus.logon({ screen = "profile.fill_in", first_call = true })
-- menus.logon({ screen = "callers.last" })
-- menus.logon({ screen = "oneliners", needs = 20 })

local main = menus.define("main", { title = "Main menu", prompt = "Main", art = "art/main.ans", text = " @NEWS@" })
main({ key = "b", label = "Boards", screen = "boards.choose" })
main({ key = "n", label = "New posts", screen = "boards.read_new" })
main({ key = "m", label = "Mail", screen = "mail" })
main({ key = "f", label = "Files", screen = "files" })
main({ key = "i", label = "Bulletins", menu = "bulletins" })
main({ key = "c", label = "Chat", screen = "chat" })
main({ key = "o", label = "One-liners", screen = "oneliners" })
main({ key = "w", label = "Who is on", screen = "callers.who" })
main({ key = "l", label = "Last callers", screen = "callers.last" })
main({ key = "u", label = "User list", screen = "profile.list", needs = "player" })
main({ key = "d", label = "Doors", screen = "doors" })
main({ key = "p", label = "Page the sysop", screen = "page.call", needs = "player" })
main({ key = "e", label = "Write to the sysop", command = "mail sysop", needs = "player" })
main({ key = "y", label = "Your profile", screen = "profile.own", needs = "player" })
main({ key = "s", label = "Settings", screen = "settings" })
main({ key = "!", label = "Sysop's menu", menu = "sysop" })
main({ key = "@", label = "Command line", screen = "leave.command_line" })
main({ key = "g", label = "Goodbye", screen = "leave.goodbye" })
main({ key = "q", screen = "leave.goodbye" })

-- A bulletin is marked as new until a caller has read it, and again whenever its file changes.
local bulletins = menus.define("bulletins", { title = "Bulletins", bulletins = true, lightbar = true })
bulletins({ key = "1", label = "House rules", show = "text/rules.txt" })
bulletins({ key = "2", label = "About this board", show = "text/about.txt" })
bulletins({ key = "q", label = "Back", back = true })

local sysop = menus.define("sysop", { title = "Sysop's menu", prompt = "Sysop", needs = "admin" })
sysop({ key = "v", label = "Validate (@WAITING@ waiting)", screen = "sysop.validate" })
sysop({ key = "e", label = "Edit a user", screen = "sysop.edit" })
sysop({ key = "u", label = "User list", screen = "sysop.list" })
sysop({ key = "a", label = "Answer a page", screen = "page.answer" })
sysop({ key = "p", label = "Pages: @PAGES@", screen = "page.switch" })
sysop({ key = "r", label = "Reports", command = "@reports" })
sysop({ key = "b", label = "Bans", command = "@bans" })
sysop({ key = "l", label = "Audit log", command = "@audit" })
sysop({ key = "q", label = "Back", back = true })
