-- The model test's world, as the game has it.
local model = require("model")

local items = mud.store("items")
local home = mud.room("home")

local function world_for(player)
  return {
    holders = function()
      local list = home:things()
      table.insert(list, 1, home)
      list[#list + 1] = mud.get("cave1")
      list[#list + 1] = mud.get("cave2")
      return list
    end,
    alive = mud.get,
    give = function(t) return t end,
    spawn = function() mud.spawn("box", home) end,
    dig = function(id) return mud.get(id) or mud.dig(id) end,
    destroy = function(e) return e ~= home and e:destroy() end,
    item = function(n) return items:get(n) end,
    set_item = function(n, t) items:set(n, t) end,
    after = function(t) home:after(1, "ring", t) end,
    shop = function() return mud.get("shop") end,
    to_change = function(field) return mud.get("shop")[field] end,
    reset = function(field) mud.get("shop"):reset(field) end,
    ask = function(seed) player:ask("ask " .. seed) end,
  }
end

function home:ring(argument) mud.broadcast(model.show(world_for(), argument)) end

mud.thing("box")
mud.command("play <seed>", function(player, args) player:send(model.play(world_for(player), tonumber(args.seed))) end)
mud.command("gentle <seed>", function(player, args) model.play(world_for(player), tonumber(args.seed), true) end)
mud.command("state", function(player) player:send(model.state(world_for(player))) end)
