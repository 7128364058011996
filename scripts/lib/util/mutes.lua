-- Has a mute follow its player to the guests who come from the same addresses.
local mutes = {}

-- Addresses change hands, so even a mute with no end lets go of one after a time.
local LONGEST = 30 * 24 * 60 * 60
local MOST_NETWORKS, MOST_MUTES = 10, 1000

---By the id of a guest, or of an account's first character: { ends, networks }.
local kept = mud.store("lib/mutes")

---@param player Player
---@return string
local function key_of(player)
  return mud.characters(player)[1].id
end

---@param networks string[]
---@param unwanted string
---@return string[]
local function without(networks, unwanted)
  local rest = {}
  for _, network in ipairs(networks) do
    if network ~= unwanted then rest[#rest + 1] = network end
  end
  return rest
end

---Notes where a muted player is connected from, or last was.
---@param player Player
function mutes.note(player)
  local key, network = key_of(player), mud.network(player)
  if not network then return end
  local old = kept:get(key)
  local networks = without(old and old.networks or {}, network)
  table.insert(networks, 1, network)
  networks[MOST_NETWORKS + 1] = nil
  kept:set(key, { ends = math.min(player.mute_ends, mud.now() + LONGEST), networks = networks })
end

---Returns the mutes that are in force at a guest's address, and clears away any that have ended.
---@param guest Player
---@return { key: string, value: { ends: number, networks: string[] } }[]
local function covering(guest)
  if kept:count() == 0 then return {} end
  local found, network = {}, mud.network(guest)
  for _, item in ipairs(kept:page({ limit = MOST_MUTES })) do
    if item.value.ends <= mud.now() then
      kept:set(item.key, nil)
    elseif #without(item.value.networks, network) < #item.value.networks then
      found[#found + 1] = item
    end
  end
  return found
end

---Gives a guest the longest mute that is in force at their address, if there is one.
---@param guest Player
function mutes.inherit(guest)
  for _, item in ipairs(covering(guest)) do
    if item.value.ends > (guest.mute_ends or 0) then guest.mute_ends, guest.mute_from = item.value.ends, item.key end
  end
end

---Lets go of the addresses of a player who is muted no longer. For a guest, it frees their address of every mute.
---@param player Player
function mutes.lift(player)
  local key = key_of(player)
  kept:set(key, nil)
  for _, item in ipairs(player.guest and covering(player) or {}) do
    item.value.networks = without(item.value.networks, mud.network(player))
  end
  for _, other in ipairs(mud.players()) do
    if other.mute_from == key then
      other.mute_ends, other.mute_from = nil, nil
      mutes.inherit(other)
    end
  end
end

return mutes
