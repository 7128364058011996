---@meta
-- Definitions of doors, the outside programs, for editors that use the Lua language server.

---@class DoorTerms
---@field level? integer The security level, from 0 to 255, in place of the role's.
---@field minutes? number The time left. The door's own limit still holds.

---@class ListedDoor
---@field name string
---@field title string
---@field description? string
---@field min_level integer
---@field guests boolean

---Returns the doors to which the operator has given a title, by name.
---@return ListedDoor[]
function mud.doors() end
