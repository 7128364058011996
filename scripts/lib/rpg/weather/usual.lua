-- The weather that a game has until it defines its own.
local language = require("lib.util.language")

local later = language.later

return {
  kinds = {
    clear = { desc = later("The sky is clear."), starts = later("The sky clears.") },
    cloudy = {
      desc = later("Clouds cover the sky."), starts = later("Clouds gather overhead."),
      after = { rain = later("The rain stops."), snow = later("The snow stops."), fog = later("The fog lifts.") },
    },
    fog = { desc = later("Fog hangs in the air."), starts = later("A fog creeps in.") },
    rain = {
      desc = later("It is raining."), starts = later("It starts to rain."),
      after = { storm = later("The thunder rolls away, but the rain keeps on.") },
    },
    snow = { desc = later("It is snowing."), starts = later("It starts to snow.") },
    storm = { desc = later("A thunderstorm is raging."), starts = later("Thunder cracks, and a storm breaks.") },
  },
  temperate = {
    weather = { "clear", "clear", "clear", "cloudy", "cloudy", "rain", "rain", "storm" },
    seasons = { winter = { "clear", "clear", "fog", "cloudy", "cloudy", "snow", "snow" } },
  },
}
