-- Eating and drinking.
if require("lib.mud") ~= "on" then return end

local definitions = require("lib.util.definitions")
local find = require("lib.util.find")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spill = require("lib.util.spill")
local vitals = require("lib.util.vitals")

local T, N = language.text, language.plural

local MOST_VESSELS = 100

---@param thing Entity
---@return any
local function has_drink(thing)
  return type(thing.drink) == "string" and (thing.sips or 1) > 0
end

---@param thing Entity
---@return any
local function is_source(thing)
  return has_drink(thing) and not thing.sips
end

---@param thing Entity
---@return any
local function is_vessel(thing)
  return thing.max_sips or thing.sips
end

---A potion's on_drink belongs to what it came with, and must not pass to water.
---@param thing Entity
---@return any
local function can_fill(thing)
  if not thing.on_drink then return is_vessel(thing) end
  local defined = definitions.fields(thing.definition)
  return defined and defined.max_sips and not defined.drink
end

---@param meal Deed
local function swallow(meal)
  local player, thing, action = meal.actor, meal.thing, meal.name
  if type(thing.taste) == "string" then player:send(thing.taste) end
  local heals, before = tonumber(thing.heals), vitals.hp(player)
  if heals then
    -- Poison stops short of killing.
    local after = vitals.heal(player, math.max(heals, 1 - before))
    if after ~= before then player:send(after > before and T("You feel better.") or T("You feel ill.")) end
  end
  if thing["on_" .. action] then thing["on_" .. action](thing, player) end
  rules.done(action, meal)
  signal.emit("did", player, action, thing)
end

local to_eat = parse.grammar({
  verb = "eat", "<food>",
  food = { where = "carried", many = true, costly = true, suits = function(thing) return thing.food end },
})

mud.command("eat <thing>", function(player, args)
  local found = to_eat(player, args.thing)
  if not found then return end
  if not found.food[1] then return player:send(T("You have nothing to eat.")) end
  for _, thing in ipairs(found.food) do
    local meal = { actor = player, thing = thing }
    if not thing.food then
      player:send(T("You can't eat $thing.", thing))
    elseif thing.location == player and rules.permits("eat", meal) then
      narrate.deed(player, "You eat $thing.", "$name(player) eats $a(thing).", thing)
      swallow(meal)
      spill(player, thing)
    end
  end
end)

---Returns the first thing in the room that never runs dry.
---@param player Player
---@return Entity?
local function source_here(player)
  local room = find.room(player)
  for _, thing in ipairs(room and room:things_with("drink", MOST_VESSELS) or {}) do
    if is_source(thing) then return thing end
  end
  return nil
end

---@param player Player
---@param thing Entity
local function drink(player, thing)
  if not has_drink(thing) then
    return player:send(is_vessel(thing) and T("$vessel is empty.", thing) or T("You can't drink that."))
  end
  local meal = { actor = player, thing = thing }
  if not rules.permits("drink", meal) then return end
  -- TRANSLATORS: $liquid is "some $drink", such as "some water".
  narrate.deed(player, "You drink $liquid from $vessel.", "$name(player) drinks $a(liquid) from $vessel.",
    { name = T("some $drink", thing.drink) }, thing)
  if thing.sips then thing.max_sips, thing.sips = thing.max_sips or thing.sips, thing.sips - 1 end
  swallow(meal)
end

mud.command("drink", function(player)
  local source = source_here(player)
  if source then drink(player, source) else player:send(T("Try: drink <thing>")) end
end)

---Returns a slot that takes a vessel's name, or that of what is in it: "drink ale".
---@param suits fun(thing: Entity): any
---@param cannot string
---@return Slot
local function vessel_slot(suits, cannot)
  local function holding(player, typed, found)
    if found and found.suited then return nil end
    for _, holder in ipairs({ player, find.room(player) }) do
      for _, vessel in ipairs(holder:things_with("drink", MOST_VESSELS) or {}) do
        if suits(vessel) and find.fit(vessel.drink, typed) > 0 then return vessel end
      end
    end
    return nil
  end
  return { where = "near", costly = suits == has_drink, suits = suits, cannot = cannot, otherwise = holding }
end

local to_drink = parse.grammar({
  verb = "drink", "<thing>", "from <thing>", "<liquid> from <thing>",
  thing = vessel_slot(has_drink, T("You can't drink that.")),
})

mud.command("drink <thing>", function(player, args)
  local found = to_drink(player, args.thing)
  if found then drink(player, found.thing) end
end)

local to_fill = parse.grammar({
  verb = "fill", "<vessel>", "<vessel> from <source>", "<vessel> with <source>", "<vessel> at <source>",
  "<vessel> <source>",
  vessel = { where = "carried", suits = can_fill },
  source = vessel_slot(is_source, T("You can't fill it from that.")),
})

mud.command("fill <thing>", function(player, args)
  local found = to_fill(player, args.thing)
  if not found then return end
  local vessel, source = found.vessel, found.source or source_here(player)
  if not can_fill(vessel) then return player:send(T("You can't fill $thing.", vessel)) end
  if not (source and is_source(source)) then return player:send(T("There is nothing here to fill it from.")) end
  if has_drink(vessel) and vessel.drink ~= source.drink then
    return player:send(T("It still has $drink in it. Empty it first.", vessel.drink))
  end
  local filling = { actor = player, thing = vessel, from = source }
  if not rules.permits("fill", filling) then return end
  vessel.drink, vessel.sips = source.drink, vessel.max_sips or vessel.sips
  vessel.heals, vessel.taste = source.heals, source.taste
  narrate.deed(player, "You fill $vessel from $source.", "$name(player) fills $a(vessel) from $source.", vessel, source)
  rules.done("fill", filling)
end)

local to_empty = parse.grammar({
  verb = "empty", "<vessel>",
  vessel = { where = "carried", costly = true, suits = is_vessel },
})

mud.command("empty <thing>", function(player, args)
  local found = to_empty(player, args.thing)
  if not found then return end
  local vessel = found.vessel
  if not is_vessel(vessel) and vessel:thing_count() > 0 then return player:send(T('Try "get all from" it.')) end
  if not (vessel.sips and has_drink(vessel)) then return player:send(T("There is nothing in it to pour out.")) end
  vessel.max_sips, vessel.sips = vessel.max_sips or vessel.sips, 0
  narrate.deed(player, "You empty $vessel.", "$name(player) empties $a(vessel).", vessel)
end)

signal.on("details", function(thing, lines)
  if not is_vessel(thing) then return end
  lines[#lines + 1] = thing.sips and has_drink(thing)
    and N("It has $n sip of $drink in it.", "It has $n sips of $drink in it.", thing.sips, thing.drink)
    or T("It is empty.")
end)

pages.add("Things", "eat", T([[
eat <thing>, drink <thing>: some food and drink heals you.
fill <vessel>: fill it from a well or a fountain. empty <vessel>: pour it out.]]), { "drink", "fill", "empty", "food" })
