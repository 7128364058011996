-- Wounds mend with time.
if require("lib.mud") ~= "on" then return end

local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local vitals = require("lib.util.vitals")

local T = language.text

local STEP_SECONDS = 6

-- The hit points that come back in each step.
stats.define("healing", { base = function(who) return math.ceil(vitals.max_hp(who) * 0.1) end, least = 0 })

-- Only wounds that came through vitals.heal mend, so a game's own use of hp is left alone.
signal.on("hurt", function(who)
  if who.is_player and who.session and not who.wounded_at then who:every(STEP_SECONDS, "health_step") end
  who.wounded_at = mud.now()
end)

signal.on("stats", function(who)
  local hp = tonumber(who.hp)
  local most = hp and vitals.max_hp(who)
  if hp and hp > most then vitals.heal(who, 0) end
  if hp and hp < most and not who.wounded_at then signal.emit("hurt", who) end
end)

local player_kind = mud.extend("mud/player")

function player_kind:health_step()
  if not self.session then return self:cancel("health_step") end
  if self.combat_foe then return end
  local most = vitals.max_hp(self)
  if vitals.hp(self) < most then
    if vitals.heal(self, stats.get(self, "healing")) < most then return end
    self:send(T("You feel quite yourself again."))
    self:reprompt()
  end
  self.wounded_at = nil
  self:cancel("health_step")
end

signal.on("joined", function(player)
  if player.wounded_at then player:every(STEP_SECONDS, "health_step") end
end)

mud.on("part", function(player)
  if player.wounded_at then player:cancel("health_step") end
end)

-- A creature has no timer: it catches up when it next matters.
signal.on("roused", function(creature)
  local steps = creature.wounded_at and math.floor((mud.now() - creature.wounded_at) / STEP_SECONDS) or 0
  if steps <= 0 then return end
  creature.wounded_at = mud.now()
  vitals.heal(creature, steps * stats.get(creature, "healing"))
end)

pages.add("Adventure", "health", T("Out of a fight, your wounds mend in about a minute. Some food and drink helps."),
  { "hp" })
