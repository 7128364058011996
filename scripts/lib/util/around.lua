-- What a player can see but has not to hand: scenery, wares, and what is inside other things.
-- It lets a refusal name the real obstacle.
local find = require("lib.util.find")
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local signal = require("lib.util.signal")

local T, N = language.text, language.plural

local around = {}

local MOST_OWNERS, MOST_HOLDERS, LONGEST = 100, 20, 200
local NONE = {}
local IN_SIGHT = { suits = function(thing) return not thing.hidden end }

---Returns the scenery that name fits best, of the room or of things at hand.
---@param player Entity
---@param name string
---@return (string|function|View)? view
---@return Entity? owner
---@return integer fit
function around.scenery(player, name)
  local room = find.room(player)
  local owners, best, view, owner = { room }, 0, nil, nil
  if #name > LONGEST then return nil, nil, 0 end
  for _, holder in ipairs({ player, room }) do
    for _, thing in ipairs(holder:things_with("scenery", MOST_OWNERS) or NONE) do
      owners[#owners + 1] = thing
    end
  end
  name = name:match("^%d+%.(.+)$") or name
  for _, candidate in ipairs(owners) do
    for keywords, value in pairs(type(candidate.scenery) == "table" and candidate.scenery or NONE) do
      local fit = mud.fit(name, tostring(keywords))
      if fit == nouns.NOUN then fit = nouns.PART end -- keywords have no main word
      if fit > best then best, view, owner = fit, value, candidate end
    end
  end
  return view, owner, best
end

---Returns the thing of that name that shows inside something in one of the places.
---@param player Entity
---@param places Entity[]
---@param name string
---@return Entity?
function around.inside(player, places, name)
  local holders = {}
  local function add(list)
    for i = 1, math.min(#list, MOST_HOLDERS) do
      local holder = list[i]
      local shows = holder ~= player and not (holder.closed or holder.locked or holder.hidden)
      if shows then holders[#holders + 1] = holder end
    end
  end
  for _, place in ipairs(places) do
    add(place:things_with("container", MOST_HOLDERS) or NONE)
    add(place:things_with("creature", MOST_HOLDERS) or NONE)
    add(place:player_count() <= MOST_HOLDERS and place:players() or NONE)
  end
  local found = match.phrase(match.search(player), holders, name, IN_SIGHT)
  return found and found.suited and found.things[1] or nil
end

---@param player Entity
---@param name string
---@return Ware?
function around.ware(player, name)
  local wares = signal.ask("wares", player)
  local found = wares and match.phrase(match.search(player), { wares }, name, NONE)
  return found and found.things[1]
end

---Reports whether name is that of scenery or a door.
---@param player Entity
---@param name string
---@return boolean
function around.is_fixture(player, name)
  if around.scenery(player, name) then return true end
  return #name <= LONGEST and find.room(player) ~= nil and signal.ask("describe", player, name) ~= nil
end

---Reports whether name is whole words of a thing or of scenery that a player can see.
---@param player Entity
---@param name string
---@return boolean
function around.is_at_hand(player, name)
  return select(2, find.near(player, name)) or select(3, around.scenery(player, name)) >= nouns.PART
end

---Says where a thing of that name is, if it is for sale or inside something in one of the places.
---@param player Entity
---@param places Entity[]
---@param name string
---@return string?
function around.whereabouts(player, places, name)
  local ware = around.ware(player, name)
  local thing = around.inside(player, places, name)
  if thing and thing.location.container then
    return T("That is in $container.", thing.location)
  elseif ware then
    return N("That is for sale, at $n gold.", "That is for sale, at $n gold.", ware.price)
  end
  return thing and T("$holder has $thing.", thing.location, thing)
end

signal.on("out_of_reach", function(who, name)
  if around.is_fixture(who, name) then return T("That is only part of the scenery.") end
  return around.whereabouts(who, { who, find.room(who) }, name)
end)

return around
