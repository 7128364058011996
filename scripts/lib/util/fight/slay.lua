-- A death, from its rules to its corpse.
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local witnesses = require("lib.util.fight.witnesses")

local T, later = language.text, language.later
local announce, as_seen = witnesses.announce, witnesses.as_seen

---@param victim Entity
---@param killer Entity
local function announce_death(victim, killer)
  if killer == victim then
    victim:send(mud.fmt("{bold red}%s{/}", T("You have died!")))
    return announce(victim.location, later("$victim has died!"), victim)
  end
  killer:send(mud.fmt("{bold}%s{/}", T("You have killed $victim!", victim)))
  announce(victim.location, later("$killer has killed $victim!"), killer, victim)
end

---Kills someone who has no hit points left, and reports whether the rules let them die.
---@param victim Entity
---@param killer Entity the victim, if nobody did it
---@return boolean
local function slay(victim, killer)
  local death = { actor = victim, killer = killer, victors = foes.victors(victim, killer), room = victim.location }
  local allowed, reason = rules.allows("die", death)
  if not allowed then
    if reason then victim:send(reason) end
    if mud.get(victim) and vitals.hp(victim) < 1 then vitals.heal(victim, 1) end
    return false
  end
  killer = death.killer
  announce_death(victim, killer)
  if victim.is_player then
    foes.disengage(victim)
    if killer ~= victim then
      victim:send(mud.fmt("{bold red}%s{/}", T("$killer has killed you!", as_seen(killer, victim))))
    end
    victim.combat_slain_by = not victim.session and text.the(killer) or nil
    vitals.heal(victim, math.ceil(vitals.max_hp(victim) / 2))
  else
    victim.combat_dying = true -- so that harm from its own hooks does not kill it again
  end
  if victim.on_death then victim:on_death(killer) end
  if not mud.get(victim) then return true end
  signal.emit("killed", victim, killer, death.victors)
  for _, player in ipairs(death.victors) do
    signal.emit("did", player, "kill", victim)
  end
  rules.done("die", death)
  if victim.is_player then return true end
  victim:destroy()
  for _, player in ipairs(death.victors) do
    foes.settle(player)
  end
  return true
end

return slay
