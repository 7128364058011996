-- Sitting, resting and sleeping, for players and creatures.
local act = require("lib.util.act")
local fight = require("lib.util.fight")
local furniture = require("lib.rpg.positions.furniture")
local kinds = require("lib.rpg.positions.kinds")
local language = require("lib.util.language")
local marks = require("lib.util.marks")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
require("lib.rpg.positions.sleepers")

local T, later = language.text, language.later

local positions = { define = kinds.define }

local MOST_SETTLED = 20
local NONE = {}

rules.action("position")

---@param who Entity
---@return string
function positions.of(who)
  return kinds.of(who).name
end

---Puts someone in a position, asking no rule and saying nothing. To fall asleep is to leave any fight.
---@param who Entity
---@param name string
---@param seat Entity? furniture
function positions.set(who, name, seat)
  local kind = kinds.named(name)
  -- Wounds that mended in the old position mended at its rate.
  if not (who.is_player or fight.foe(who)) then signal.emit("roused", who) end
  if kind.asleep and who.combat_foe then fight.stop(who) end
  furniture.use(who, seat)
  who.position, who.position_disturbed = name, nil
  stats.changed(who)
end

---Changes someone's position if the rules allow it, and says so.
---@param change Deed|table the fields of the action "position", but from
---@param sentence string? in place of the position's own
---@return boolean done
---@return string? reason
local function attempt(change, sentence)
  local who = change.target
  change.from = positions.of(who)
  local allowed, reason = rules.allows("position", change)
  if not allowed then return false, reason or T("You can't do that.") end
  local kind, seat = kinds.named(change.position), change.furniture
  sentence = sentence or seat and kind.starts_on or kind.starts
  -- It is told while their eyes are open.
  if kind.asleep then act(sentence, who, seat) end
  positions.set(who, kind.name, seat)
  if not kind.asleep then act(sentence, who, seat or change.actor) end
  rules.done("position", change)
  return true
end

---Does what a position's command does. If it cannot, it tells them why.
---@param who Entity
---@param name string
---@param seat Entity? furniture
---@return boolean
function positions.take(who, name, seat)
  local kind, old, used = kinds.named(name), kinds.of(who), furniture.under(who)
  if not seat and used and name ~= "standing" and not furniture.refusal(who, used, name) then seat = used end
  local reason = kind == old and seat == used and T(kind.already)
    or name ~= "standing" and fight.foe(who) and T("Not in the middle of a fight!")
    or seat and furniture.refusal(who, seat, name)
  if not reason then
    local waking = old.asleep and name == "standing" and later("$actor wake[s] and stand[s] up.") or nil
    reason = select(2, attempt({ actor = who, target = who, position = name, furniture = seat }, waking))
  end
  if reason then who:send(reason) end
  return not reason
end

for verb, name in pairs({ sit = "sitting", rest = "resting", sleep = "sleeping" }) do
  local read = parse.grammar({
    verb = verb, "on <furniture>", "in <furniture>", "at <furniture>", "down on <furniture>", "<furniture>",
    furniture = { where = "here", suits = function(one) return one.furniture end },
  })
  mud.command(verb, function(who) positions.take(who, name) end)
  mud.command(verb .. " <where>", function(who, args)
    local found = read(who, args.where)
    if found then positions.take(who, name, found.furniture) end
  end)
end

local function stand(who) positions.take(who, "standing") end

local function wake(who)
  if kinds.of(who).asleep then stand(who) else who:send(T("You are already awake.")) end
end

mud.command("sit down", function(who) positions.take(who, "sitting") end)
mud.command("stand", stand)
mud.command("stand up", stand)
mud.command("get up", stand)
mud.command("wake", wake)
mud.command("wake up", wake)

local to_wake = parse.grammar({
  verb = "wake", "<someone>", "up <someone>", "<someone> up",
  someone = { where = "here", suits = function(one) return kinds.of(one).asleep end },
})

mud.command("wake <someone>", function(who, args)
  local found = to_wake(who, args.someone)
  local sleeper = found and found.someone
  if not sleeper then return end
  if sleeper == who then return wake(who) end
  if not kinds.of(sleeper).asleep then return who:send(T("$sleeper is not asleep.", sleeper)) end
  if sleeper.is_player and signal.ask("ignores", sleeper, who.pet_owner or who) then
    return who:send(T("$sleeper sleeps on.", sleeper))
  end
  local change = { actor = who, target = sleeper, position = "standing" }
  local done, reason = attempt(change, later("$sleeper [are|is] woken by $waker, and stand[s] up."))
  if not done then return who:send(reason) end
  sleeper.position_disturbed = not sleeper.is_player or nil
end)

rules.before("any", function(action)
  local kind = kinds.of(action.actor)
  if kinds.forbids(kind, action.name) then return false, T(kind.refusal) end
end)

rules.before("buy sell", function(action)
  if kinds.of(action.target).asleep then return false, T("$keeper is asleep.", action.target) end
end)

stats.source(function(who, name, add)
  if not who.position then return end
  local kind, seat = kinds.of(who), furniture.under(who)
  add(kind.name, kind.modifiers[name])
  if seat then add(seat.name, furniture.modifiers(seat)[name]) end
end)

---@param who Entity
local function get_up(who)
  if not mud.get(who) or positions.of(who) == "standing" or (tonumber(who.hp) or 1) <= 0 then return end
  local sentence = kinds.of(who).asleep and later("$actor wake[s], and scramble[s] to $their(actor) feet!")
    or later("$actor scramble[s] to $their(actor) feet!")
  local done = attempt({ actor = who, target = who, position = "standing", startled = true }, sentence)
  if done and not who.is_player then who.position_disturbed = true end
end

rules.after("attack", function(action)
  get_up(action.actor)
  get_up(action.target)
end)
rules.after("strike", function(action) get_up(action.target) end)

-- This comes before the death, so that their eyes are open for the place where they wake.
rules.after("hurt", function(action)
  local who = action.actor
  if mud.get(who) and who.is_player and who.position and who.hp <= 0 then positions.set(who, "standing") end
end)

-- A creature that was got up is found as it was defined, by the next player to come upon it alone.
signal.on("entering", function(_, room)
  if room:player_count() > 1 then return end
  for _, creature in ipairs(room:things_with("position_disturbed", MOST_SETTLED) or NONE) do
    local definition = mud.definition(creature.definition)
    local usual = definition and kinds.of(definition.fields).name or "standing"
    if not (fight.foe(creature) or creature.pet_owner) then positions.set(creature, usual) end
  end
end)

marks.add(function(one)
  if not one.position then return nil end
  local kind, seat = kinds.of(one), furniture.under(one)
  if seat then return T("$position on $a(furniture)", T(kind.mark), seat) end
  return kind.name ~= "standing" and T(kind.mark)
end)

signal.on("details", function(who, lines, viewer)
  local kind = kinds.of(who)
  if kind.name == "standing" then return end
  lines[#lines + 1] = act.text(viewer, later("$who [are|is] $position."), who, T(kind.mark))
end)

signal.on("score", function(player, lines)
  local kind = kinds.of(player)
  if kind.name ~= "standing" then lines[#lines + 1] = T("You are $position.", T(kind.mark)) end
end)

pages.add("Adventure", "rest", T([[
sit, rest, sleep: take your ease. Each mends you faster than the one before. "rest on bench" uses furniture.
stand: get up, so that you can walk. A fight gets you up too.
wake [someone]: wake up, or wake another. A sleeper sees nothing of what goes on.]]),
  { "sit", "sleep", "stand", "wake" })

return positions
