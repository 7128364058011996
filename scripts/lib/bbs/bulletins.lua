-- Which files a caller has not read since they last changed.
local users = require("lib.bbs.users")

local bulletins = {}

---By path: { text, version }.
local known = mud.store("lib/bulletins")

---@param path string
---@return integer
local function version_of(path)
  local last, text = known:get(path), mud.file(path)
  if last and last.text == text then return last.version end
  known:set(path, { text = text, version = last and last.version + 1 or 1 })
  return known:get(path).version
end

---A guest's last as long as the call.
---@param player Player
---@return table<string, integer> versions by path
local function read_by(player)
  local keeper = users.record(player) or player.session
  if not keeper.bulletins_read then keeper.bulletins_read = {} end
  return keeper.bulletins_read
end

---@param player Player
---@param path string
---@return boolean
function bulletins.is_new(player, path) return read_by(player)[path] ~= version_of(path) end

---@param player Player
---@param path string
function bulletins.mark_read(player, path) read_by(player)[path] = version_of(path) end

return bulletins
