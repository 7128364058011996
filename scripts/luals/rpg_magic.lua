---@meta
-- What effects, pools, skills and magic items add, for editors that use the Lua language server.

---One way in which a creature uses a skill in a fight.
---@class Tactic
---@field use string The skill.
---@field chance? number Percent, in each round. 100 by default.
---@field below? number Only under this percentage of hit points: its own, or for a helpful skill its friend's.
---@field aim? "random"|"weakest" Which foe. By default, the one that it is fighting.
---@field power? number Its level by default.

---@class Fields
---@field effects? string|table Effects that it always has: a name, a list, or powers by name.
---@field grants? string|table Effects that it gives while it is worn, in the same forms.
---@field immune? string|string[] The names and tags of effects that do not take on it.
---@field skills? string|(string|Tactic)[] What a creature uses in a fight: the first that it can.
---@field teaches? boolean|string|string[]|fun(self: Entity, who: Player, skill: string): boolean? What it trains.
---@field potion? string|string[] The skills that quaffing it casts.
---@field pill? string|string[] The skills that eating it casts. It needs food too.
---@field scroll? string|string[] The skills that reciting it casts.
---@field wand? string|string[] The skills that zapping it casts.
---@field staff? string|string[] The skills that brandishing it casts, on all foes or on the whole group.
---@field charges? integer How often a magic item can be used. 1 by default.
---@field power? number That of a magic item's skills. Its level by default.
---@field unidentified? boolean Looking at a magic item does not name its skills.

---@class Settings
---@field first_proficiency? number How well a player knows a new skill, in percent.
---@field practice_limit? number How far a trainer can raise it.
