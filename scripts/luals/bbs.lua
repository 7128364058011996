---@meta
-- Definitions of art, boards and mail, for editors that use the Lua language server.

---@class Picture
---@field text string rows with colour codes, to send with { wrap = false }
---@field words string what is written in it, a line for each row that has any
---@field width integer up to the last column that shows anything, before any cutting
---@field height integer
---@field title string? from its SAUCE record, as are the rest
---@field author string?
---@field group string?
---@field date string? CCYYMMDD
---@field comments string[]

---Draws ANSI art for a terminal. Returns nil and a reason if it is too large.
---@param bytes string the contents of an .ans file
---@param terminal (Terminal|{ width: integer?, color: string?, charset: string? })?
---@return Picture?
---@return string? reason
function mud.art(bytes, terminal) end

---@alias BoardRole "guest"|"player"|"builder"|"admin"|integer

---@class BoardSettings
---@field title string?
---@field order number? where it is listed; boards without one follow, by name
---@field read BoardRole? default "guest"
---@field post BoardRole? default "player"
---@field reply BoardRole? default as for post
---@field moderate BoardRole? who may delete others' posts; default "admin"
---@field keep integer? past this many posts, each new one deletes the oldest

---@class Settings
---@field boards table<string, BoardSettings>? by name: one word in lower case
---@field guest_posts boolean? lets guests post on boards that do not say who may
---@field guest_mail boolean? lets guests send mail
---@field mail_quota integer? letters in one mailbox
---@field mail_quota_bytes integer? bytes in one mailbox
---@field message_bytes integer? bytes in one post or letter
---@field post_bytes_per_day integer? what one author may post in a day
---@field login_notices boolean? tells players of new mail and posts as they log in

-- What require("lib.bbs.art"), and the editor, pager and menu in lib.util, take and give.

---@class ArtModule
---@field show fun(who: Player|Session, path: string)

---@class EditOptions
---@field text string? what to start with
---@field title string? what is being written, such as "a letter to Bob"; a draft is offered back under the same title
---@field subject string? shown with the title
---@field limit integer? in bytes
---@field guard boolean? takes pasted lines as text even if they look like the editor's commands
---@field code boolean? is never wrapped
---@field quote Quoted? the message that is being answered
---@field save (fun(text: string, on_screen: boolean?): string?)? runs in the transaction that finishes

---@class EditorModule
---@field edit fun(player: Player, options: EditOptions?): string?
---@field refuse fun(player: Player, reason: string)

---@class PagerModule
---@field show fun(player: Player, text: string)
---@field wait fun(player: Player, text: string): boolean

---@class MenuItem
---@field key string one lower-case character, a name such as "enter", or "#" for any digit
---@field label string? without one the key works but is not shown
---@field run (fun(player: Player, key: string))?
---@field off boolean? leaves the item out

---@class Menu
---@field [integer] MenuItem
---@field prompt string? shown before "> "
---@field inline boolean? runs the items together, instead of in columns
---@field lightbar boolean? fills the screen, with a bar that the arrow keys move, where the terminal can
---@field at integer[]? the row and column of a lightbar's first item
---@field backdrop string? art to lay a lightbar over

---@class MenuModule
---@field choose fun(player: Player, items: Menu): string
---@field confirm fun(player: Player, question: string): boolean
