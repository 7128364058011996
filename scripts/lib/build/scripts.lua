-- Editing the game's files, and their history.
local building = require("lib.util.building")
local editor = require("lib.util.editor")
local language = require("lib.util.language")

local T = language.text

local UNWRAPPED = { wrap = false }
local LONGEST = 256 * 1024

building.command("@edit", function(player)
  player:send(T("Files: $paths\nTo change or add one: @edit <path>", table.concat(mud.scripts.list(), ", ")))
end)

building.command("@edit <path>", function(player, args)
  local path = args.path:find("%.%a+$") and args.path or args.path .. ".lua"
  local original = mud.file(path)
  if original and #original >= LONGEST then return player:send(T("That file is too long to edit here.")) end
  player:send(T(original and "Editing $path." or "Writing the new file $path.", path))
  local saved = editor.edit(player, {
    title = T("the file $path", path),
    text = original,
    limit = LONGEST,
    code = true,
    save = function(text, on_screen)
      if mud.file(path) ~= original then
        original = mud.file(path)
        if on_screen then return T("Someone changed this file meanwhile. Saving again replaces their text.") end
        return T('Someone changed this file meanwhile. Type "." again to replace their text, which stays in @history.')
      end
      local revision, problem = mud.scripts.write(path, text ~= "" and text .. "\n" or nil)
      if not revision then
        if on_screen then return problem end
        return problem .. "\n" .. T('Nothing was changed. Mend it and type "." again, or ".q" to give up.')
      end
      player:send(T(text == "" and "Removed $path. Revision $number is live."
        or "Saved $path. Revision $number is live.",
        path, revision))
    end,
  })
  if not saved then player:send(T("Nothing was changed.")) end
end)

building.command("@history", function(player)
  local lines = {}
  for i, r in ipairs(mud.scripts.history(20)) do
    lines[i] = ("%d: %s, %s, %s"):format(r.number, os.date("%Y-%m-%d %H:%M", r.time), r.author, r.summary)
    if r.pruned then lines[i] = T("$revision (pruned)", lines[i]) end
  end
  player:send(table.concat(lines, "\n"))
end)

---@param player Player
---@param args { from: string?, to: string? }
local function diff(player, args)
  local from, to = tonumber(args.from or 0), tonumber(args.to or 0)
  if not (from and to) then return player:send(T("Give revision numbers, from @history.")) end
  local text, problem = mud.scripts.diff(from, to)
  player:send(text == "" and T("They are the same.") or text or problem, UNWRAPPED)
end

building.command("@diff", diff)
building.command("@diff <from>", diff)
building.command("@diff <from> <to>", diff)

building.command("@rollback <number>", function(player, args)
  local number = tonumber(args.number)
  if not number then return player:send(T("Give a revision number, from @history.")) end
  local revision, problem = mud.scripts.rollback(number)
  player:send(revision and T("Revision $number is live, with the files of revision $old.", revision, number)
    or problem)
end)

building.command("@export", function(player)
  local folder, problem = mud.scripts.export()
  player:send(folder and T("Exported to $folder in the server's data folder.", folder) or problem)
end)

building.help("@edit", T([[
@edit: list the game's files. @edit <path>: change or add one. It is live on saving.
Saving an empty file removes it.]]))
building.help("@history", T([[
@history: list the revisions of the game's files.
@diff: what the newest changed. @diff 4: what revision 4 changed. @diff 2 4: compare two.
@rollback <number>: make an earlier revision live again, as a new one.
@export: write the files, and what was built in the game, to a new folder on the server.]]),
  { "@diff", "@rollback", "@export" })
