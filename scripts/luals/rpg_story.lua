---@meta
-- What lib.rpg.dialogue, paths, patrols and scenes add, for editors that use the Lua language server.

---@class Fields
---@field dialogue? string The name of the dialogue that talking to it starts, with lib.rpg.dialogue.
---@field scene? string The name of the scene that starts when a player comes in, with lib.rpg.scenes.

---@class Signals
---@field walk_ended fun(creature: Entity, outcome: string, goal: Entity?, time: number)
---@field hunt_ended fun(creature: Entity, outcome: string, quarry: Entity?, time: number)
---@field scene_ended fun(name: string, outcome: string, cast: table<string, Entity>, room: Entity?)
---@field occupied fun(creature: Entity): boolean?
---@field sought fun(rooms: Entity[], words: string?)
---@field counterpart fun(near: Entity, room: Entity): Entity?
