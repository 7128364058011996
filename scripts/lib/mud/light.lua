-- Dark rooms, and the lights that let players see in them.
if require("lib.mud") ~= "on" then return end

local find = require("lib.util.find")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T = language.text

-- In a crowd, only so many players' hands are searched for a light.
local BEARERS = 50

---A method called light is the game's own.
---@param thing Entity
---@return any
local function is_light(thing)
  return thing.light and type(thing.light) ~= "function"
end

---A flame needs no timer: it keeps the time at which it will be out.
---@param thing Entity
---@return boolean
local function shines(thing)
  if not is_light(thing) then return false end
  if not tonumber(thing.fuel) then return thing.lit ~= false end
  return thing.lit == true and (thing.burns_until or math.huge) > mud.now()
end

---@param holder Entity
---@return boolean
local function holds_light(holder)
  for _, thing in ipairs(holder:things_with("light") or {}) do
    if shines(thing) then return true end
  end
  return false
end

signal.on("too_dark", function(viewer, room)
  if holds_light(viewer) or holds_light(room) or signal.ask("sees_in_dark", viewer) then return false end
  for i, player in ipairs(room:players()) do
    if i > BEARERS then break end
    if holds_light(player) then return false end
  end
  return true
end)

signal.on("shines", shines)

---@param thing Entity
---@return boolean
local function spent(thing)
  local fuel = tonumber(thing.fuel)
  return fuel ~= nil and (thing.burns_until and thing.burns_until - mud.now() or fuel) <= 0
end

local to_light = parse.grammar({
  verb = "light", "<thing>",
  thing = { where = "near", suits = function(one) return is_light(one) and not spent(one) end,
    prefer = function(one) return not shines(one) end },
})
local to_douse = parse.grammar({ verb = "douse", "<thing>", thing = { where = "near", suits = shines } })

mud.command("light <thing>", function(player, args)
  local found = to_light(player, args.thing)
  if not found then return end
  local thing = found.thing
  if not is_light(thing) then return player:send(T("You can't light $thing.", thing)) end
  if shines(thing) then return player:send(T("$thing is already lit.", thing)) end
  if spent(thing) then return player:send(T("$thing has burnt out.", thing)) end
  local was_dark = player.location and not find.room(player)
  thing.lit, thing.burns_until = true, tonumber(thing.fuel) and mud.now() + thing.fuel
  narrate.deed(player, "You light $thing.", "$name(player) lights $a(thing).", thing)
  if was_dark then player:perform("look") end
  signal.emit("did", player, "light", thing)
end)

mud.command("douse <thing>", function(player, args)
  local found = to_douse(player, args.thing)
  if not found then return end
  local thing = found.thing
  if not shines(thing) then return player:send(T("$thing is not lit.", thing)) end
  if thing.fixed then return player:send(T("You can't douse $thing.", thing)) end
  if thing.burns_until then thing.fuel = thing.burns_until - mud.now() end
  thing.lit, thing.burns_until = false, nil
  narrate.deed(player, "You douse $thing.", "$name(player) douses $a(thing).", thing)
end)
text.shorthand("extinguish", "douse")

signal.on("details", function(thing, lines)
  if not is_light(thing) then return end
  lines[#lines + 1] = shines(thing) and T("It is lit.") or spent(thing) and T("It has burnt out.")
    or T("It is not lit.")
end)

pages.add("Things", "light", T([[
light <thing>: light a lamp or a candle, so as to see in the dark.
douse <thing> (or extinguish): put it out, which saves its fuel.]]), { "douse", "extinguish", "dark" })
