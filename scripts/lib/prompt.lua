-- Prompts that show vitals. The text is stored when they change, so that showing
-- a prompt never runs a script.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

-- TRANSLATORS: the prompt in a fight. %h is the hit points, and %H the most.
local VITALS = T("%h/%H hp")
local LONGEST = 80
local SWITCHES = vocabulary.set("on off")
local CODES = {
  h = vitals.hp, H = vitals.max_hp, l = vitals.level, x = vitals.xp, g = vitals.gold,
  ["%"] = function() return "%" end,
}

---@param player Player
local function refresh(player)
  -- A fight brings up the hit points, unless the game has a prompt of its own.
  local ours = player.prompt_stored
  local format = player.prompt_format or player.combat_foe and (ours or player.prompt == "> ") and VITALS
  if format then
    local gauges, values, usual = {}, {}, format == VITALS
    signal.emit("gauges", player, gauges)
    for _, gauge in ipairs(gauges) do
      if gauge.code then values[gauge.code], values[gauge.code:upper()] = gauge.value, gauge.most end
      if usual then format = ("%s %s/%s %s"):format(format, gauge.value, gauge.most, gauge.title or gauge.name) end
    end
    local function expand(code) return CODES[code] and tostring(CODES[code](player)) or values[code] end
    player.prompt = format:gsub("%%(.)", expand) .. "> "
    player.prompt_stored = true
  elseif ours then
    player:reset("prompt")
    player.prompt_stored = nil
  end
end

signal.on("vitals", refresh)

mud.command("prompt", function(player)
  local format = player.prompt_format
  player:send(format and T('Your prompt is: $format Type "help prompt".', format)
    or T('Your prompt is the usual one. Type "help prompt".'))
end)

mud.command("prompt <format>", function(player, args)
  local word = SWITCHES[mud.lower(args.format)]
  if #args.format > LONGEST then return player:send(T("A prompt is at most $most bytes.", LONGEST)) end
  player.prompt_format = word == "on" and VITALS or word ~= "off" and args.format:gsub(">$", "") or nil
  refresh(player)
  player:send(T("Your prompt is set."))
end)

pages.add("Account", "prompt", T([[
prompt on: always show your hit points. prompt off: go back to the usual prompt.
prompt <text>: make your own, from %h (hit points), %H (at most), %l (level), %x (experience) and %g (gold).]]))
