---@meta
-- Definitions of FidoNet mail, for editors that use the Lua language server.

---@alias FTNRefusal "off"|"unknown"|"full"

---@class FTNMessage
---@field from string
---@field to string? default "All"
---@field subject string
---@field text string
---@field reply string? the MSGID that it answers

---@class FTNArrival: FTNMessage
---@field echo string? in capitals; nil for netmail
---@field address string the author's system, by its own word
---@field time integer
---@field id string? its MSGID
---@field secure boolean whether it came from a link, in a session with a password

---Returns an echo's tag or an address in its usual form, if a message can be sent there now.
---@param destination string
---@return string?
---@return FTNRefusal? reason
function mud.ftn_route(destination) end

---Sends echomail or netmail, once the transaction is on disk, and returns its MSGID.
---@param destination string an echo's tag, or an address
---@param message FTNMessage
---@return string?
---@return FTNRefusal? reason
function mud.ftn_send(destination, message) end

---@class BoardSettings
---@field echo string? the tag of the echo that it shares; needs lib.bbs.fidonet

---@class Settings
---@field netmail_sysop string? the account that gets netmail for names which have none
