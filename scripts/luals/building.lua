---@meta
-- Writers, trials and undoing. docs/writers.md explains them.

---Returns a player's role, online or not. Unlike player.role, it can be "writer".
---@param player Player
---@return Role
function mud.role(player) end

---Returns a writer's areas, sorted. Anyone else has none.
---@param player Player
---@return string[]
function mud.areas(player) end

---Returns whether a player may change a room or thing, or use an id.
---@param player Player
---@param target Entity|string
---@return boolean
function mud.may_build(player, target) end

---Gives a writer an area. It works only when an admin has typed "@area give name area".
---@param name string
---@param area string
---@return true? given
---@return ("denied"|"unknown"|"role"|"invalid"|"full")? reason
function mud.give_area(name, area) end

---Takes an area from a writer. It works only when an admin has typed "@area take name area".
---@param name string
---@param area string
---@return true? taken
---@return ("denied"|"unknown"|"role"|"absent")? reason
function mud.take_area(name, area) end

---Reads a number, boolean, nil, quoted text or table of these, as Lua writes it. It runs nothing.
---@param text string
---@return any value
---@return string? problem
function mud.literal(text) end

---@class TrialMessage
---@field to Player|Session
---@field text string

---@class Change
---@field kind "field"|"store"|"move"|"spawn"|"destroy"|"timer"|"cancel"|"record"
---@field id string The entity's id, the store's name or the record's key.
---@field path? any[] The keys that lead to a field or an item.
---@field old? any
---@field new? any
---@field from? string
---@field to? string
---@field method? string
---@field delay? number
---@field repeats? boolean

---@class Trial
---@field error? string
---@field waits? string What it stopped to wait for.
---@field prompt? string The question that it stopped at.
---@field messages TrialMessage[]
---@field changes Change[]

---Calls a function, takes back all that it did, and returns what that was.
---@param fn fun()
---@return Trial
function mud.try(fn) end

---Makes what the task changes from here on one step, which a writer or builder can undo.
---@param player Player
---@param label string
function mud.undoable(player, label) end

---Returns a player's steps, newest first.
---@param player Player
---@return { label: string, time: number }[]
function mud.undo_steps(player) end

---Takes back the last step of the player whose command this is. With skip, it only forgets the step.
---@param options? { skip: boolean? }
---@return string? label
---@return string? reason
function mud.undo(options) end
