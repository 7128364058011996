-- Wearing and wielding.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local slot_of = require("lib.util.slot_of")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T, later = language.text, language.later

mud.game({ slots = { finger = 2, neck = 2, wrist = 2 } })

-- A game adds its own to its catalogue.
language.mark("place on the body", "weapon held head neck body arms wrist hands finger waist legs feet shield")

local SENTENCES = {
  wear = {
    own = later("You wear $thing."), others = later("$name(player) wears $a(thing)."),
    cannot = later("You can't wear $thing."), no_more = later("You have nothing more to wear."),
  },
  wield = {
    own = later("You wield $thing."), others = later("$name(player) wields $a(thing)."),
    cannot = later("You can't wield $thing."), no_more = later("You have nothing more to wield."),
  },
}

---@param player Player
---@param thing Entity
---@return boolean done
local function remove(player, thing)
  local action = { actor = player, thing = thing }
  if not rules.permits("remove", action) then return false end
  thing.worn_by = nil
  if thing.weapon then
    narrate.deed(player, "You lower $thing.", "$name(player) lowers $a(thing).", thing)
  else
    narrate.deed(player, "You remove $thing.", "$name(player) removes $a(thing).", thing)
  end
  rules.done("remove", action)
  return true
end

---Puts a thing on. What is in its place comes off, or with keep, stays instead.
---@param player Player
---@param thing Entity
---@param keep boolean
---@return boolean done
local function equip(player, thing, keep)
  local slot, there = slot_of(thing), {}
  for _, other in ipairs(carry.equipment(player)) do
    if slot_of(other) == slot then there[#there + 1] = other end
  end
  local taken = #there >= (mud.game().slots[slot] or 1)
  if taken and keep or not carry.permits(thing, "can_wear", player) then return false end
  local action = { actor = player, thing = thing, slot = slot }
  if not rules.permits("wear", action) then return false end
  if taken and there[1] and not remove(player, there[1]) then return false end
  local verb = thing.weapon and "wield" or "wear"
  thing.worn_by = player
  narrate.deed(player, SENTENCES[verb].own, SENTENCES[verb].others, thing)
  rules.done("wear", action)
  signal.emit("did", player, verb, thing)
  return true
end

for _, verb in ipairs({ "wear", "wield" }) do
  local function suits(thing) return thing.weapon or verb == "wear" and slot_of(thing) end
  local read = parse.grammar({
    verb = verb, "<thing>", "<thing> on <place>",
    thing = { where = "carried", many = true, suits = function(thing) return suits(thing) and carry.loose(thing) end },
  })
  mud.command(verb .. " <thing>", function(player, args)
    local found, division = read(player, args.thing)
    if not found then return end
    local all, done = division.found.thing.all, false
    for _, thing in ipairs(found.thing) do
      if not suits(thing) then
        player:send(T(SENTENCES[verb].cannot, thing))
      elseif carry.worn(thing) then
        player:send(T("You are already using $thing.", thing))
      elseif thing.location == player then
        done = equip(player, thing, all) or done
      end
    end
    if all and not done then player:send(T(SENTENCES[verb].no_more)) end
  end)
end

local to_remove = parse.grammar({
  verb = "remove", "<thing>",
  thing = { where = "carried", many = true, suits = carry.worn },
})

mud.command("remove <thing>", function(player, args)
  local found = to_remove(player, args.thing)
  if not found then return end
  if not found.thing[1] then return player:send(T("You are using nothing.")) end
  for _, thing in ipairs(found.thing) do
    if carry.worn(thing) then remove(player, thing) else player:send(T("You aren't using $thing.", thing)) end
  end
end)

mud.command("equipment", function(player)
  local lines = {}
  for i, thing in ipairs(carry.equipment(player)) do
    local place = language.word("place on the body", slot_of(thing) or "held")
    lines[i] = text.capital(place) .. ": " .. labels.closed(thing.name)
  end
  table.sort(lines)
  player:send(lines[1] and table.concat(lines, "\n") or T("You are using nothing."))
end)
text.shorthand("eq", "equipment")

signal.on("details", function(thing, lines)
  if thing.creature or thing.is_player then return end
  if vitals.dice(thing.weapon) then
    lines[#lines + 1] = T("As a weapon it does $dice damage.", thing.weapon)
  elseif slot_of(thing) and not thing.weapon then
    local place, armor = language.word("place on the body", thing.wear), tonumber(thing.armor)
    lines[#lines + 1] = T(armor and "It can be worn ($place, armor $armor)."
      or "It can be worn ($place).", place, armor)
  end
end)

pages.add("Things", "wear", T([[
wear <thing>: put on clothes or armour. "wear all" fills every empty place.
wield <weapon>: take a weapon in hand.
remove <thing>: stop using either.
equipment (or eq): list what you are using.]]), { "wield", "remove", "equipment", "eq" })
