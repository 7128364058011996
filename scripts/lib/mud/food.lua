-- Eating and drinking.
if require("lib.mud") ~= "on" then return end

local definitions = require("lib.util.definitions")
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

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

---@param player Player
---@param thing Entity
---@param action "eat"|"drink"
local function swallow(player, thing, action)
  if type(thing.taste) == "string" then player:send(thing.taste) end
  local heals, before = tonumber(thing.heals), vitals.hp(player)
  if heals then
    -- Poison stops short of killing.
    local after = vitals.heal(player, math.max(heals, 1 - before))
    if after ~= before then player:send(after > before and "You feel better." or "You feel ill.") end
  end
  if thing["on_" .. action] then thing["on_" .. action](thing, player) end
  signal.emit("did", player, action, thing)
end

mud.command("eat <thing>", function(player, args)
  local thing = find.carried(player, args.thing, function(one) return one.food end)
  if not thing then return end
  if not thing.food then return player:send("You can't eat " .. text.the(thing) .. ".") end
  text.act(player, "eat", thing)
  swallow(player, thing, "eat")
  thing:destroy()
end)

---Returns the first thing in the room that never runs dry.
---@param player Player
---@return Entity?
local function source_here(player)
  local room = find.room(player)
  for _, thing in ipairs(room and room:things_with("drink") or {}) do
    if is_source(thing) then return thing end
  end
  return nil
end

---@param player Player
---@param thing Entity
local function drink(player, thing)
  if not has_drink(thing) then
    return player:send(is_vessel(thing) and text.subject(thing) .. " is empty." or "You can't drink that.")
  end
  text.act(player, "drink", { name = "some " .. thing.drink }, " from " .. text.the(thing))
  if thing.sips then thing.max_sips, thing.sips = thing.max_sips or thing.sips, thing.sips - 1 end
  swallow(player, thing, "drink")
end

mud.command("drink", function(player)
  local source = source_here(player)
  if source then drink(player, source) else player:send("Try: drink <thing>") end
end)

mud.command("drink <thing>", function(player, args)
  local name = args.thing:gsub("^[Ff]rom +", "")
  local thing = find.near(player, name, has_drink)
  -- "drink ale" names what is in it.
  for _, holder in ipairs(thing and {} or { player, find.room(player) }) do
    for i, vessel in ipairs(holder:things_with("drink") or {}) do
      if not thing and i <= 100 and has_drink(vessel) and find.fit(vessel.drink, name) > 0 then thing = vessel end
    end
  end
  if thing then drink(player, thing) else player:send(find.missing(player, name)) end
end)

mud.command("fill <thing>", function(player, args)
  local what, from = text.split(args.thing, "from")
  local vessel = find.carried(player, what or args.thing, can_fill)
  if not vessel then return end
  if not can_fill(vessel) then return player:send("You can't fill " .. text.the(vessel) .. ".") end
  local source = from and find.near(player, from, is_source) or not from and source_here(player)
  if not (source and is_source(source)) then return player:send("There is nothing here to fill it from.") end
  if has_drink(vessel) and vessel.drink ~= source.drink then
    return player:send("It still has " .. vessel.drink .. " in it. Empty it first.")
  end
  vessel.drink, vessel.sips = source.drink, vessel.max_sips or vessel.sips
  vessel.heals, vessel.taste = source.heals, source.taste
  text.act(player, "fill", vessel, " from " .. text.the(source))
end)

mud.command("empty <thing>", function(player, args)
  local vessel = find.carried(player, args.thing, is_vessel)
  if not vessel then return end
  if not (vessel.sips and has_drink(vessel)) then return player:send("There is nothing in it to pour out.") end
  vessel.max_sips, vessel.sips = vessel.max_sips or vessel.sips, 0
  text.act(player, "empty", vessel)
end)

signal.on("details", function(thing, lines)
  if not is_vessel(thing) then return end
  local left = thing.sips and has_drink(thing) and text.count(thing.sips, "sip") .. " of " .. thing.drink
  lines[#lines + 1] = left and "It has " .. left .. " in it." or "It is empty."
end)

pages.add("Things", "eat", [[
eat <thing>, drink <thing>: some food and drink heals you.
fill <vessel>: fill it from a well or a fountain. empty <vessel>: pour it out.]], { "drink", "fill", "empty", "food" })
