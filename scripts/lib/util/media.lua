-- Sounds and music from the game's media folder, for clients that have GMCP's Client.Media.
local supports = require("lib.util.supports")

---@class MediaModule
local media = {}

-- The web port serves no others.
local ENDINGS = { flac = true, m4a = true, mp3 = true, ogg = true, opus = true, wav = true }
local LONGEST_NAME, LONGEST_FADE = 200, 60 * 1000

---@class MediaOptions
---@field volume integer? from 1 to 100
---@field loops integer? how many times it plays; -1 is for ever
---@field fadein integer? milliseconds
---@field fadeout integer? milliseconds
---@field priority integer? from 1 to 100; it stops those that are lower
---@field key string? it replaces whatever else has this key
---@field tag string? a name for a group, to stop them by
---@field caption string? what it sounds like, for those who cannot hear it

---@class MediaFilter
---@field name string?
---@field type "sound"|"music"|nil
---@field key string?
---@field tag string?
---@field fadeout integer? milliseconds

---@alias MediaRule { wanted: string, fits: fun(value: any): any }

---@param least integer
---@param most integer
---@return MediaRule
local function whole_number(least, most)
  return {
    wanted = ("a whole number from %d to %d"):format(least, most),
    fits = function(value) return type(value) == "number" and value % 1 == 0 and value >= least and value <= most end,
  }
end

local TEXT = { wanted = "text", fits = function(value) return type(value) == "string" end }
local TYPE = { wanted = '"sound" or "music"', fits = function(value) return value == "sound" or value == "music" end }
local LOOPS = {
  wanted = "a whole number from 1, or -1 for ever",
  fits = function(value) return type(value) == "number" and value % 1 == 0 and (value >= 1 or value == -1) end,
}
local NAME = {
  wanted = 'a path in the media folder, such as "bells/toll.ogg", of ASCII letters, digits, _ and -, '
    .. "that ends in .flac, .m4a, .mp3, .ogg, .opus or .wav",
  fits = function(value)
    if type(value) ~= "string" or #value > LONGEST_NAME then return false end
    local odd = value:find("[^%w_./-]") or ("/" .. value):find("/[./]")
    return not odd and ENDINGS[value:lower():match("%.(%w+)$")]
  end,
}
local PERCENT, FADE = whole_number(1, 100), whole_number(0, LONGEST_FADE)

local PLAY_RULES = {
  volume = PERCENT, loops = LOOPS, fadein = FADE, fadeout = FADE, priority = PERCENT,
  key = TEXT, tag = TEXT, caption = TEXT,
}
local STOP_RULES = { name = NAME, type = TYPE, key = TEXT, tag = TEXT, fadeout = FADE }

---Copies options into a message, and raises if one breaks the rules.
---@param message table
---@param options table?
---@param rules table<string, MediaRule>
local function add_options(message, options, rules)
  for option, value in pairs(options or {}) do
    local rule = rules[option]
    if not rule then error("media has no option " .. tostring(option) .. " here", 0) end
    if not rule.fits(value) then error("media's " .. option .. " is " .. rule.wanted, 0) end
    message[option] = value
  end
end

---@param who Entity a player, or a room for all who are in it
---@param name string
---@param message table
local function send(who, name, message)
  local hearers = {}
  for _, player in ipairs(who.is_player and { who } or who:gmcp_players() or {}) do
    if supports.has(player.session, "client.media") then hearers[#hearers + 1] = player end
  end
  mud.gmcp(hearers, name, message)
end

---@param who Entity
---@param name string
---@param options MediaOptions?
---@param message table the defaults
local function play(who, name, options, message)
  if type(who) ~= "userdata" then error("media needs a player or a room first, and then the file", 0) end
  add_options(message, { name = name or false }, { name = NAME })
  add_options(message, options, PLAY_RULES)
  send(who, "Client.Media.Play", message)
end

---Plays a sound once, over whatever else is playing.
---@param who Entity a player, or a room for all who are in it
---@param name string a file in the media folder
---@param options MediaOptions?
function media.sound(who, name, options)
  play(who, name, options, { type = "sound" })
end

---Plays music again and again, in place of other music. If it is playing already, it goes on.
---@param who Entity a player, or a room for all who are in it
---@param name string a file in the media folder
---@param options MediaOptions?
function media.music(who, name, options)
  play(who, name, options, { type = "music", loops = -1, key = "music" })
end

---Stops whatever fits a filter, or with none, everything.
---@param who Entity a player, or a room for all who are in it
---@param filter MediaFilter?
function media.stop(who, filter)
  local message = {}
  add_options(message, filter, STOP_RULES)
  if message.fadeout then message.fadeaway = true end
  send(who, "Client.Media.Stop", message)
end

return media
