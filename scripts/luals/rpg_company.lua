---@meta
-- Positions, following, groups, pets, recall and instances, for editors that use the Lua language server.

---@class Furniture
---@field seats? integer How many fit on it. 1 by default.
---@field positions? string[] Those that it is made for. All by default.
---@field modifiers? table<string, number|string> What it adds to the stats of whoever is on it.

---@class Fields
---@field position? string Of a player or creature: "standing", "sitting", "resting", "sleeping", or one of the game's.
---@field furniture? boolean|Furniture It can be sat, rested or slept on.
---@field pet? boolean Bought from a shop, this creature becomes the buyer's pet.
---@field no_charm? boolean This creature cannot be charmed.
---@field no_pets? boolean Pets wait outside this room.
---@field no_recall? boolean Nobody recalls from this room or area.
---@field instanced? boolean Of an area: each group gets a copy of its own.
---@field instance_seconds? number Of an area: how long a copy lasts once it is empty.

---@class Settings
---@field group_size? integer
---@field group_assists? boolean Members join each other's fights, unless they choose not to.
---@field group_shares_gold? boolean Gold from a creature's corpse is shared with the members who are there.
---@field pet_limit? integer
---@field pet_orders? string[] More commands that a pet can be ordered to run.
---@field recall_room? Id|fun(who: Entity): string|Entity|nil
---@field recall_seconds? number The wait between recalls.
---@field recall_in_fight? boolean
---@field instance_limit? integer How many copies of areas may exist at once.
---@field instance_seconds? number How long a copy lasts once it is empty.

---@class Signals
---@field allies fun(who: Entity, allies: table<Entity, boolean>)
---@field group_left fun(player: Player, rest: Player[])
---@field pet_released fun(creature: Entity, player: Player)
---@field instance_opened fun(room: Entity, player: Player)
---@field instance_closing fun(room: Entity)
