-- Spare commands, which are tried only when nothing of the game's has taken a line. So they
-- never hide a game's verb, exit or listener, nor a player's alias.
local vocabulary = require("lib.util.vocabulary")
local spare = {}

---@type table<string, fun(player: Player, rest: string): false?>
spare.commands = {}

---@param word string
---@param handler fun(player: Player, rest: string): false? rest may be empty
function spare.command(word, handler)
  vocabulary.mark(word)
  spare.commands[word] = handler
end

return spare
