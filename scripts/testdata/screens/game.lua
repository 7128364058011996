local editor = require("lib.util.editor")
local menu = require("lib.util.menu")

mud.game({ name = "Screens", start = "hall", full_screen_editor = true })
mud.room("hall", { name = "Hall", desc = "A hall.", exits = { down = "keep/cell" } })
mud.room("keep/cell", { name = "Cell", desc = "A cell.", exits = { up = "hall" } })

local function bracketed(list)
  return "<" .. table.concat(list, "><") .. ">"
end

mud.command("draw", function(player)
  local key = mud.screen(player, {
    backdrop = mud.fmt("{red}..........{/}\n漢字漢字\n.........."),
    "One",
    { "X\nY", at = { 2, 2 } },
    { 42, at = { 5, 3 } },
    cursor = { 2, 3 },
  })
  player:send("Got " .. key .. ".")
end)

mud.command("mural", function(player)
  local art = mud.art(("a"):rep(80) .. ("b"):rep(80) .. "c", player.terminal)
  mud.screen(player, { backdrop = art.text, { "X", at = { 2, 2 } } })
end)

local MISTAKES = {
  option = { curser = { 1, 1 } }, cursor = { cursor = { 0, 1 } }, piece = { true }, place = { { "x" } },
}
mud.command("botch <what>", function(player, args) mud.screen(player, MISTAKES[args.what]) end)

mud.command("wrap <text>", function(player, args) player:send(bracketed(mud.wrap(args.text, 10))) end)
mud.command("spell <text>", function(player, args) player:send(bracketed(mud.letters(args.text))) end)

local function lift(player, items)
  items.prompt, items.lightbar = "Lift", true
  items[1] = { key = "b", label = "Bell", run = function() player:send("Ding.") end }
  items[2] = { key = "r", label = "Roof", off = true }
  items[3] = { key = "c", label = "Cellar", run = function() player:send("Down you go.") end }
  items[4] = { key = "q", label = "Step out" }
  repeat until menu.choose(player, items) == "q"
  player:send("You step out.")
end

mud.command("lift", function(player) lift(player, {}) end)
mud.command("gilded", function(player)
  lift(player, { backdrop = (("#"):rep(30) .. "\n"):rep(6), at = { 2, 5 } })
end)

local function write(player, options)
  local text = editor.edit(player, options)
  player:send(text and ("Wrote %d bytes: <%s>"):format(#text, text:sub(-200):gsub("\n", "|")) or "Gave up.")
end

mud.command("write", function(player) write(player, { title = "a note" }) end)
mud.command("brief", function(player) write(player, { title = "a brief", limit = 12 }) end)
mud.command("code", function(player) write(player, { code = true, text = ("x"):rep(100) .. "END\n\tnext" }) end)
mud.command("tome", function(player)
  write(player, { title = "a tome", text = (("word "):rep(24) .. "end\n"):rep(2000) })
end)
mud.command("slab", function(player) write(player, { title = "a slab", text = ("wörd "):rep(42000) }) end)
mud.command("reams", function(player) write(player, { title = "reams", text = ("line\n"):rep(19999) }) end)
