---@meta
-- Definitions of file areas, for editors that use the Lua language server.

---@class ListedFile
---@field number integer
---@field area string
---@field name string
---@field size integer in bytes
---@field description string
---@field time integer when it was listed
---@field pending boolean it waits for approval
---@field downloads integer
---@field owner string? the id of the player who uploaded it
---@field owner_name string? what they were called then

---@class UploadTerms
---@field pending boolean?
---@field file_bytes integer? of one file
---@field quota integer? of all the payer's files
---@field payer Player? whose quota it counts for; by default the uploader's

---@class TransferOutcome
---@field name string
---@field file ListedFile?
---@field reason string? why it was not moved

---@class FileAreaSettings
---@field title string?
---@field order number?
---@field read BoardRole? default "guest"
---@field upload BoardRole? default "player"
---@field trusted BoardRole? whose uploads need no approval; default "builder"
---@field moderate BoardRole? default "admin"
---@field file_bytes integer?

---@class FileArea: FileAreaSettings
---@field name string

---@class Settings
---@field upload_quota? integer The bytes that one player's files may take, or 0 for any.

---The listings of file areas, and transfers. It checks nobody's role.
mud.files = {}

---@param number integer
---@return ListedFile?
function mud.files.get(number) end

---@param area string
---@param name string in any case
---@return ListedFile?
function mud.files.find(area, name) end

---Returns a page of files: newest first, or with after, oldest first.
---@param area string
---@param options? { before: integer?, after: integer?, pending: boolean?, limit: integer? }
---@return ListedFile[]
function mud.files.list(area, options) end

---@param words string
---@param areas string[]
---@param options? { before: integer?, limit: integer? }
---@return ListedFile[]
---@return integer? resume
function mud.files.search(words, areas, options) end

---@param area string
---@return integer listed
---@return integer pending
function mud.files.count(area) end

---@param player Player
---@return integer bytes
---@return integer files
function mud.files.usage(player) end

---@param number integer
---@param text string
---@return ListedFile?
function mud.files.describe(number, text) end

---Lists a pending file, under a new number.
---@param number integer
---@return ListedFile?
function mud.files.approve(number) end

---@param number integer
---@return ListedFile?
function mud.files.remove(number) end

---Sends files by ZMODEM, and waits.
---@param player Player
---@param numbers integer[]
---@return TransferOutcome[]?
---@return string? reason
function mud.files.send(player, numbers) end

---Takes files by ZMODEM, and waits.
---@param player Player
---@param area string
---@param terms? UploadTerms
---@return TransferOutcome[]?
---@return string? reason
function mud.files.receive(player, area, terms) end

---@param player Player
---@param number integer
---@return string? url
---@return string? reason
function mud.files.link(player, number) end

---@param player Player
---@param area string
---@param terms? UploadTerms
---@return string? url
---@return string? reason
function mud.files.form(player, area, terms) end

---Ends the links and forms of a player's account.
---@param player Player
function mud.files.revoke(player) end
