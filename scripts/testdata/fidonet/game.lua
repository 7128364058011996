require("lib.bbs.fidonet")

mud.game({
  name = "Gull Rock",
  netmail_sysop = "Keeper",
  guest_posts = true,
  guest_mail = true,
  mail_quota = 4,
  boards = { net = { echo = "Test_Echo" }, short = { echo = "SHORT", keep = 1 }, home = {} },
})

mud.on("ftn", function(arrival)
  if arrival.subject == "Break" then error("broken listener") end
end)
