-- Which copy a player gets.
--
-- A copy is open to its holder and the holder's allies. Whoever has been given one has a claim on it, and once
-- anything in it has been killed or taken, that claim keeps them from any other copy of the area. Someone who
-- is shut out keeps the claim for as long as an empty copy lasts, so that parting from a group gains nothing.
local copies = require("lib.rpg.instances.copies")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local upkeep = require("lib.rpg.instances.upkeep")

local T, N = language.text, language.plural

local claims = {}

local NONE = {}

---@param player Player
---@return table<Entity, boolean>
local function allies_of(player)
  local allies = { [player] = true }
  signal.emit("allies", player, allies)
  return allies
end

---@param copy Copy
---@param allies table<Entity, boolean>
---@return boolean
local function is_open_to(copy, allies)
  if not copy.holder then copy.holder = next(copy.claimants) end -- a guest has left
  return not copy.closing and allies[copy.holder] == true
end

---Reports whether a player has been given a copy, and may still go in.
---@param player Player
---@param copy Copy
---@return boolean
function claims.holds(player, copy)
  return copy.claimants[player] ~= nil and is_open_to(copy, allies_of(player))
end

---Takes a copy from a player, and puts them and their corpses out of it.
---@param player Player
---@param copy Copy
local function withdraw(player, copy)
  copy.claimants[player], player.instance_claims[copy] = nil, nil
  if copy.holder == player then copy.holder = next(copy.claimants) end
  if copy.spent then
    player.instance_bars = player.instance_bars or {}
    player.instance_bars[copies.area(copy)] = { ends = mud.now() + copies.seconds(copy), copy = copy }
  end
  upkeep.put_out(player, copy)
end

---Returns the copy of an area that a player has a claim on, if any.
---@param player Entity
---@param area string
---@return Copy?
local function claimed(player, area)
  for copy in pairs(player.instance_claims or NONE) do
    if not copy.closing and copies.area(copy) == area then return copy end
  end
  return nil
end

---Reports whether a group should rather use one copy than another: that with players in it, then that in
---which something has been done, then the older.
---@param copy Copy
---@param other Copy
---@return boolean
local function outranks(copy, other)
  local busy, other_busy = copies.players(copy)[1] ~= nil, copies.players(other)[1] ~= nil
  if busy ~= other_busy then return busy end
  if copy.spent ~= other.spent then return copy.spent == true end
  if copy.opened_at ~= other.opened_at then return copy.opened_at < other.opened_at end
  return copy.id < other.id
end

---Returns the copy of an area that a player is to go into. With none, they get a new one, unless there is a reason.
---@param player Player
---@param area string
---@return Copy?
---@return string? reason
function claims.choose(player, area)
  local allies, own, best = allies_of(player), claimed(player, area), nil
  if own and not is_open_to(own, allies) then
    withdraw(player, own)
    own = nil
  end
  local bar = player.instance_bars and player.instance_bars[area]
  if bar and bar.ends > mud.now() then
    if bar.copy and is_open_to(bar.copy, allies) then return bar.copy end
    local minutes = math.ceil((bar.ends - mud.now()) / 60)
    return nil, N("You were in there with others. You can go in afresh in $n minute.",
      "You were in there with others. You can go in afresh in $n minutes.", minutes)
  end
  for ally in pairs(allies) do
    local copy = claimed(ally, area)
    if copy and is_open_to(copy, allies) and (not best or outranks(copy, best)) then best = copy end
  end
  if not (own and own.spent) or own == best then return best end
  player:send(T("You have unfinished business here, so you will not meet your group. It lapses if you stay away."))
  return own
end

---Gives a player a copy, in place of any other of its area.
---@param player Player
---@param copy Copy
function claims.stake(player, copy)
  local area = copies.area(copy)
  local old = claimed(player, area)
  if old == copy then return end
  if old then withdraw(player, old) end
  if player.instance_bars then player.instance_bars[area] = nil end
  player.instance_claims = player.instance_claims or {}
  player.instance_claims[copy], copy.claimants[player] = true, true
end

-- A copy stays with those who remain, if any of them has a claim on it.
signal.on("group_left", function(player, rest)
  local held = {}
  for copy in pairs(player.instance_claims or NONE) do
    if not copy.closing then held[#held + 1] = copy end
  end
  for _, copy in ipairs(held) do
    for _, member in ipairs(copy.holder == player and rest or NONE) do
      if copy.holder == player and copy.claimants[member] then copy.holder = member end
    end
    if copy.holder ~= player then withdraw(player, copy) end
  end
end)

return claims
