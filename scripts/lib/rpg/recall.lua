-- The command recall, which takes a player back to a safe place.
local act = require("lib.util.act")
local definitions = require("lib.util.definitions")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rooms = require("lib.util.rooms")
local rules = require("lib.util.rules")
local shape = require("lib.util.shape")

local T, N, later = language.text, language.plural, language.later

local recall = {}

mud.game({ recall_seconds = 300, recall_in_fight = false })

rules.action("recall")

---Returns the room that someone would recall to, or nil.
---@param who Entity
---@return Entity?
function recall.place(who)
  local place = mud.game().recall_room
  if type(place) == "function" then place = place(who) end
  if not place then return mud.get(rooms.start(who)) end
  return mud.get(place) or error(("recall_room gives %s, which is no room"):format(tostring(place)), 0)
end

---@param room Entity?
---@return boolean?
local function holds_fast(room)
  local area = room and type(room.area) == "string" and definitions.fields(room.area)
  return room and (room.no_recall or area and area.no_recall)
end

---@alias RecallOptions { free: boolean?, in_fight: boolean? }

---@param who Entity
---@param to Entity?
---@param options RecallOptions
---@return string?
local function refusal(who, to, options)
  local game = mud.game()
  if not to then return T("There is nowhere to recall to.") end
  if to == who.location then return T("You are already there.") end
  if holds_fast(who.location) then return T("Something in this place holds you here.") end
  if fight.foe(who) and not (options.in_fight or game.recall_in_fight) then
    return T("Not in the middle of a fight!")
  end
  if options.free or not who.recall_used_at then return nil end
  local wait = math.ceil(who.recall_used_at + game.recall_seconds - mud.now())
  if wait <= 0 then return nil end
  return N("You can recall again in $n second.", "You can recall again in $n seconds.", wait)
end

---@param who Entity
---@param from Entity?
---@param to Entity
local function announce(who, from, to)
  local crowd = mud.game().crowd or 0
  if from and from:player_count() <= crowd then act.others(from, later("$actor vanishes."), who) end
  if to:player_count() < crowd then act.others(to, later("$a(actor) appears."), who) end
end

---Recalls someone, or tells them why not. With free, it neither heeds nor starts the cooldown.
---@param who Entity
---@param options RecallOptions?
---@return boolean
function recall.send(who, options)
  options = options or {}
  shape("recall.send", options, { free = "boolean", in_fight = "boolean" })
  local action = { actor = who, from = who.location, to = recall.place(who) }
  local reason = refusal(who, action.to, options)
  if reason then who:send(reason) end
  if reason or not rules.permits("recall", action) then return false end
  action.to = mud.get(action.to) or error("a rule for recall changed 'to' to something that is no room", 0)
  if who.combat_foe then fight.stop(who) end
  if not options.free then who.recall_used_at = mud.now() end
  who:send(T("The world fades, and forms again around you."))
  if not action.quiet then announce(who, action.from, action.to) end
  who:move(action.to)
  rules.done("recall", action)
  return true
end

mud.command("recall", function(who) recall.send(who) end)

mud.on("load", function()
  local place = mud.game().recall_room
  if type(place) == "string" and not mud.get(place) then
    mud.warn("recall_room is " .. place .. ", which is no room")
  end
end)

pages.add("Moving", "recall", T("recall: return at once to a safe place. Some places prevent it."))

return recall
