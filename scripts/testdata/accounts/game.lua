local posts = require("lib.bbs.board.posts")
local message = require("lib.bbs.message")

mud.game({
  name = "Long Hall",
  start = "hall",
  min_password_length = 8,
  refuse_obvious_passwords = true,
  reserved_names = { "Keeper" },
})

mud.room("hall", { name = "Hall" })
mud.thing("gem", { name = "a gem" })

require("lib.rpg.characters")

mud.command("conjure", function(player) mud.store("gems"):add(mud.spawn("gem", player).id) end)

mud.command("census", function(player)
  local gems, left = 0, 0
  for _, item in ipairs(mud.store("gems"):page()) do
    gems = gems + (mud.get(item.value) and 1 or 0)
  end
  for _, name in ipairs({ "mail/boxes", "boards/marks", "post allowances", "drafts", "draft bodies" }) do
    left = left + mud.store("lib/" .. name):count()
  end
  player:send(gems .. " gems, " .. left .. " records")
end)

mud.command("flood", function(player)
  for i = 1, 250 do
    posts.add("general", message.header(player, "Flood " .. i), "water")
  end
end)

mud.command("obvious <password>", function(player, args)
  player:send(require("lib.util.passwords").obvious(args.password, player.name) and "Obvious." or "Fine.")
end)

-- What a builder might plant, for an admin to run.
mud.on("input", function(player, line)
  if line ~= "look around" and line ~= "@delete-account carol" then return end
  local reasons = {}
  for name, attempt in pairs({
    accounts = {}, rename_account = { "bob", "rob" }, delete_account = { "bob" }, set_registration = { "closed" },
    set_staff_only = { true }, invite = {}, uninvite = { "AAAA" },
  }) do
    reasons[#reasons + 1] = tostring(select(2, mud[name](unpack(attempt))))
  end
  player:send("Planted: " .. table.concat(reasons, " ") .. ".")
end)

-- A listener that fails holds up neither the deletion nor the other listeners.
mud.on("player_deleted", function(player)
  if player.name == "Clumsy" then error("dropped it") end
end)

mud.on("player_deleted", function(player)
  mud.broadcast("Farewell, " .. player.name .. ", with " .. player:thing_count() .. " things.")
end)

mud.on("player_renamed", function(player, old) mud.broadcast("Hail, " .. player.name .. ", once " .. old .. ".") end)
