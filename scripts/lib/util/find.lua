-- Finds what a player means by a name, the start of one, "2.sword" or "all.sword".
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local find = {}

local ARTICLES = { a = true, an = true, the = true, some = true, my = true }
local LONGEST = 200
-- How many things "all" stands for at most, which bounds the work and output of a command.
local MOST = 100

---Returns the words of a name that matter, and which match is wanted.
---@param name string
---@return string words
---@return integer nth
local function parse(name)
  if #name > LONGEST then return "", 1 end
  local nth, rest = name:match("^(%d+)%.(.+)$")
  local first, others = text.first_word(rest or name)
  return ARTICLES[first] and others ~= "" and others or rest or name, tonumber(nth) or 1
end

---Says how well a name fits some keywords: 2 for whole words, 1 for their starts, or 0.
---@param keywords string
---@param name string
---@return integer
function find.fit(keywords, name)
  local words, fit = " " .. mud.lower(keywords):gsub("%p", " ") .. " ", nil
  for word in mud.lower((parse(name))):gmatch("[^%s%p]+") do
    if not words:find(" " .. word, 1, true) then return 0 end
    fit = math.min(fit or 2, words:find(" " .. word .. " ", 1, true) and 2 or 1)
  end
  return fit or 0
end

---Returns the item of a short list that name picks out. Whole words win over the starts of words.
---@generic T: { name: string, aliases: string|string[]|nil }
---@param items T[]
---@param name string
---@return T?
function find.among(items, name)
  local found = { {}, {} }
  for _, item in ipairs(items) do
    local aliases = type(item.aliases) == "table" and table.concat(item.aliases, " ") or item.aliases
    local list = found[find.fit(item.name .. " " .. (aliases or ""), name)]
    if list then list[#list + 1] = item end
  end
  local _, nth = parse(name)
  return found[2][nth] or found[1][nth - #found[2]]
end

---Returns what name picks out inside the holders, and whether by whole words.
---@param holders Entity[]
---@param name string
---@param wanted (fun(entity: Entity): any)? those that pass come before those that do not
---@return Entity?
---@return boolean? whole
function find.within(holders, name, wanted)
  local words, nth = parse(name)
  local lists = {}
  for i, holder in ipairs(holders) do
    lists[i], lists[#holders + i] = holder:contents_named(words)
  end
  for i, list in ipairs(lists) do
    for _, entity in ipairs(list) do
      if not wanted or wanted(entity) then nth = nth - 1 end
      if nth == 0 then return entity, i <= #holders end
    end
  end
  if wanted then return find.within(holders, name) end
  return nil
end

---Returns the things in holder that name picks out, and whether it asked for all.
---@param holder Entity
---@param name string
---@param wanted fun(thing: Entity): any which things "all" covers, and a plain name prefers
---@return Entity[]
---@return boolean all
function find.several(holder, name, wanted)
  local kind = name:lower() == "all" and "" or name:match("^[Aa][Ll][Ll][. ](.+)")
  if not kind then return { (find.within({ holder }, name, wanted)) }, false end
  local chosen = {}
  for _, list in ipairs(kind == "" and { holder:things() } or { holder:contents_named((parse(kind))) }) do
    for _, thing in ipairs(list) do
      if #chosen == MOST then break end
      if not thing.is_player and not thing.hidden and wanted(thing) then chosen[#chosen + 1] = thing end
    end
  end
  return chosen, true
end

---Returns where who is, unless it is too dark to see there.
---@param who Entity
---@return Entity?
function find.room(who)
  local room = who.location
  if room and room.dark and signal.ask("too_dark", who, room) then return nil end
  return room
end

---Searches what who carries, and then what it can see in the room.
---@param who Entity
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
---@return boolean? whole
function find.near(who, name, wanted)
  local word = name:lower()
  if word == "me" or word == "self" then return who, true end
  return find.within({ who, find.room(who) }, name, wanted)
end

---Returns the sentence for a name that was not found in the room.
---@param who Entity
---@param name string
---@return string
function find.missing(who, name)
  if who.location and not find.room(who) then return "It is too dark to see." end
  return text.not_here(name)
end

---Searches the room. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.here(player, name, wanted)
  local found = name:lower() == "me" and player or find.within({ find.room(player) }, name, wanted)
  if not found then player:send(find.missing(player, name)) end
  return found
end

---Searches what a player carries. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.carried(player, name, wanted)
  local found = find.within({ player }, name, wanted)
  if not found then player:send(text.not_carried(name)) end
  return found
end

---Searches what a player carries and then the room. If there is nothing of that name, it says so.
---@param player Player
---@param name string
---@param wanted (fun(entity: Entity): any)?
---@return Entity?
function find.at_hand(player, name, wanted)
  local found = find.near(player, name, wanted)
  if not found then player:send(find.missing(player, name)) end
  return found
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
  if not player then return nil, "There is no player of that name." end
  if not player.session then return nil, player.name .. " is not online." end
  return player
end

return find
