-- Corpses, and where the dead wake up.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local carry = require("lib.util.carry")
local find = require("lib.util.find")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local pulse = require("lib.util.pulse")
local rooms = require("lib.util.rooms")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T = language.text

mud.game({ corpse_seconds = 300, keep_things_on_death = false })

local corpse_kind = mud.thing("lib/corpse", {
  name = T("a corpse"),
  -- TRANSLATORS: more words that it answers to, with spaces between.
  aliases = language.word("aliases", "corpse body"),
  container = true, fixed = T("It is best left where it is."),
})

---@param player Player
---@return boolean
---@return string?
function corpse_kind:can_take_from(player)
  return not self.owner or self.owner == player, T("Those are $owner's things.", self.owner or "")
end

---@return boolean
---@return string
function corpse_kind:can_put()
  return false, T("It has no more use for things.")
end

---@param victim Entity
---@return Entity
local function leave_corpse(victim)
  local corpse = mud.spawn("lib/corpse", victim.location, {
    name = T("the corpse of $name(victim)", victim),
    owner = victim.is_player and victim or nil,
    rots_at = mud.now() + mud.game().corpse_seconds,
  })
  for _, thing in ipairs(victim:things()) do
    carry.move(thing, corpse)
  end
  pulse.start(victim.location)
  return corpse
end

signal.on("killed", function(victim, killer, victors)
  local game = mud.game()
  if not victim.is_player then
    local corpse, gold = leave_corpse(victim), math.floor(vitals.gold(victim))
    if gold > 0 then signal.emit("spill", corpse, gold) end
    local things = text.things(corpse)
    local looter = victors and victors[1] or killer
    if things and looter.location == corpse.location then
      looter:send(T('The corpse holds: $things. Type "loot".', things))
    end
    return
  end
  if not game.keep_things_on_death and victim:thing_count() > 0 then
    leave_corpse(victim)
    victim:send(T('Your things stay with your corpse, in $name(room). Go back and "loot" it.', victim.location))
  end
  victim:send(T("Some time later, you wake."))
  local refuge = game.respawn
  if type(refuge) == "function" then refuge = refuge(victim) end
  refuge = mud.get(refuge or rooms.start(victim))
  if refuge then victim:move(refuge) end
end)

---A player's corpse lasts for as long as it holds anything.
---@param room Entity
---@param watched boolean
local function rot(room, watched)
  local now, rotted = mud.now(), 0
  for _, corpse in ipairs(room:things_with("rots_at") or {}) do
    if corpse.rots_at <= now and not (corpse.owner and corpse:thing_count() > 0) then
      if watched and rotted < 3 then act.others(room, "$corpse crumbles away.", corpse) end
      corpse:destroy()
      rotted = rotted + 1
      if rotted == 200 then break end
    end
  end
end

signal.on("pulse", function(room) rot(room, true) end)
signal.on("entering", function(_, room)
  if not room:things_with("rots_at") then return end
  rot(room, false)
  pulse.start(room)
end)

mud.command("loot", function(player)
  local chosen
  -- Their own comes first, then the newest. Their own can be found by touch.
  for _, corpse in ipairs(player.location and player.location:things_with("rots_at") or {}) do
    local owner = corpse.owner
    if corpse:thing_count() > 0 and (owner == player or not owner and not (chosen and chosen.owner)) then
      chosen = corpse
    end
  end
  if not chosen then return player:send(T("There is nothing here to loot.")) end
  if not chosen.owner and not find.room(player) then return player:send(find.missing(player, "corpse")) end
  local things = find.several(chosen, "all", carry.portable)
  if things[1] then carry.take(player, things, chosen) else player:send(T("There is nothing here to loot.")) end
end)

local to_loot = parse.grammar({
  verb = "loot", "<corpses>",
  corpses = { where = "here", many = true, suits = function(one) return one.rots_at end,
    prefer = function(one) return one:thing_count() > 0 end },
})

mud.command("loot <corpse>", function(player, args)
  local found, looted = to_loot(player, args.corpse), false
  if not found then return end
  for _, corpse in ipairs(found.corpses) do
    if looted and carry.full(player) then return player:send(T("You can't carry any more.")) end
    local things = corpse.rots_at and find.several(corpse, "all", carry.portable) or {}
    if things[1] then carry.take(player, things, corpse) end
    looted = looted or things[1] ~= nil
  end
  if not looted then player:send(T("There is nothing there to loot.")) end
end)

pages.add("Adventure", "death", T([[
If you are killed, you wake somewhere safe with half your hit points.
loot [corpse]: take what a corpse holds. Yours keeps your things for you, and nobody else can touch them.]]),
  { "loot", "corpse" })
