---@meta
-- Profiles, and the context of errors, for editors that use the Lua language server.

---@class ScriptError
---@field file string?
---@field line integer?
---@field revision integer? The one that was running when the handler began. Nil for a save that was refused.
---@field task ("command"|"timer"|"listener"|"prompt"|"migration")?
---@field handler string? The verb's pattern, the timer's method, the event, or the migration's name.
---@field who string? The id of the player, or of the timer's or migration's entity.
---@field who_name string?
---@field where string? The id of the room that it was in.
---@field typed string? The command. Of one that may be private, only the first word and "...".
---@field answer string? The answer to the handler's last question, unless that may be secret or private.

---@class Revision
---@field pruned true? Its files are no longer kept.

---@class Cost
---@field name string? The verb's pattern, the timer's method or the listener's event.
---@field file string?
---@field line integer?
---@field runs integer? How many tasks, for a command or a timer.
---@field instructions integer
---@field bytes integer How many were stored.
---@field rest true? It is the sum of all that did not fit in a full table.

---@class Profile
---@field began number
---@field ends number
---@field running boolean
---@field revision integer The one that its lines are of.
---@field tasks integer
---@field instructions integer
---@field bytes integer
---@field commands Cost[]
---@field timers Cost[]
---@field listeners Cost[]
---@field lines Cost[]
---@field own_lines Cost[] Only the game's files, each line with what it calls in the library.

---Begins a new profile, once the transaction has committed.
---@param seconds? number From 1 to 3600; 60 by default.
function mud.start_profile(seconds) end

---Ends the profile early, once the transaction has committed.
function mud.stop_profile() end

---Returns the latest profile, or nil if there has been none.
---@param order? "instructions"|"bytes"
---@param limit? integer The rows of each list: from 1 to 100; 10 by default.
---@return Profile?
function mud.profile(order, limit) end
