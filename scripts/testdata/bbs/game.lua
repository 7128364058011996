local art = require("lib.bbs.art")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local posts = require("lib.bbs.board.posts")

mud.game({
  start = "hall",
  message_bytes = 100,
  mail_quota = 4,
  boards = {
    general = { title = "General" },
    news = { post = "admin", reply = "player" },
    staff = { read = "builder", moderate = "builder" },
    wall = { post = "guest", keep = 2 },
    mistaken = { raed = "admin" },
  },
})

mud.room("hall", { name = "Hall" })
mud.thing("sign", { name = "a sign", desc = "It says: wet paint." })
mud.spawn("sign", "hall")

mud.command("fill <count>", function(player, args)
  for i = 1, tonumber(args.count) do
    local post = message.header(player, "Topic " .. i .. ".")
    post.thread = i % 2 == 0 and 1 or nil
    posts.add("general", post, i % 2 == 0 and "even" or "odd")
  end
end)

---@param count string
---@param separator string
---@return string
local function counting(count, separator)
  local parts = {}
  for i = 1, tonumber(count) do
    parts[i] = "é" .. i .. "."
  end
  return table.concat(parts, separator)
end

mud.command("lines <count>", function(player, args) pager.show(player, counting(args.count, "\n")) end)
mud.command("words <count>", function(player, args) pager.show(player, counting(args.count, " ")) end)
mud.command("keyed <count>", function(player, args)
  player:send(pager.wait(player, counting(args.count, "\n")) and "Finished." or "Stopped.")
end)
mud.command("art <name>", function(player, args) art.show(player, "art/" .. args.name .. ".ans") end)
