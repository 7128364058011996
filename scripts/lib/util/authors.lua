-- What to call whoever wrote something, now that they may have been renamed or deleted. Nothing that they wrote
-- has to change, however much there is.
local language = require("lib.util.language")

local T = language.text

local authors = {}

---By the id of each player who has been renamed or deleted: { name, deleted }. Only a rename gives a name.
local changes = mud.store("lib/authors")

---Returns how a deleted player is shown, which no other player's name can be.
---@param name string
---@return string
function authors.deleted(name)
  return T("$name (deleted)", name)
end

---@param id string? a player's
---@param name string what they were called when they wrote
---@return string
function authors.name(id, name)
  local change = id and changes:get(id)
  if not change then return name end
  name = change.name or name
  return change.deleted and authors.deleted(name) or name
end

mud.on("player_renamed", function(player) changes:set(player.id, { name = player.name }) end)

mud.on("player_deleted", function(player)
  local earlier = changes:get(player.id)
  changes:set(player.id, { name = earlier and earlier.name, deleted = true })
end)

return authors
