---@meta
-- Definitions of JSON, webhooks and Discord, for editors that use the Lua language server.

---Writes and reads JSON.
mud.json = {}

---Stands for null.
---@type userdata
mud.json.null = nil

---Returns a value as JSON. A table with the keys 1 to n is an array, any other an object, and an entity its id.
---@param value any
---@return string
function mud.json.encode(value) end

---Returns the value that JSON stands for, or nil and a reason. With exact, nulls and empty arrays are kept as such.
---@param text string
---@param options? { exact: boolean? }
---@return any
---@return string? reason
function mud.json.decode(text, options) end

---Returns a list that is written as an array even if it is empty.
---@param list? any[]
---@return any[]
function mud.json.array(list) end

---Posts JSON to one of the operator's webhooks, once the transaction is on disk.
---@param name string
---@param data table
---@param options? { join: string?, join_bytes: integer? }
---@return true?
---@return "unknown"|"full"|nil reason
function mud.webhook(name, data, options) end

---Returns how many messages wait for a webhook, or nil if the operator has none of that name.
---@param name string
---@return integer?
function mud.webhook_backlog(name) end

---@class Settings
---@field discord_channels? table<string, string> The name of a webhook, for each channel that is mirrored.
---@field discord_reports? string The name of the webhook that gets players' reports.
---@field discord_bridge? string The name of the caller that may speak on mirrored channels.

---@class Signals
---@field chatted fun(channel: string, player: Player, words: string)
---@field reported fun(player: Player, words: string, number: integer)
---@field relay fun(channel: string, name: string, words: string): boolean?
---@field mirrored fun(channel: string): string?
---@field unlisted fun(player: Player): boolean?
