-- Which file areas there are, and who may do what in each.
local access = require("lib.bbs.access")
local message = require("lib.bbs.message")

local areas = {}

local RIGHTS = { read = true, upload = true, trusted = true, moderate = true }
local USUAL = {
  title = "", read = "guest", upload = "player", trusted = "builder", moderate = "admin", file_bytes = 0, order = 1e9,
}

mud.game({ upload_quota = 100e6 })

---@type FileArea[], table<string, FileArea>
local ordered, by_name = {}, {}

---@param key string
---@param value any
---@return string?
local function mistake(key, value)
  if USUAL[key] == nil then
    return "it has no setting " .. tostring(key)
      .. "; there are title, order, read, upload, trusted, moderate and file_bytes"
  elseif RIGHTS[key] then
    if not access.is_requirement(value) then return key .. " must be " .. access.REQUIREMENTS end
    if value == "guest" and key ~= "read" then return key .. ' cannot be "guest", as guests can only read' end
  elseif type(value) ~= type(USUAL[key]) or type(value) == "number" and not (value >= 1 and value <= 1e15) then
    return key .. (key == "title" and " must be text" or " must be a number from 1 up")
  end
  return nil
end

---@param name string
---@param settings FileAreaSettings?
function areas.declare(name, settings)
  if type(name) ~= "string" or #name > 40 or not name:find("^[a-z][a-z0-9_-]*$") then
    error("a file area's name is up to 40 of a to z, 0 to 9, - and _, starting with a letter", 2)
  end
  if by_name[name] then error("the file area " .. name .. " is declared twice", 2) end
  local area = setmetatable({ name = name }, { __index = USUAL })
  for key, value in pairs(settings or {}) do
    local problem = mistake(key, value)
    if problem then error("the file area " .. name .. ": " .. problem, 2) end
    area[key] = value
  end
  by_name[name], ordered[#ordered + 1] = area, area
  table.sort(ordered, function(a, b) return a.order < b.order or a.order == b.order and a.name < b.name end)
end

---@param player Player
---@param name string
---@param right "read"|"upload"|"trusted"|"moderate"
---@return boolean
function areas.allow(player, name, right)
  local area = by_name[name]
  if not (area and access.allows(player, area.read)) then return false end
  return right == "read" or not player.guest and access.allows(player, area[right])
end

---@param name string
---@return FileArea
function areas.get(name) return by_name[name] end

---Returns the names of the areas in which a player has a right, in order.
---@param player Player
---@param right "read"|"upload"|"moderate"
---@return string[]
function areas.where(player, right)
  local names = {}
  for _, area in ipairs(ordered) do
    if areas.allow(player, area.name, right) then names[#names + 1] = area.name end
  end
  return names
end

---Returns whether a player may describe or delete a file.
---@param player Player
---@param file ListedFile
---@return boolean
function areas.controls(player, file)
  return areas.allow(player, file.area, file.owner == player.id and "read" or "moderate")
end

---Returns the files of a number or a name that the player may see. Each area can have one of a name.
---@param player Player
---@param typed string
---@return ListedFile[]
function areas.files(player, typed)
  local found, number = {}, message.number(typed)
  local function consider(file)
    if file and areas.allow(player, file.area, "read") and (not file.pending or areas.controls(player, file)) then
      found[#found + 1] = file
    end
  end
  if number then
    consider(mud.files.get(number))
  else
    for _, name in ipairs(areas.where(player, "read")) do
      consider(mud.files.find(name, typed))
    end
  end
  return found
end

---Returns the character that has the quota of a player's account. It goes only with the account.
---@param player Player
---@return Player
function areas.payer(player) return mud.characters(player)[1] end

---Returns what a player may upload in all, or 0 for any amount.
---@param player Player
---@return integer
function areas.quota(player) return player.role == "admin" and 0 or mud.game().upload_quota end

---@param player Player
---@param name string
---@return UploadTerms
function areas.terms(player, name)
  local trusted = areas.allow(player, name, "trusted") or areas.allow(player, name, "moderate")
  return {
    pending = not trusted, file_bytes = by_name[name].file_bytes,
    quota = areas.quota(player), payer = areas.payer(player),
  }
end

return areas
