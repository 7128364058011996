---@meta
-- What the listeners for "export" are given, for editors that use the Lua language server.

---The `mud.spawn` lines of the files that are being exported.
---@class PlacedLines
---@field update fun(thing: Entity, names: string[]): boolean writes some of a thing's fields into the line that made it
---@field remove fun(kind: string, room: string): boolean takes out one line whose thing is gone
