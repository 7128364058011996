-- Who the sysop is: of the admins, the one who has been so longest. Mail to "sysop" goes there.
local signal = require("lib.util.signal")

local sysop = {}

-- No script may list the accounts, so admins are noted as they are seen.
local store = mud.store("lib/users/sysops")

---Returns the admins who have been seen, in the order of that.
---@return Player[]
local function admins()
  local found, listed = {}, {}
  local function add(player)
    if player and player.role == "admin" and not listed[player] then
      found[#found + 1], listed[player] = player, true
    end
  end
  for _, id in ipairs(store:get("ids") or {}) do
    add(mud.get(id))
  end
  for _, player in ipairs(mud.players("admin")) do
    add(player)
  end
  return found
end

---@param player Player
local function note(player)
  if player.role ~= "admin" then return end
  local ids = {}
  for i, admin in ipairs(admins()) do
    ids[i] = admin.id
  end
  if table.concat(ids, " ") ~= table.concat(store:get("ids") or {}, " ") then store:set("ids", ids) end
end

mud.on("join", note)
mud.on("part", note)
signal.on("audit", note) -- which follows @claim and @grant

---@return Player?
function sysop.find() return admins()[1] end

signal.on("addressee", function(name) return mud.lower(name) == "sysop" and sysop.find() end)

return sysop
