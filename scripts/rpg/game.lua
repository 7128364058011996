-- Slackwater: the sea has been repossessed.
--
-- Every .lua file in this folder is loaded. This one has the rules of the whole game. Then read classes.lua,
-- skills.lua, goods.lua, story.lua and guide.lua. Each of the rest is an area, starting with town.lua.
local effects = require("lib.rpg.effects")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")
local weather = require("lib.rpg.weather")

-- Requiring a system turns it on. The other files require those that they use.
require("lib.rpg.bank")
require("lib.rpg.characters")
require("lib.rpg.creation")
require("lib.rpg.daylight")
require("lib.rpg.follow")
require("lib.rpg.groups")
require("lib.rpg.positions")
require("lib.rpg.recall")
require("lib.rpg.scan")
require("lib.rpg.weight")
require("lib.rpg.where")

mud.game({
  name = "Slackwater",
  greeting = "SLACKWATER\nThree weeks ago the tide went out. It has not come back.\n",
  start = "town/quay",
  respawn = "town/inn",
  min_password_length = 8,
  refuse_obvious_passwords = true,
  full_screen_editor = true,
  keep_things_on_death = true,
  corpse_seconds = 120,
  recall_seconds = 120,
  max_level = 6,
  max_weight = 60,
  weight_unit = "lb",
  first_proficiency = 80,
  creation_asks_guests = true,
  creation_skips = { "attributes" }, -- the pilot explains them, once they mean something
  climate = "coast",
  boards = { general = { title = "Chalked on the harbour wall" } },
})

-- Hit points are always in the prompt.
mud.extend("mud/player", { prompt_format = "%h/%H hp" })
signal.on("joined", function(player) signal.emit("vitals", player) end)

weather.define("fret", {
  desc = "A sea fret hangs about, with no sea to go back to. It is hard to see what you are hitting.",
  starts = "A cold sea fret rolls in.",
  modifiers = { hit_chance = -5 },
})
weather.climate("coast", { weather = { "clear", "clear", "cloudy", "fret", "rain" }, hours = 6 })

-- Death costs a quarter of the purse, and a minute of feeling low. The bank is safe.
effects.define("shaken", {
  desc = "You died lately, and your blows show it.",
  harmful = true, seconds = 60, outlasts_death = true, modifiers = { hit_chance = -15 },
  finish = "Your hands have stopped shaking.",
})

rules.after("die", function(death)
  local player = death.actor
  if not player.is_player then return end
  local fee = math.floor(vitals.gold(player) / 4)
  vitals.pay(player, -fee)
  effects.add(player, "shaken")
  player:send("The landlady fetched you home in a barrow"
    .. (fee > 0 and ", and has taken " .. fee .. " gold for her trouble." or ".")
    .. ' You still have your things. "rest" a while, and "way" will lead you back.')
end)

-- The library divides a kill's experience. This makes it up again, so that help never costs anything.
signal.on("killed", function(victim, _, victors)
  if not (victors[2] and victim.xp) then return end
  for _, player in ipairs(victors) do
    player:send("Many hands earn a bonus.")
    signal.emit("earned", player, victim.xp - math.ceil(victim.xp / #victors))
  end
end)

pages.add("Adventure", "death", [[
If you are killed you wake at the inn, with all your things and three quarters of your gold.
Gold in the bank is safe. To avoid it, "rest" between fights, carry a tonic, and "flee" in good time.
loot: take what a creature's corpse holds.]], { "loot", "corpse" })
