-- What users say of themselves: short lines of plain text, of which some are for the sysop alone.
local language = require("lib.util.language")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local users = require("lib.bbs.users")

local T = language.text

local profiles = {}

local SHAPE = { name = "string!", label = "string!", length = "number", private = "boolean" }
local USUAL_LENGTH, LONGEST, BYTES_A_COLUMN = 40, 500, 4

---@type ProfileField[] in order, and also by name
local fields = {}

---Declares a field, at the top of a file.
---@param field ProfileField
function profiles.define(field)
  shape("a profile's field", field, SHAPE)
  if not field.name:find("^%l[%l_]*$") then error("a field's name has only a to z and _", 0) end
  if fields[field.name] then error(("the field %q is defined twice"):format(field.name), 0) end
  field.length = field.length or USUAL_LENGTH
  if field.length < 1 or field.length > LONGEST then error("a field's length is from 1 to " .. LONGEST, 0) end
  fields[#fields + 1], fields[field.name] = field, field
end

---@param name string
---@return ProfileField?
function profiles.field(name) return fields[name] end

---@param viewer Player
---@param player Player
---@return boolean
local function is_privy(viewer, player)
  return viewer.role == "admin" or users.holder(viewer) == users.holder(player)
end

---Returns the fields of a player's profile that a viewer may see.
---@param viewer Player
---@param player Player
---@return ProfileField[]
function profiles.visible(viewer, player)
  local visible, privy = {}, is_privy(viewer, player)
  for _, field in ipairs(fields) do
    if privy or not field.private then visible[#visible + 1] = field end
  end
  return visible
end

---Returns what a player has in a field, unless it is empty, private, or by someone whom the viewer ignores.
---@param viewer Player
---@param player Player
---@param name string
---@return string?
function profiles.get(viewer, player, name)
  local field, user = fields[name], users.record(player)
  if not (field and user) then return nil end
  local hidden = field.private or signal.ask("ignores", viewer, player)
  if hidden and not is_privy(viewer, player) then return nil end
  return user.profile[name]
end

---Has a player, or an admin, change a field. "" empties it. Returns a sentence if it is refused.
---@param editor Player
---@param player Player
---@param name string
---@param typed string
---@return string? refusal
function profiles.set(editor, player, name, typed)
  local field = fields[name] or error(("a profile has no field %q"):format(tostring(name)), 2)
  if editor.guest then return T("Guests have no account. Reconnect with a name to make one.") end
  local refusal
  if editor == player then refusal = signal.ask("silenced", editor) else refusal = users.refusal(editor, player) end
  if refusal then return refusal end
  if #typed > field.length * BYTES_A_COLUMN or mud.width(typed) > field.length then
    return T("That takes at most $most characters.", field.length)
  end
  -- Marking it as a player's words drops runs of blanks, and controls of direction.
  local value = text.trim((mud.plain(mud.indent(typed)):gsub("%c", " ")))
  users.record(player).profile[name] = value ~= "" and value or nil
  if editor ~= player then
    signal.emit("audit", editor, T("changed $field in the profile of $name.", name, player.name))
  end
  return nil
end

return profiles
