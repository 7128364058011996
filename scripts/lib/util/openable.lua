-- Opening, closing, locking and unlocking, for doors and containers alike.
local directions = require("lib.util.directions")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T, later = language.text, language.later

local openable = {}

local LONGEST = 200

---@alias OpenState "open"|"closed"|"locked"

---@class Openable
---@field name string
---@field fields Door|Entity where closed, locked and key are
---@field target Entity what a quest knows it by
---@field direction string? of a door
---@field set fun(state: OpenState, verb: string)

---@param fields Door|Entity
---@return OpenState
function openable.state(fields)
  return fields.locked and "locked" or fields.closed and "closed" or "open"
end

---@param fields Door|Entity
---@param state OpenState
function openable.set(fields, state)
  if openable.state(fields) ~= state then fields.closed, fields.locked = state ~= "open", state == "locked" end
end

---For each verb: the state that it leads to, what it says in those it cannot start from, and its other sentences.
local VERBS = {
  open = {
    to = "open", open = later("$thing is already open."), locked = later("$thing is locked."),
    cannot = later("You can't open $thing."),
    own = later("You open $thing."), others = later("$name(player) opens $a(thing)."),
  },
  close = {
    to = "closed", closed = later("$thing is already closed."), locked = later("$thing is already closed."),
    cannot = later("You can't close $thing."),
    own = later("You close $thing."), others = later("$name(player) closes $a(thing)."),
  },
  lock = {
    to = "locked", keyed = true,
    open = later("$thing must be closed first."), locked = later("$thing is already locked."),
    cannot = later("You can't lock $thing."),
    own = later("You lock $thing."), others = later("$name(player) locks $a(thing)."),
  },
  unlock = {
    to = "closed", keyed = true, open = later("$thing is not locked."), closed = later("$thing is not locked."),
    cannot = later("You can't unlock $thing."),
    own = later("You unlock $thing."), others = later("$name(player) unlocks $a(thing)."),
  },
}

---@param holder Entity
---@param id string
---@return boolean
local function has_key(holder, id)
  for _, thing in ipairs(holder:things()) do
    if thing:is_a(id) or thing.container and openable.state(thing) == "open" and has_key(thing, id) then return true end
  end
  return false
end

---@type Slot
local SLOT = {
  where = "near",
  otherwise = function(player, typed)
    local meant = recall.meant(player, mud.lower(typed))
    return #typed <= LONGEST and signal.ask("openable", player, type(meant) == "string" and meant or typed)
  end,
  missing = function(_, typed)
    return directions.named[directions.expand(mud.lower(typed))] and T("There is no door that way.") or nil
  end,
}

---@param player Player
---@param verb string
---@param it Openable|Entity
local function operate(player, verb, it)
  if type(it) ~= "table" then return player:send(T(VERBS[verb].cannot, it)) end
  recall.mention(player, { it.target.is_room and it or it.target })
  local rule, key = VERBS[verb], it.fields.key
  local refusal = rule[openable.state(it.fields)] or rule.keyed and not key and later("$thing has no keyhole.")
  local named = { name = it.name, gender = it.fields.gender }
  if refusal then return player:send(T(refusal, named)) end
  if rule.keyed and not has_key(player, key) then return player:send(T("You don't have the key.")) end
  local action = { actor = player, target = it.target, direction = it.direction }
  if not rules.permits(verb, action) then return end
  narrate.deed(player, rule.own, rule.others, text.act == text.usual_act and named or it)
  it.set(rule.to, verb)
  rules.done(verb, action)
  signal.emit("did", player, verb, it.target)
end

local defined = false

---Defines the four commands, once, for whichever modules answer "openable".
function openable.define_commands()
  if defined then return end
  defined = true
  for verb in pairs(VERBS) do
    local read = parse.grammar({ verb = verb, "<thing>", "<thing> with <key>", thing = SLOT })
    mud.command(verb .. " <thing>", function(player, args)
      local found = read(player, args.thing)
      if found then operate(player, verb, found.thing) end
    end)
  end
  pages.add("Things", "open", T([[
open <thing>, close <thing>: work a door or a lid. A direction names the door that way.
unlock <thing>, lock <thing>: use its key, which you must be carrying.]]), { "close", "lock", "unlock", "doors" })
end

return openable
