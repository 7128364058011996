-- Experience, levels and the score.
if require("lib.mud") ~= "on" then return end

local language = require("lib.util.language")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

mud.game({
  max_level = 100,
  hp_per_level = 6,
  xp_for_level = function(level) return 50 * level * (level - 1) end,
})

signal.on("earned", function(player, xp)
  local game, level, gain = mud.game(), vitals.level(player), { actor = player, amount = xp }
  local allowed, reason = rules.allows("earn", gain)
  if not allowed then return reason and player:send(reason) end
  xp = gain.amount
  player.xp = vitals.xp(player) + xp
  player:send(N("You gain $n experience.", "You gain $n experience.", xp))
  local reached = level
  while reached < game.max_level and player.xp >= game.xp_for_level(reached + 1) do
    reached = reached + 1
  end
  if reached > level then
    local own = (vitals.own_max_hp or vitals.max_hp)(player) -- a game's copy of vitals may have only the second
    player.level, player.max_hp = reached, own + (reached - level) * game.hp_per_level
    player.hp = vitals.max_hp(player)
    player:send(T("{bold yellow}You are now level $level!{/}", reached))
    signal.emit("leveled", player, reached)
  end
  signal.emit("vitals", player)
  rules.done("earn", gain)
end)

signal.on("killed", function(victim, _, victors)
  local xp = tonumber(victim.xp) or 10 * vitals.level(victim)
  for _, player in ipairs(xp > 0 and victors or {}) do
    signal.emit("earned", player, math.ceil(xp / #victors))
  end
end)

mud.command("score", function(player)
  local game, level, xp = mud.game(), vitals.level(player), vitals.xp(player)
  local more = level < game.max_level and math.max(0, game.xp_for_level(level + 1) - xp)
  local lines = {
    T("You are $name, level $level, with $hp of $most hit points.",
      player.name, level, vitals.hp(player), vitals.max_hp(player)) .. "\n"
      .. T(more and "You have $xp experience, and need $more more to rise." or "You have $xp experience.", xp, more)
      .. "\n" .. N("You have $n gold.", "You have $n gold.", vitals.gold(player)),
  }
  signal.emit("score", player, lines)
  player:send(table.concat(lines, "\n"))
end)

pages.add("Adventure", "score", T([[
score: show your level, hit points, experience and gold.
Fights and quests earn experience. Each level makes you tougher, and your blows surer.]]), { "levels", "experience" })
