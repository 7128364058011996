---@meta
-- The fields of triggers' owners, for editors that use the Lua language server.

---@class Fields
---@field triggers? string[] The ids of its triggers, with lib.diku.dg or lib.diku.programs.
---@field trigger_variables? table<string, string> The variables that it keeps for triggers, by name in lower case.
---@field trigger_hours? number Game hours from when an object is made until its timer trigger runs.

---@class Settings
---@field trigger_colors? table<string, string> The colour codes in triggers' text, each with its tag for mud.fmt.
