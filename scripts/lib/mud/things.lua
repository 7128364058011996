-- Taking, dropping and giving.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local carry = require("lib.util.carry")
local find = require("lib.util.find")
local gold = require("lib.util.gold")
local language = require("lib.util.language")
local narrate = require("lib.util.narrate")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local text = require("lib.util.text")
local units = require("lib.util.units")

local T = language.text

local to_get = parse.grammar({
  verb = "get", "<what>",
  what = {
    where = function(player) return { find.room(player) } end, many = true, bulk = true, suits = carry.portable,
    cannot = T("You can't take that."),
    missing = function(player, typed)
      local held = find.room(player) and find.within({ player }, typed)
      return held and T("You already have that.") or nil
    end,
    otherwise = function(player, typed, found)
      local room = find.room(player)
      if found or not room then return gold.in_heap(room, typed) end
      if find.within({ player }, typed) then return nil end
      local inside = signal.ask("inside", room, typed) or signal.ask("inside", player, typed)
      return inside and { inside, container = inside.location }
    end,
  },
})

mud.command("get <thing>", function(player, args)
  local found = to_get(player, args.thing)
  if not found then return end
  if found.what.heap then return gold.take(player, found.what) end
  if found.what[1] then return carry.take(player, found.what, found.what.container) end
  player:send(find.room(player) and T("There is nothing here to take.") or find.missing(player, args.thing))
end)
mud.command("pick up <thing>", function(player, args) player:perform("get " .. args.thing) end)
text.shorthand("take", "get")

---@param player Player
---@param typed string
---@return string?
local function how_much(player, typed)
  if gold.in_purse(player, typed) then return T("Name gold by itself, with nothing else.") end
  return gold.is_unit(typed) and T('Say how much, as in "5 gold".') or nil
end

local to_drop = parse.grammar({
  verb = "drop", "<what>",
  what = { where = "carried", many = true, bulk = true, prefer = carry.loose, missing = how_much },
})

mud.command("drop <thing>", function(player, args)
  local room = player.location
  if not room then return player:send(T("There is nowhere to drop it.")) end
  local found = to_drop(player, args.thing, function(division)
    local inward = division.missing and (text.split(args.thing, "in") or text.split(args.thing, "into"))
    return inward and player:perform("put " .. args.thing)
  end)
  if not found then return end
  if not found.what[1] then return player:send(T("You have nothing to drop.")) end
  for _, thing in ipairs(found.what) do
    if carry.cluttered(room) then return player:send(T("There is no room here for anything more.")) end
    local action = { actor = player, thing = thing }
    if thing.location == player and carry.permits(thing, "can_drop", player) and rules.permits("drop", action) then
      carry.move(thing, room)
      narrate.deed(player, "You drop $thing.", "$name(player) drops $a(thing).", thing)
      if thing.on_drop then thing:on_drop(player) end
      rules.done("drop", action)
      signal.emit("did", player, "drop", thing)
    end
  end
end)

---Returns why other will not take a thing, or nil.
---@param player Player
---@param thing Entity
---@param other Entity
---@return string?
local function refusal(player, thing, other)
  if other == player then return T("You already have it.") end
  if not other.is_player then
    local wanted = other.on_give or signal.ask("wants", other, thing, player)
    if not wanted then return T("$other has no use for it.", other) end
    return other.location == player and T("Put $other down first.", other) or nil
  end
  if signal.ask("ignores", other, player) then return T("$other does not want it.", other) end
  return carry.full(other, thing) and T("$other can't carry any more.", other) or nil
end

---@param player Player
---@param thing Entity
---@param other Entity
local function give(player, thing, other)
  local gift = { actor = player, thing = thing, target = other }
  local receipt = { actor = other, thing = thing, from = player }
  if not rules.permits("give", gift) then return end
  if not rules.allows("receive", receipt) then
    return player:send(T("$other can't take $thing.", other, thing))
  end
  carry.move(thing, other)
  player:send(T("You give $thing to $other.", thing, other))
  act.to(other, "$name(player) gives you $a(thing).", player, thing)
  act.others(player.location, "$name(player) gives $a(thing) to $other.", player, thing, other)
  if other.on_give then other:on_give(player, thing) end
  rules.done("give", gift)
  rules.done("receive", receipt)
  signal.emit("did", player, "give", thing, other)
  if other.is_player then signal.emit("did", other, "get", thing) end
end

local to_give = parse.grammar({
  verb = "give", "<thing> to <someone>", "<thing> <someone>", "<someone> <thing>", "to <someone> <thing>", "<thing>",
  thing = { where = "carried", many = true, bulk = true, costly = true, prefer = carry.loose, missing = how_much },
  someone = { where = "here", costly = true, cannot = T("That has no use for it."),
    suits = function(one) return one.is_player or one.creature end },
})

mud.command("give <rest>", function(player, args)
  local found = to_give(player, args.rest)
  if not found then return end
  local things, other = found.thing, found.someone
  if not other then return player:send(T("Try: give <thing> to <someone>")) end
  if not things[1] then
    return player:send(player:thing_count() == 0 and T("You are carrying nothing.") or T("You have nothing to give."))
  end
  -- A creature may want only some, and its hook may use up what it is given.
  if not other.is_player then things = units.singly(player, things) end
  local said
  for _, thing in ipairs(things) do
    -- A hook may have sent either of them away.
    local at_hand = other == player or other.location == player or player.location and other.location == player.location
    if thing.location == player and at_hand then
      local reason = refusal(player, thing, other)
      if reason and reason ~= said then player:send(reason) end
      said = reason
      if not reason and carry.permits(thing, "can_drop", player) then give(player, thing, other) end
    end
  end
end)

mud.command("inventory", function(player)
  local things = text.things(player, player)
  player:send(things and T("You are carrying: $things", things) or T("You are carrying nothing."))
end)
text.shorthand("i", "inventory")
text.shorthand("inv", "inventory")

pages.add("Things", "get", T([[
get <thing> (or take): pick something up.
"get all" takes everything, and "get all.apple" every apple.]]), { "take", "pick" })
pages.add("Things", "drop", T('drop <thing>: put something down. "drop all" keeps only what you are wearing.'))
pages.add("Things", "give", T("give <thing> to <someone>: hand something over."))
pages.add("Things", "inventory", T("inventory (or i): list what you are carrying."), { "i", "inv" })

-- What players try on a thing that has no verb for it.
for _, verb in ipairs({ "push", "pull", "press", "touch", "use" }) do
  local read = parse.grammar({ verb = verb, "<thing>", "<thing> on <other>",
    thing = { where = "near", cannot = T("Nothing happens.") } })
  spare.command(verb, function(player, rest)
    if read(player, rest) then player:send(T("Nothing happens.")) end
  end)
end
