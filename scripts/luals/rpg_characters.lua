---@meta
-- What attributes, races, classes, character creation and several characters add. The game never loads this file.

---@class Fields
---@field attributes? table<string, number> Its own values, in place of each attribute's base.
---@field attribute_points? integer Of a player: points to train, beyond those that levels give.
---@field class? string The name of its class.
---@field race? string The name of its race.
---@field classes? string|string[] Only these classes may use it.
---@field races? string|string[] Only these races may use it.
---@field min_level? integer The least level that may use it.
---@field proficiency? string What a class or race must list in its proficiencies to use it.

---@class Settings
---@field attribute_points? integer The points that a new player has to train.
---@field attribute_points_per_level? number The points that each further level gives.
---@field creation_skips? string[] The steps of character creation to leave out.
---@field creation_asks_guests? boolean Guests answer the questions too, and do not just get the defaults.
---@field max_characters? integer How many characters an account may have, its first included.
---@field character_delete_wait? number The seconds after a character was last played until it can be deleted.

---@class Signals
---@field talents fun(who: Entity, granted: table<string, integer>)
---@field created fun(player: Player)
