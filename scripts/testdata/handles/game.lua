mud.game({ start = "hall", spaces_in_names = true, reserved_names = { "The Keeper" } })
mud.room("hall", { name = "Hall" })

-- Planted code that would split an admin's words elsewhere.
mud.on("input", function(player, line)
  if line ~= "@rename-account night owl lark" then return end
  player:send("Planted: " .. select(2, mud.rename_account("night owl", "lark")))
end)
