---@meta
-- What the clock, daylight and weather add, for editors. The game never loads this file.

---@class Month
---@field name string
---@field days integer
---@field season? string

---@class Fields
---@field hours? number[] When a room, a shopkeeper or a bank opens and closes, with lib.rpg.clock.
---@field outdoors? boolean Of a room or an area: it has night and weather.
---@field lamplit? boolean Of a room or an area: it is not dark at night.
---@field climate? string Of a room or an area: the name of its climate, with lib.rpg.weather.

---@class Settings
---@field day_seconds? number The real seconds in a game day.
---@field clock_start? number The real time at which it was noon on the first day.
---@field months? Month[]
---@field weekdays? string[]
---@field circumstances? string[] The game's own keys for desc_when.
---@field dawn? number The hour at which night ends.
---@field dusk? number The hour at which it starts.
---@field climate? string That of rooms which name none.
