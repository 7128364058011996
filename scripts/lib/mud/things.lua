-- Taking, dropping and giving.
if require("lib.mud") ~= "on" then return end

local carry = require("lib.util.carry")
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

mud.command("get <thing>", function(player, args)
  local room = find.room(player)
  if not room then return player:send(find.missing(player, args.thing)) end
  local things, all = find.several(room, args.thing, carry.portable)
  if things[1] then return carry.take(player, things) end
  if all then return player:send("There is nothing here to take.") end
  if find.within({ player }, args.thing) then return player:send("You already have that.") end
  local inside = signal.ask("inside", room, args.thing)
  if inside then return carry.take(player, { inside }, inside.location) end
  player:send(find.keyed(room.scenery, args.thing) and "You can't take that." or text.not_here(args.thing))
end)
mud.command("pick up <thing>", function(player, args) player:perform("get " .. args.thing) end)
text.shorthand("take", "get")

mud.command("drop <thing>", function(player, args)
  local room = player.location
  if not room then return player:send("There is nowhere to drop it.") end
  local things, all = find.several(player, args.thing, carry.loose)
  if not things[1] then
    return player:send(all and "You have nothing to drop." or text.not_carried(args.thing))
  end
  for _, thing in ipairs(things) do
    if carry.cluttered(room) then return player:send("There is no room here for anything more.") end
    if thing.location == player and carry.permits(thing, "can_drop", player) then
      carry.move(thing, room)
      text.act(player, "drop", thing)
      if thing.on_drop then thing:on_drop(player) end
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
  if other == player then return "You already have it." end
  if not other.is_player then
    local wanted = other.on_give or signal.ask("wants", other, thing, player)
    return not wanted and text.subject(other) .. " has no use for it." or nil
  end
  if signal.ask("ignores", other, player) then return other.name .. " does not want it." end
  return carry.full(other) and other.name .. " can't carry any more." or nil
end

mud.command("give <rest>", function(player, args)
  local what, whom = text.split(args.rest, "to")
  if not what then what, whom = args.rest:match("^(.*[^ ]) +([^ ]+)$") end
  if not what then return player:send("Try: give <thing> to <someone>") end
  local thing = find.carried(player, what, carry.loose)
  local other = thing and find.here(player, whom, function(one) return one.is_player or one.creature end)
  if not other then return end
  local reason = refusal(player, thing, other)
  if reason then return player:send(reason) end
  if not carry.permits(thing, "can_drop", player) then return end
  carry.move(thing, other)
  player:send("You give " .. text.the(thing) .. " to " .. text.the(other) .. ".")
  other:send(player.name .. " gives you " .. thing.name .. ".")
  player.location:echo(player.name .. " gives " .. thing.name .. " to " .. text.the(other) .. ".", { player, other })
  if other.on_give then other:on_give(player, thing) end
  signal.emit("did", player, "give", thing, other)
  if other.is_player then signal.emit("did", other, "get", thing) end
end)

mud.command("inventory", function(player)
  local things = text.things(player)
  player:send(things and "You are carrying: " .. things or "You are carrying nothing.")
end)
text.shorthand("i", "inventory")
text.shorthand("inv", "inventory")

pages.add("Things", "get", [[
get <thing> (or take): pick something up.
"get all" takes everything, and "get all.apple" every apple.]], { "take", "pick" })
pages.add("Things", "drop", 'drop <thing>: put something down. "drop all" keeps only what you are wearing.')
pages.add("Things", "give", "give <thing> to <someone>: hand something over.")
pages.add("Things", "inventory", "inventory (or i): list what you are carrying.", { "i", "inv" })
