---@meta
-- What the standard library adds, for editors that use the Lua language server. The game never loads this file.

---@alias Desc string|fun(self: Entity, viewer: Player): string?
---@alias Answer string|fun(self: Entity, player: Player): string? In text, `$n` is the player's name.
---@alias Dice string|number Such as "2d6+1".
---@alias Id string|Definition A definition, or its id.
---@alias Action Handling|"visit"|"look"|"read"|"eat"|"drink"|"buy"|"sell"|"talk"|"ask"|"kill"|string
---@alias Handling "get"|"drop"|"give"|"put"|"open"|"close"|"lock"|"unlock"|"light"|"wear"|"wield"

---A description that can keep its layout.
---@class View
---@field desc Desc
---@field wrap? boolean False keeps the layout.
---@field alt? string What screen readers get instead of a layout.

---@class Door
---@field name? string "a door" by default.
---@field aliases? string|string[]
---@field desc? string
---@field closed? boolean
---@field locked? boolean
---@field key? Id The thing that locks and unlocks it.
---@field hidden? boolean The exit is not listed while the door is closed.

---@class Shop
---@field sells? Id[] Things that never run out.
---@field buys? boolean|string[] True for anything with a value, or a list of categories.
---@field markup? number Times value, gives the selling price. 1 by default.
---@field offer? number Times value, gives the buying price. 0.5 by default.

---One line of resets, carries or equipment.
---@class Entry
---@field spawn? string
---@field room? Id
---@field count? integer
---@field limit? integer No more are made while this many are in play.
---@field carries? (string|Entry)[]
---@field equipment? (string|Entry)[]
---@field door? string The direction of a door to set.
---@field state? "open"|"closed"|"locked"

---One step of a quest.
---@class Step
---@field action Action One of the library's, or a word that the game sends with the signal "did".
---@field target? Id What it is done to.
---@field to? Id What receives it.
---@field count? integer
---@field hint? string Shown as the step begins.
---@field done? string Shown as it ends.
---@field gold? integer
---@field xp? integer
---@field gives? Id[]

---@class Fields
---@field wrap? boolean False keeps the layout of desc.
---@field alt? string What screen readers get instead of a layout.
---@field exit_descs? table<string, Desc|View> What looking each way shows.
---@field scenery? table<string, Desc|View> Things to look at, by their keywords.
---@field doors? table<string, Door> By direction.
---@field dark? boolean
---@field peaceful? boolean No fighting in this room, or with this creature.
---@field no_wanderers? boolean
---@field area? string The id of an area, or a name for mappers.
---@field terrain? string A word for mappers.
---@field aliases? string|string[] Other words that find it.
---@field long? string Its own line in a room.
---@field text? Desc|View What reading it shows.
---@field fixed? boolean|string It cannot be taken. Text is the refusal.
---@field hidden? boolean It is not listed.
---@field personal? boolean It goes with a guest who leaves.
---@field carries? (string|Entry)[] What it is made holding.
---@field equipment? (string|Entry)[] What it is made wearing or wielding.
---@field container? boolean|integer True, or how many things it holds.
---@field closed? boolean
---@field locked? boolean
---@field key? Id The thing that locks and unlocks it.
---@field light? boolean
---@field lit? boolean
---@field fuel? number Seconds that a light burns for.
---@field wear? string Where it is worn.
---@field armor? number
---@field weapon? Dice|boolean Anything that is not dice can be wielded, and adds nothing.
---@field attack? string The verb for its blows.
---@field food? boolean
---@field drink? string The name of the liquid.
---@field sips? integer
---@field max_sips? integer
---@field heals? number
---@field taste? string
---@field money? integer With the category "money", it is a heap of this much gold.
---@field value? integer
---@field category? string
---@field level? integer
---@field hp? number
---@field max_hp? number
---@field hit_dice? Dice
---@field damage? Dice
---@field gold? integer
---@field xp? integer
---@field aggressive? boolean
---@field flees? boolean
---@field wanders? boolean|"anywhere"
---@field chatter? string[]
---@field greeting? Answer
---@field talk? Answer
---@field topics? table<string, Answer> By keywords.
---@field quest? string The id of the quest that talking to it starts.
---@field shop? Shop
---@field prompt? string|fun(self: Player): string Of a player.
---@field reset_every? number|false Of an area: seconds between resets.
---@field resets? Entry[] Of an area.
---@field steps? Step[] Of a quest.
---@field gives? Id[] Of a quest: its rewards.
---@field done? string Of a quest: shown as it ends.

---@class Definition
---@field can_get? fun(self: Entity, who: Player): boolean?, string? False refuses to be taken.
---@field can_drop? fun(self: Entity, who: Player): boolean?, string? False refuses to be parted with.
---@field can_wear? fun(self: Entity, who: Player): boolean?, string? False refuses to be worn or wielded.
---@field can_put? fun(self: Entity, who: Player, thing: Entity): boolean?, string? False keeps a thing out.
---@field can_take_from? fun(self: Entity, who: Player): boolean?, string? False keeps its things in.
---@field can_attack? fun(self: Entity, who: Player): boolean?, string? False refuses a fight.
---@field on_get? fun(self: Entity, who: Player) It has been taken.
---@field on_drop? fun(self: Entity, who: Player) It has been dropped.
---@field on_put? fun(self: Entity, who: Player, thing: Entity) A thing has been put in it.
---@field on_eat? fun(self: Entity, who: Player) It is being eaten.
---@field on_drink? fun(self: Entity, who: Player) A sip has been drunk from it.
---@field on_pay? fun(self: Entity, who: Player, gold: integer) It has been given gold.
---@field on_social? fun(self: Entity, who: Player, verb: string) A social has been aimed at it.
---@field on_death? fun(self: Entity, killer: Entity) It has been killed, and is not yet a corpse.

---@class Settings
---@field carry_limit? integer How many things a player can pick up.
---@field room_limit? integer How many things a room takes before it refuses a drop.
---@field doors? table<string, string>|string[] The door programs that players may run: titles by name, or names.
---@field slots? table<string, integer> The places on the body that take more than one thing.
---@field round_seconds? number
---@field players_fight? boolean Players may attack each other.
---@field respawn? Id|fun(player: Player): string|Entity Where killed players wake.
---@field keep_things_on_death? boolean
---@field corpse_seconds? number
---@field max_level? integer
---@field hp_per_level? number
---@field xp_for_level? fun(level: integer): number The experience that a level takes, in all.
---@field channels? table<string, { title: string?, role: Role? }>
---@field channel_history? integer How many lines of each channel are kept.
---@field guests_use_channels? boolean
---@field whole_commands? string[] Commands that the start of their name must not run.
---@field mudlet_package? boolean False stops Mudlet from being offered the package with the map and gauges.
---@field server_web_url? string The operator's web-url, ending in "/". The server sets it.

---The listeners that lib.util.signal calls, by the name of the signal or the question.
---@class Signals
---@field joining fun(player: Player)
---@field joined fun(player: Player)
---@field arrived fun(player: Player, room: Entity)
---@field entering fun(player: Player, room: Entity)
---@field entered fun(player: Player, room: Entity)
---@field pulse fun(room: Entity)
---@field did fun(player: Player, action: Action, target: Entity?, to: Entity?)
---@field start_quest fun(player: Player, id: string)
---@field quest_done fun(player: Player, id: string)
---@field killed fun(victim: Entity, killer: Entity, victors: Player[])
---@field earned fun(player: Player, number: integer)
---@field leveled fun(player: Player, number: integer)
---@field vitals fun(player: Player)
---@field details fun(thing: Entity, lines: string[], viewer: Player)
---@field spoken fun(channel: string, speaker: Entity, line: string, listeners: Player[])
---@field audit fun(player: Player, text: string)
---@field greeting fun(session: Session): boolean?
---@field silenced fun(player: Player): string?
---@field ignores fun(listener: Player, speaker: Player): boolean?
---@field detained fun(player: Player): string?
---@field too_dark fun(viewer: Player, room: Entity): boolean?

---@class Entity
local Entity = {}

---Returns the things in it whose field is neither nil nor false, or nil if there are none.
---@param field string
---@param most? integer Only the last so many.
---@return Entity[]?
function Entity:things_with(field, most) end

---Returns the things and players in it whose name and aliases have all of some words.
---@param words string
---@return Entity[] whole Those that have them whole.
---@return Entity[] partial Those that need some taken as the start of a word.
function Entity:contents_named(words) end

---Speaks to the room.
---@param words string
function Entity:say(words) end

---Takes an exit, if no door, fight or hook forbids it.
---@param direction string
---@return boolean moved
---@return string? reason
function Entity:go(direction) end

---Returns what a viewer sees of it. If there are two parts, the first keeps its layout.
---@param viewer Player
---@return string
---@return string? rest
function Entity:describe(viewer) end
