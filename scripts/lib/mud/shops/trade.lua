-- Who keeps a shop, what they have, and what they ask and pay.
local definitions = require("lib.util.definitions")
local stats = require("lib.util.stats")
local units = require("lib.util.units")

local MOST_KEEPERS = 10

---@class Ware
---@field name string
---@field aliases string|string[]|nil
---@field price integer
---@field fields table|Entity of its definition, or the thing itself
---@field keeper Entity
---@field id string? of a thing that never runs out
---@field thing Entity? that a player sold
---@field count integer? how many are being bought as one entity; the price is then for them all

---@param thing Entity
---@return boolean
local function is_keeper(thing)
  return type(thing.shop) == "table"
end

---@param player Entity
---@return Entity[]
local function keepers(player)
  local found = {}
  for _, thing in ipairs(player.location and player.location:things_with("shop", MOST_KEEPERS) or {}) do
    if is_keeper(thing) then found[#found + 1] = thing end
  end
  return found
end

---What the stats price and offer depend on.
---@alias Deal { keeper: Entity, thing: Entity|table }

---@return Deal
local function example()
  return { keeper = { shop = {} }, thing = { value = 100 } }
end

stats.define("price", {
  least = 0, example = example,
  -- The margin keeps 10 * 1.1 from rounding up to 12.
  base = function(_, deal)
    return math.max(0, math.ceil((tonumber(deal.thing.value) or 0) * (deal.keeper.shop.markup or 1) - 1e-6))
  end,
})
stats.define("offer", {
  least = 0, example = example,
  base = function(_, deal)
    return math.floor((tonumber(deal.thing.value) or 0) * (deal.keeper.shop.offer or 0.5) + 1e-6)
  end,
})

---@param player Entity
---@param keeper Entity
---@param fields table|Entity
---@return integer
local function price(player, keeper, fields)
  return stats.get(player, "price", { keeper = keeper, thing = fields })
end

---@param player Entity
---@param sellers Entity[]
---@return Ware[]
local function wares(player, sellers)
  local list = {}
  local function add(keeper, fields, id, thing)
    local name, aliases = units.names(fields)
    list[#list + 1] = {
      name = name or id, aliases = aliases, price = price(player, keeper, fields),
      fields = fields, keeper = keeper, id = id, thing = thing,
    }
  end
  for _, keeper in ipairs(sellers) do
    for _, id in ipairs(keeper.shop.sells or {}) do
      add(keeper, definitions.fields(id) or error(keeper.id .. " sells " .. id .. ", which is not defined"), id)
    end
    for _, thing in ipairs(keeper:things_with("for_sale") or {}) do
      add(keeper, thing, nil, thing)
    end
  end
  return list
end

---Returns what a keeper will pay for a thing, which is never more than it sells for.
---@param player Player
---@param keeper Entity
---@param thing Entity
---@return integer
local function offer(player, keeper, thing)
  local wanted = keeper.shop.buys == true
  for _, category in ipairs(type(keeper.shop.buys) == "table" and keeper.shop.buys or {}) do
    wanted = wanted or category == thing.category
  end
  if not wanted then return 0 end
  local each = math.min(price(player, keeper, thing), stats.get(player, "offer", { keeper = keeper, thing = thing }))
  return each * units.count(thing)
end

return { is_keeper = is_keeper, keepers = keepers, wares = wares, offer = offer }
