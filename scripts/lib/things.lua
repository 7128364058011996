-- Carrying things.
local find = require("lib.util.find")
local pages = require("lib.util.pages")
local text = require("lib.util.text")

---Calls act for the thing that name picks out, or for each if it is "all".
---@param things Entity[]
---@param name string
---@param act fun(thing: Entity, all: boolean)
---@return boolean found
local function each(things, name, act)
  local all = name:lower() == "all"
  local chosen = all and things or { find.among(things, name) }
  for _, thing in ipairs(chosen) do
    act(thing, all)
  end
  return #chosen > 0
end

---@param player Player
---@param verb string
---@param thing Entity
local function report(player, verb, thing)
  player:send("You " .. verb .. " " .. text.the(thing) .. ".")
  player.location:echo(player.name .. " " .. verb .. "s " .. thing.name .. ".", player)
end

---@param player Player
---@param args { item: string }
local function get(player, args)
  local tried = false
  each(player.location and player.location:things() or {}, args.item, function(thing, all)
    local portable = not thing.fixed and not thing.creature
    tried = tried or portable or not all
    if portable then
      thing:move(player)
      report(player, "take", thing)
    elseif not all then
      player:send(type(thing.fixed) == "string" and thing.fixed or "You can't take " .. text.the(thing) .. ".")
    end
  end)
  if tried then return end
  player:send(args.item:lower() == "all" and "There is nothing here to take." or text.not_here(args.item))
end

mud.command("get <item>", get)
mud.command("pick up <item>", function(player, args) player:perform("get " .. args.item) end)
text.shorthand("take", "get")

mud.command("drop <item>", function(player, args)
  if not player.location then return player:send("There is nowhere to drop it.") end
  local found = each(player:things(), args.item, function(thing)
    thing:move(player.location)
    report(player, "drop", thing)
  end)
  if not found then player:send(text.not_carried(args.item)) end
end)

---@param player Player
---@param args { item: string, who: string }
local function give(player, args)
  local thing = find.among(player:things(), args.item)
  if not thing then return player:send(text.not_carried(args.item)) end
  local other = player.location and find.among(player.location:contents(), args.who)
  if not other then return player:send(text.not_here(args.who)) end
  if other == player then return player:send("You already have it.") end
  if not other.is_player and not other.on_give then
    return player:send(text.capital(text.the(other)) .. " has no use for it.")
  end
  thing:move(other)
  player:send("You give " .. text.the(thing) .. " to " .. text.the(other) .. ".")
  other:send(player.name .. " gives you " .. thing.name .. ".")
  player.location:echo(player.name .. " gives " .. thing.name .. " to " .. text.the(other) .. ".", { player, other })
  if other.on_give then other:on_give(player, thing) end
end

mud.command("give <item> to <who>", give)
mud.command("give <item> <who>", give)

mud.command("inventory", function(player)
  local things = text.things(player)
  player:send(things and "You are carrying: " .. things or "You are carrying nothing.")
end)
text.shorthand("i", "inventory")
text.shorthand("inv", "inventory")

pages.add("Things", "get", 'get <thing> (or take): pick something up. "get all" takes everything.', { "take", "pick" })
pages.add("Things", "drop", 'drop <thing>: put something down. "drop all" empties your hands.')
pages.add("Things", "give", "give <thing> to <someone>: hand something over.")
pages.add("Things", "inventory", "inventory (or i): list what you are carrying.", { "i", "inv" })
