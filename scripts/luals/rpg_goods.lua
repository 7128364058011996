---@meta
-- What weight, stacks, crafting and the bank add, for editors. The game never loads this file.

---@class Fields
---@field weight? number What one weighs when empty, with lib.rpg.weight.
---@field max_weight? number The most that a player, a creature or a container can bear.
---@field stack? string Its plural name, which makes it stack, with lib.rpg.stacks.
---@field quantity? integer How many a stack stands for.
---@field recipes? string[] The recipes that reading it or talking to it teaches, with lib.rpg.crafting.
---@field bank? boolean There is a bank at this room or thing, with lib.rpg.bank.

---@class Settings
---@field max_weight? number The most that a player can carry, before modifiers.
---@field sip_weight? number What each sip in a vessel weighs.
---@field weight_unit? string Shown after a weight, such as "kg".
---@field walk_overloaded? boolean Players who are overloaded can still walk.
