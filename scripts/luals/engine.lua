---@meta
-- The engine's API, for editors that use the Lua language server. The game never loads this file.

---@alias Role "player"|"writer"|"builder"|"admin"
---@alias Color "none"|"16"|"256"|"truecolor"
---@alias Charset "utf-8"|"latin-1"|"cp437"|"ascii"|"gbk"|"big5"|"shift_jis"|"euc-kr"|"koi8-r"|"windows-1251"
---@alias Args table<string, string> The text of each `<slot>` of a pattern.
---@alias Exits table<string, string|Entity|false> Where each exit leads: a room or its id. False is no exit.

---@class SendOptions
---@field wrap? boolean False sends the lines as they are, for tables and art.

---@class AskOptions
---@field secret? boolean Hide what is typed.
---@field paced? boolean False exempts the answer from the command rate, for pasted text.

---A room, a thing or a player. Any field that a handler assigns is stored.
---@class Entity
---@field id string A room's id, or "kind#serial" for anything else.
---@field location Entity? What it is in. Change it with `move`.
---@field name string Its name, or else its definition's id.
---@field definition string The id of its definition.
---@field is_room boolean
---@field is_player boolean
---@field [any] any
local Entity = {}

---Returns the things in it, and then the players in it who are online.
---@return Entity[]
function Entity:contents() end

---Returns the things in it, in order of arrival.
---@return Entity[]
function Entity:things() end

---Returns the players in it who are online, in order of arrival.
---@return Player[]
function Entity:players() end

---Returns how many things are in it.
---@return integer
function Entity:thing_count() end

---Returns how many players in it are online.
---@return integer
function Entity:player_count() end

---Returns the first names of the players in it, joined by commas, and how many are left out.
---@param except? Entity
---@param most? integer 20 by default.
---@return string? names
---@return integer more
function Entity:player_names(except, most) end

---Returns the players in it whose clients speak GMCP, or nil if there are none.
---@return Player[]?
function Entity:gmcp_players() end

---Returns those of it and its things that have a method, or nil if none has.
---@param method string
---@return Entity[]?
function Entity:having(method) end

---Calls a method on it and on each of its things, where they have one.
---@param method string
---@param ... any
function Entity:notify(method, ...) end

---Puts it in dest, or nowhere. For a player or creature, this calls on_leave, on_arrive and on_enter.
---@param dest Entity|string|nil
function Entity:move(dest) end

---Ends it, with its timers and the things in it. It then reads as nil wherever it was stored.
function Entity:destroy() end

---Tells whether it has that definition, or inherits from it.
---@param definition string|Definition
---@return boolean
function Entity:is_a(definition) end

---Returns the names of the fields that are stored on it.
---@return any[]
function Entity:changed() end

---Forgets what is stored in a field, so that the definition's value shows again.
---@param field any
function Entity:reset(field) end

---Runs a line as if it had typed it, and tells whether a verb or command took it.
---@param line string
---@return boolean handled
function Entity:perform(line) end

---Returns the patterns of the commands that it may use, sorted.
---@param nearby? boolean Add the verbs of its room and of the things near it.
---@param role? "player"|"writer"|"builder"|"admin" Leave out the commands that need more.
---@return string[]
function Entity:verbs(nearby, role) end

---Calls one of its methods once, later. The timer and its arguments are stored.
---@param seconds number
---@param method string The method's name, not a function.
---@param ... any
function Entity:after(seconds, method, ...) end

---Calls one of its methods again and again. It replaces a repeating timer for the same method.
---@param seconds number
---@param method string The method's name, not a function.
---@param ... any
function Entity:every(seconds, method, ...) end

---Drops its timers for a method, or all of them.
---@param method? string
---@return integer dropped
function Entity:cancel(method) end

---Returns its waiting timers, earliest first.
---@return Timer[]
function Entity:timers() end

---Shows text to it, if it is a player who is online.
---@param text string|number|boolean
---@param options? SendOptions
function Entity:send(text, options) end

---Shows text to the players in it.
---@param text string|number|boolean
---@param except? Entity|Entity[]
function Entity:echo(text, except) end

---A guest, or the entity of an account.
---@class Player: Entity
---@field session Session? Nil while the player is offline.
---@field terminal Terminal? Nil while the player is offline.
---@field role "player"|"builder"|"admin" A writer's is "player"; see mud.role.
---@field guest boolean
local Player = {}

---Commits, waits for a line, and returns it. The world may have changed meanwhile.
---@param prompt? string
---@param options? AskOptions
---@return string
function Player:ask(prompt, options) end

---Commits, waits for one key, and returns its character or its name, such as "enter" or "up".
---@param prompt? string
---@return string
function Player:key(prompt) end

---Commits, hands the connection to a program that the operator has set up, and waits for it to end.
---@param name string
---@param terms? DoorTerms
---@return boolean ran
---@return nil|"unknown"|"denied"|"busy"|"timeout"|"failed" problem
function Player:door(name, terms) end

---Works out the command prompt again and shows it.
function Player:reprompt() end

---Sends a GMCP message, if the client speaks GMCP.
---@param name string
---@param data? any
function Player:gmcp(name, data) end

---Sends an MSDP variable, if the client speaks MSDP.
---@param name string
---@param value? any
function Player:msdp(name, value) end

---Commits, and changes the password of the player whose command this is.
---@param old string
---@param new string
---@return true?
---@return ("guest"|"wrong"|"busy"|"throttled")? reason
function Player:change_password(old, new) end

---Returns the fingerprint and comment of each of the account's SSH public keys.
---@return string[]
function Player:ssh_keys() end

---Commits, checks the password, and adds a line of a .pub file to the account.
---@param password string
---@param line string
---@return true?
---@return nil|"guest"|"invalid"|"full"|"wrong"|"throttled"|"busy" reason
function Player:add_ssh_key(password, line) end

---Commits, checks the password, and removes a key by its place in ssh_keys.
---@param password string
---@param number integer
---@return true?
---@return nil|"unknown"|"wrong"|"throttled"|"busy" reason
function Player:remove_ssh_key(password, number) end

---One connection. Fields that a script assigns last until it closes.
---@class Session
---@field player Player? Nil until it has logged in.
---@field address string The client's IP address.
---@field terminal Terminal
---@field idle integer Seconds since its last input.
---@field typed_ahead boolean False if its last input was a line with nothing waiting behind it.
---@field [any] any
local Session = {}

---Shows text.
---@param text string|number|boolean
---@param options? SendOptions
function Session:send(text, options) end

---Commits, waits for a line, and returns it.
---@param prompt? string
---@param options? AskOptions
---@return string
function Session:ask(prompt, options) end

---Commits, waits for one key, and returns its character or its name.
---@param prompt? string
---@return string
function Session:key(prompt) end

---Runs a door, as Player:door does. The session must have logged in.
---@param name string
---@param terms? DoorTerms
---@return boolean ran
---@return nil|"unknown"|"denied"|"busy"|"timeout"|"failed" problem
function Session:door(name, terms) end

---Shows the prompt again.
function Session:reprompt() end

---Sends a GMCP message, if the client speaks GMCP.
---@param name string
---@param data? any
function Session:gmcp(name, data) end

---Sends an MSDP variable, if the client speaks MSDP.
---@param name string
---@param value? any
function Session:msdp(name, value) end

---Closes the connection, once the task has committed.
function Session:close() end

---Overrides what the client reports. A choice that is left out goes back to the report.
---@param choices { width: integer?, color: Color?, charset: Charset?, screen_reader: boolean? }
function Session:set_terminal(choices) end

---Logs in as a new temporary player.
---@param prefix? string The start of its name; "Guest" by default.
---@return Player
function Session:enter_as_guest(prefix) end

---Commits, makes an account, and logs in.
---@param name string
---@param password string
---@param code? string An invitation. If one is needed and this is nil, the session is asked for it.
---@return Player?
---@return ("invalid"|"taken"|"busy"|"closed"|"invite"|"throttled")? reason
function Session:sign_up(name, password, code) end

---Commits, checks a password, and logs in.
---@param name string
---@param password string
---@return Player?
---@return ("unknown"|"wrong"|"busy"|"throttled")? reason
function Session:log_in(name, password) end

---What a client can show. It is read-only.
---@class Terminal
---@field width integer Columns.
---@field height integer Rows.
---@field color Color
---@field charset Charset
---@field screen_reader boolean
---@field full_screen boolean Whether mud.screen fills it, or falls back to lines.
---@field gmcp boolean
---@field msdp boolean
---@field links boolean Whether mud.link gives it something to click.
---@field type string The terminal type, or "".
---@field client string The client's name, or "".
---@field version string The client's version, or "".

---@class PageOptions
---@field after? number|string Start past this key.
---@field prefix? string Only the string keys that start so.
---@field limit? integer From 1 to 1000; 20 by default.
---@field reverse? boolean Go from the last key to the first.

---An ordered collection that stays on disk. Keys are numbers, which come first, and strings.
---@class Store
local Store = {}

---Returns the value under a key. Changes to a table that it returns are stored.
---@param key number|string
---@return any
function Store:get(key) end

---Stores a value under a key. Nil deletes it.
---@param key number|string
---@param value any
function Store:set(key, value) end

---Stores a value under the next whole number, which was never a key before.
---@param value any
---@return integer key
function Store:add(value) end

---Returns how many items there are.
---@return integer
function Store:count() end

---Returns some items, in order of key.
---@param options? PageOptions
---@return { key: number|string, value: any }[]
function Store:page(options) end

---What mud.room, mud.thing and mud.extend return. In a handler, a room's definition is the room.
---@class Definition: Entity
---@field on_spawn? fun(self: Entity) It has been made.
---@field on_enter? fun(self: Entity, who: Player) A player or creature has come in.
---@field on_leave? fun(self: Entity, who: Player) A player or creature has left.
---@field on_arrive? fun(self: Entity, from: Entity?) This player or creature has moved.
---@field on_say? fun(self: Entity, who: Player, text: string) A player has spoken in the room.
---@field on_give? fun(self: Entity, who: Player, thing: Entity) A player has given it something.
---@field can_enter? fun(self: Entity, who: Player, direction: string): boolean?, string? False refuses.
---@field can_leave? fun(self: Entity, who: Player, direction: string): boolean?, string? False refuses.
local Definition = {}

---Adds a verb, for players in the room, or near or carrying the thing. Returning false passes the line on.
---@param pattern string Such as "put <item> in <box>".
---@param handler fun(self: Entity, player: Player, args: Args): any
---@return Definition self
function Definition:on(pattern, handler) end

---At the top of a file, gives a room a repeating timer.
---@param seconds number
---@param method string
function Definition:every(seconds, method) end

---The fields of a definition. Any others may be added.
---@class Fields
---@field is? string|Definition The definition to inherit from.
---@field was? string|string[] The id that it had before, whose stored state it takes over.
---@field name? string
---@field desc? string|fun(self: Entity, viewer: Player): string?
---@field exits? Exits
---@field creature? boolean Its moves call hooks, as a player's do.
---@field [string] any

---@class Timer
---@field entity Entity
---@field method string
---@field due number? When it fires, as mud.now counts. Nil while its method is not defined.
---@field every number? Its interval in seconds, if it repeats.

---@class DefinitionInfo
---@field id string Its id today, if it was asked for by an old one.
---@field file string
---@field line integer
---@field is string? The id that it inherits from.
---@field is_room boolean
---@field fields table Its fields and those it inherits, read-only.
---@field places table<string, integer> How many of each kind of thing the files put in this room.

---@class Ban
---@field target string
---@field reason string
---@field by string
---@field ends number? Nil is for ever.

---@class ScriptError
---@field message string
---@field traceback string
---@field count integer How often this line has failed.
---@field time number When it last did.

---@class Revision
---@field number integer
---@field time number
---@field author string
---@field summary string

---The game's settings. Any others may be added.
---@class Settings
---@field name? string
---@field language? string The code of the game's language, such as "de".
---@field start? string|Definition|fun(player: Player): string|Entity Where players who are nowhere go.
---@field greeting? string Shown on connecting.
---@field login_prompt? string
---@field login_tokens? boolean Whether the web client comes back logged in. True passes by the game's own checks.
---@field guests? boolean False turns guests away.
---@field min_password_length? integer
---@field crowd? integer With more players than this in a room, comings and goings are not announced.
---@field mssp? table<string, any> Facts for MUD listing sites.
---@field public_status? boolean False turns off /api/status.
---@field failure_message? string For a player whose command failed.
---@field builder_failure_message? string Comes before the error, for a builder.
---@field ban_message? string
---@field kick_message? string
---@field announcement_prefix? string
---@field stall_message? string Shown while the disk refuses writes.
---@field writer_quota? number How many bytes of rooms and things one writer may add.
---@field writer_revision_quota? number How many bytes of revisions one writer may save.
---@field writer_stores? string[] The stores that a writer's building commands may change.
---@field private_commands? string[] The first words of your commands whose text no error may show.
---@field staff_only_message? string For those whom staff-only keeps out, followed by the reason.
---@field deleted_message? string For a player who is online when their account is deleted.
---@field stop_warning? string The countdown to a stop. $time is how long is left.
---@field restart_warning? string The countdown to a restart. $time is how long is left.
---@field stop_cancelled_message? string
---@field restart_cancelled_message? string
---@field shutdown_message? string
---@field takeover_message? string For a connection whose player logged in elsewhere.
---@field [string] any

---@class mud
mud = {}

---At the top of a file, sets settings. In a handler, with no argument, returns them all.
---@param settings? Settings
---@return Settings
function mud.game(settings) end

---Defines a room.
---@param id string Such as "keep/gatehouse".
---@param fields? Fields
---@return Definition
function mud.room(id, fields) end

---Defines a kind of item or creature.
---@param id string
---@param fields? Fields
---@return Definition
function mud.thing(id, fields) end

---Adds fields, methods and verbs to a definition from any file.
---@param id string Also "mud/room", "mud/thing" or "mud/player".
---@param fields? Fields
---@param options? { override: boolean? } With override, it wins over other files' extensions.
---@return Definition
function mud.extend(id, fields, options) end

---In a method, calls the one that it replaces, if any: `mud.super(self):on_arrive(from)`.
---@param entity Entity The method's self.
---@return Entity
function mud.super(entity) end

---Calls a function once on each entity that a definition has now, offline players included.
---@param name string It is run once under this name, in the life of the database.
---@param id string|Definition
---@param fn fun(entity: Entity)
function mud.migrate(name, id, fn) end

---Defines a verb for everywhere, which is tried last. Returning false passes the line on.
---@param pattern string Such as "tell <who> <text>".
---@param handler fun(player: Player, args: Args): any
---@param options? { role: Role }
function mud.command(pattern, handler, options) end

---Listens for an event.
---@param event string
---@param listener function
---@overload fun(event: "load", listener: fun(reloaded: boolean))
---@overload fun(event: "connect", listener: fun(session: Session))
---@overload fun(event: "login", listener: fun(session: Session, line: string))
---@overload fun(event: "join", listener: fun(player: Player, resumed: boolean))
---@overload fun(event: "resume", listener: fun(player: Player))
---@overload fun(event: "part", listener: fun(player: Player, reason: "quit"|"lost"|"shutdown"|"switch"))
---@overload fun(event: "upload", listener: fun(file: ListedFile))
---@overload fun(event: "player_renamed", listener: fun(player: Player, old_name: string))
---@overload fun(event: "player_deleted", listener: fun(player: Player))
---@overload fun(event: "move", listener: fun(who: Entity, from: Entity?, to: Entity?))
---@overload fun(event: "input", listener: fun(player: Player, line: string): any)
---@overload fun(event: "unknown", listener: fun(player: Player, line: string): any)
---@overload fun(event: "terminal", listener: fun(session: Session))
---@overload fun(event: "gmcp", listener: fun(session: Session, name: string, data: any, may_log_in: boolean))
---@overload fun(event: "change", listener: fun(players: Player[], part: "player"|"room"|"things"|"players"))
---@overload fun(event: "msdp", listener: fun(session: Session, name: string, value: any))
---@overload fun(event: "request", listener: fun(name: string, data: table, caller: string): any, any)
---@overload fun(event: "ftn", listener: fun(arrival: FTNArrival): any, any)
---@overload fun(event: "status", listener: fun(status: table))
---@overload fun(event: "error", listener: fun(message: string, actor: Player?))
---@overload fun(event: "warning", listener: fun(message: string))
---@overload fun(event: "rename", listener: fun(old: string, new: string))
---@overload fun(event: "studio", listener: fun(player: Player, topic: string, request: table, reply: table))
---@overload fun(event: "export", listener: fun(files: table<string, string>, placed: PlacedLines))
function mud.on(event, listener) end

---Makes a thing. At the top of a file, it puts one in a room once, and returns nil.
---@param id string|Definition
---@param where? Entity|string
---@param fields? table Stored on the thing before on_spawn is called.
---@return Entity
function mud.spawn(id, where, fields) end

---Returns the entity with that id, or nil.
---@param id string|Entity|false|nil
---@return Entity?
function mud.get(id) end

---Makes a stored room that no file defines.
---@param id string
---@param fields? Fields They are stored on it. "is" names a room to take fields, verbs and hooks from.
---@return Entity
function mud.dig(id, fields) end

---Returns a page of the entities that have a definition or inherit from it, in order of id.
---@param id string|Definition
---@param options? { after: Entity|string|nil, limit: integer? }
---@return Entity[]
function mud.instances(id, options) end

---Returns the rooms that have a stored exit to a room, up to 1,000.
---@param room Entity|string
---@return Entity[]
function mud.entrances(room) end

---Returns what the files say of an id, or nil.
---@param id string|Definition
---@return DefinitionInfo?
function mud.definition(id) end

---Returns the ids of the definitions that have or inherit a field, other than as false, in order.
---@param field string
---@return string[]
function mud.definitions(field) end

---Returns the collection with that name.
---@param name string
---@return Store
function mud.store(name) end

---Returns the earliest timers of the whole game.
---@param limit? integer From 1 to 1000; 20 by default.
---@return Timer[]
function mud.timers(limit) end

---Returns the seconds since 1970, to the millisecond.
---@return number
function mud.now() end

---Returns the players who are online.
---@param role? Role Only those with at least this role.
---@return Player[]
function mud.players(role) end

---Returns the player of that name, online or not, or nil.
---@param name string
---@return Player?
function mud.player(name) end

---Returns the players whose clients speak GMCP, or nil if there are none.
---@return Player[]?
function mud.gmcp_players() end

---Shows text to a list of players.
---@param players Entity[]
---@param text string|number|boolean
---@param options? SendOptions
function mud.send(players, text, options) end

---Shows text to every player who is online.
---@param text string|number|boolean
---@param options? SendOptions
function mud.broadcast(text, options) end

---Sends a GMCP message to those of a list of players whose clients speak GMCP.
---@param players Entity[]
---@param name string
---@param data? any
function mud.gmcp(players, name, data) end

---Sets the facts that MUD listing sites get through MSSP.
---@param facts table<string, any>
function mud.advertise(facts) end

---Formats as string.format does, and turns the template's tags, such as {bold red} and {/}, into colour.
---@param template string
---@param ... any
---@return string
function mud.fmt(template, ...) end

---Returns text as a link that runs a command. A client without links shows just the text.
---@param text string
---@param command string
---@return string
function mud.link(text, command) end

---Marks text as a player's, so that the rows which its line wraps onto are indented. It shortens long runs of blanks.
---@param text string
---@return string
function mud.indent(text) end

---Returns text without its colour and links.
---@param text string
---@return string
function mud.plain(text) end

---Returns text without its colour, in lower case, in any alphabet.
---@param text string
---@return string
function mud.lower(text) end

---Returns how many columns text takes.
---@param text string
---@return integer
function mud.width(text) end

---Returns the candidate that a mistyped word is near, or nil.
---@param word string
---@param candidates string[]
---@return string?
function mud.suggest(word, candidates) end

---Returns the text with a capital, in any alphabet and past any colour.
---@param text string
---@return string
function mud.capital(text) end

---Returns the code of the game's language, and whether any sentence is translated or reworded.
---@return string code
---@return boolean active
function mud.language() end

---Returns the translation of a message, with its placeholders unfilled, or nil.
---@param text string
---@param context? string
---@param n? number chooses the plural form
---@return string?
function mud.translate(text, context, n) end

---Returns, by English word, the ways to type it in the game's language.
---@param context string "command" or "word"
---@return table<string, string[]>
function mud.vocabulary(context) end

---At the top of a file, declares the word forms that translations may use.
---@param forms table<string, any> by name
function mud.forms(forms) end

---Says how well typed words fit a name: 4 whole, 3 with its main word, 2 in part, 1 by the starts of words, or 0.
---@param words string
---@param thing string|Entity|{ name: string, aliases: string|string[]|nil }
---@return integer
function mud.fit(words, thing) end

---Returns what in a place some words fit, in order, and how well. With no words, its first things.
---@param place Entity
---@param words? string
---@param most? integer Of whole names, of parts and of starts; 100 by default.
---@return Entity[]
---@return integer[] fits
---@return integer tried
function mud.named(place, words, most) end

---Runs a line as if the player had typed it, with the "input" and "unknown" events.
---@param player Player
---@param line string
function mud.input(player, line) end

---Returns the command that the player typed before this one, not counting "!".
---@param player Player
---@return string?
function mud.last_command(player) end

---Returns a name as it would be shown, or nil if no account could have it, and whether it is taken.
---@param name string
---@return string? shown
---@return boolean exists
function mud.account(name) end

---Returns the players of a player's account, oldest first. A guest has only itself.
---@param player Player
---@return Player[]
function mud.characters(player) end

---Gives the account of the player whose command this is a new player, which is offline and nowhere.
---@param player Player
---@param name string
---@return Player?
---@return ("guest"|"invalid"|"taken"|"full")? reason
function mud.add_character(player, name) end

---Moves the connection to another player of the same account, once the transaction has committed.
---@param player Player
---@param other Player
---@return true?
---@return ("guest"|"unknown"|"playing")? reason
function mud.switch_character(player, other) end

---Commits, checks the password, and destroys another player of the same account, with all that it holds.
---@param player Player
---@param other Player
---@param password string
---@return true?
---@return ("guest"|"unknown"|"playing"|"first"|"wrong"|"throttled"|"busy")? reason
function mud.delete_character(player, other, password) end

---Makes the player whose command this is the first admin.
---@param player Player
---@param code string What the server printed when it started.
---@return true?
---@return ("claimed"|"guest"|"caller"|"wrong")? reason
function mud.claim(player, code) end

---Gives an account a role. It works only when an admin has typed "@grant name role".
---@param name string
---@param role Role
---@return true?
---@return ("denied"|"unknown"|"invalid"|"caller"|"last")? reason
function mud.grant(name, role) end

---Keeps out a name, an address or a network.
---@param target string
---@param options? { reason: string?, seconds: number? }
---@return string? target As it is stored.
---@return ("invalid"|"admin")? reason
function mud.ban(target, options) end

---Lifts a ban, and tells whether there was one.
---@param target string
---@return boolean
function mud.unban(target) end

---Returns the bans in force.
---@return Ban[]
function mud.bans() end

---Returns the latest failure at each line, newest first.
---@return ScriptError[]
function mud.errors() end

---Tells the log and the builders of something to mend, once the transaction has committed.
---@param message string
function mud.warn(message) end

---Returns the text of one of the game's files, or the library's, or nil.
---@param path string
---@return string?
function mud.file(path) end

---Compiles up to 64 KiB of Lua.
---@param code string
---@param name? string What errors call it.
---@return function?
---@return string? problem
function mud.compile(code, name) end

---The game's files and their history.
mud.scripts = {}

---Returns the paths of the game's files, sorted.
---@return string[]
function mud.scripts.list() end

---Commits, and makes a revision with one file changed, or with no text removed. For a builder's command.
---@param path string
---@param text? string
---@return integer? revision
---@return string? problem
function mud.scripts.write(path, text) end

---Returns the newest revisions, newest first.
---@param limit? integer From 1 to 1000; 20 by default.
---@return Revision[]
function mud.scripts.history(limit) end

---Compares two revisions. Given one, it shows what that changed; given none, what the newest did.
---@param from? integer
---@param to? integer
---@return string? diff
---@return string? problem
function mud.scripts.diff(from, to) end

---Commits, and makes a revision with the files of an earlier one. For a builder's command.
---@param number integer
---@return integer? revision
---@return string? problem
function mud.scripts.rollback(number) end

---Commits, and writes the game to a new folder in the data folder. For a builder's command.
---@return string? folder
---@return string? problem
function mud.scripts.export() end

os = {}

---@class Date
---@field year integer|string
---@field month integer|string
---@field day integer|string
---@field hour? integer|string
---@field min? integer|string
---@field sec? integer|string
---@field wday? integer As os.date gives it; os.time ignores it.
---@field yday? integer
---@field isdst? boolean

---Returns the whole seconds since 1970, now or at a date.
---@param date? Date
---@return integer
function os.time(date) end

---Formats a time as strftime does. A leading "!" is UTC, and "*t" returns a table.
---@param format? string
---@param time? number
---@return any
function os.date(format, time) end

---Runs one of the game's files, once, and returns what it returned.
---@param name string Such as "keep.locks", for keep/locks.lua.
---@return any
function require(name) end
