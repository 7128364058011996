-- Finds the one thing that a player means by a name. For whole lines, and to ask which, see parse.
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local text = require("lib.util.text")
local units = require("lib.util.units")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local find = {}

local LONGEST = 200
local SELF, ALL = vocabulary.set("me self"), vocabulary.set("all")

---@param who Entity? whose pronouns count
---@param places Place[]
---@param name string
---@param wanted (fun(thing: Named): any)?
---@return any thing
---@return boolean? whole
local function one_in(who, places, name, wanted)
  local found = match.phrase(match.search(who), places, name, { suits = wanted })
  if not found then return nil end
  return found.things[1], found.fit >= nouns.PART
end

---Says how well a name fits some keywords: 2 for whole words, 1 for their starts, or 0.
---@param keywords string
---@param name string
---@return integer
function find.fit(keywords, name)
  if #name > LONGEST then return 0 end
  return math.min(mud.fit(name:match("^%d+%.(.+)$") or name, keywords), nouns.PART)
end

---Returns the item of a short list that name picks out.
---@generic T: { name: string, aliases: string|string[]|nil }
---@param items T[]
---@param name string
---@return T?
function find.among(items, name)
  return (one_in(nil, { items }, name))
end

---Returns what name picks out inside the holders, and whether by whole words.
---@param holders Entity[]
---@param name string
---@param wanted (fun(entity: Entity): any)? those that pass come before those that do not
---@return Entity?
---@return boolean? whole
function find.within(holders, name, wanted)
  return one_in(nil, holders, name, wanted)
end

---Returns the things in holder that name picks out, and whether it asked for all.
---@param holder Entity
---@param name string
---@param wanted fun(thing: Entity): any which things "all" covers, and a plain name prefers
---@return Entity[]
---@return boolean all
function find.several(holder, name, wanted)
  local found = match.phrase(match.search(holder), { holder }, name, { suits = wanted, many = true })
  local all = found and found.all or match.tidy(name:sub(1, 4)):find("^all%.?$") ~= nil or ALL[name:lower()] ~= nil
  return found and (found.suited or not all) and found.things or {}, all
end

---Returns where who is, unless they cannot see there.
---@param who Entity
---@return Entity?
function find.room(who)
  local room = who.location
  if room and (room.dark or rules.watched.see or sight.darkeners[1]) and sight.blind_to(who, room) then return nil end
  return room
end

---Searches what who carries, and then what it can see in the room.
---@param who Entity
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
---@return boolean? whole
function find.near(who, name, wanted)
  if SELF[name:lower()] then return who, true end
  return one_in(who, { who, find.room(who) }, name, wanted)
end

---Returns the sentence for a name that was not found in the room.
---@param who Entity
---@param name string
---@return string
function find.missing(who, name)
  if who.location and not find.room(who) then
    return select(2, sight.blind_to(who, who.location)) or T("It is too dark to see.")
  end
  return signal.ask("out_of_reach", who, name) or text.not_here(name)
end

---Searches the room. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.here(player, name, wanted)
  local found = SELF[name:lower()] == "me" and player or one_in(player, { find.room(player) }, name, wanted)
  if not found then player:send(find.missing(player, name)) end
  return found and units.singly(player, { found }, 1)[1]
end

---Searches what a player carries. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.carried(player, name, wanted)
  local found = one_in(player, { player }, name, wanted)
  if not found then player:send(text.not_carried(name)) end
  return found and units.singly(player, { found }, 1)[1]
end

---Searches what a player carries and then the room. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.at_hand(player, name, wanted)
  local found = find.near(player, name, wanted)
  if not found then player:send(find.missing(player, name)) end
  return found and units.singly(player, { found }, 1)[1]
end

---Returns the value in a table whose key's keywords fit name best, and how well.
---@param by_keywords table<string, any>?
---@param name string
---@return any
---@return integer fit
function find.keyed(by_keywords, name)
  local best, found = 0, nil
  for keywords, value in pairs(type(by_keywords) == "table" and by_keywords or {}) do
    local fit = find.fit(tostring(keywords), name)
    if fit > best then best, found = fit, value end
  end
  return found, best
end

---Returns the player of that name who is online, or nil and a sentence.
---@param name string
---@return Player?
---@return string? reason
function find.online(name)
  local player = mud.player(name)
  if not player then return nil, T("There is no player of that name.") end
  if not player.session then return nil, T("$player is not online.", player) end
  return player
end

return find
