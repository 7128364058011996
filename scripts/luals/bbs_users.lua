---@meta
-- A board's users, levels and menus. The game never loads this file.

---@class Settings
---@field spaces_in_names? boolean A new account or character may have a name such as Night Owl.

---@class Signals
---@field addressee fun(name: string): Player?
---@field access_level fun(player: Player): integer?
---@field seconds_left fun(player: Player): integer?

---@alias Requirement "guest"|"player"|"builder"|"admin"|integer

---@class AccessLevel
---@field level integer from 0 to 255
---@field name string
---@field minutes? integer a day; without it there is no limit
---@field given_to? "guests"|"new"|"validated"

---@class User
---@field level integer
---@field minutes? integer a day, in place of the level's
---@field waiting? integer their place in the queue to be validated
---@field calls integer
---@field first_call? integer
---@field last_call? integer
---@field previous_call? integer
---@field profile table<string, string>
---@field notes? string the sysop's
---@field key string where they are in the list by name
---@field bulletins_read? table<string, integer>

---@class ProfileField
---@field name string
---@field label string
---@field length? integer in columns; 40 by default
---@field private? boolean Only its owner and the admins see it.

---@class MenuDefinition
---@field title string
---@field prompt? string the title, by default
---@field art? string the path of an .ans or a text file
---@field text? string shown under the art
---@field needs? Requirement
---@field drawn? boolean The art has the keys in it, so they are listed only where it cannot be shown.
---@field lightbar? boolean
---@field at? integer[] the row and column of a lightbar over the art
---@field bulletins? boolean Files that the caller has not read are marked as new.
---@field name? string set by menus.define
---@field items? MenuEntry[] set by menus.define

---An item of a menu, or a step of the logon sequence.
---@class MenuEntry
---@field key? string
---@field label? string
---@field needs? Requirement
---@field first_call? boolean
---@field pause? boolean
---@field screen? string
---@field show? string
---@field command? string
---@field menu? string
---@field back? boolean
