---@meta
-- Definitions of whole screens, for editors that use the Lua language server.

---@class Placed
---@field [integer] string the first and only item; its lines go one below the other
---@field at integer[] its row and column, from 1

---@class Frame
---@field [integer] string|Placed text fills the rows from the top, in order
---@field backdrop string? art, which goes under the rest
---@field cursor integer[]? its row and column, from 1
---@field typing boolean? takes pastes whole, is not paced, and does not wait for the disk

---Commits, fills the screen with a frame, and waits for one key.
---@param who Player|Session
---@param frame Frame
---@return string key a character, or a name such as "page_up", "ctrl-x", "resize" or "paste"
---@return string? pasted
function mud.screen(who, frame) end

---Breaks a line between words, into rows that join up to it again. One space may hang past the width.
---@param line string
---@param width integer
---@param terminal? Terminal
---@return string[]
function mud.wrap(line, width, terminal) end

---Splits text into characters, each with its accents. Colours are left out.
---@param text string
---@return string[]
function mud.letters(text) end

---@class Settings
---@field full_screen_editor boolean? gives the full-screen editor to players whose terminals can show it

---@class Player
---@field wants_full_screen boolean? what they chose with "fullscreen"

---@class Quoted
---@field text string
---@field author string?

---@class FullScreenModule
---@field allowed fun(player: Player): boolean
---@field edits fun(player: Player): boolean
