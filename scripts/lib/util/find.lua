-- Finds what a player means by a name, the start of one, or "2.sword".
local find = {}

local ARTICLES = { a = true, an = true, the = true, some = true, my = true }
local MOST_WORDS = 8

---Returns the words that an entity answers to, with a space at each end.
---@param entity Entity
---@return string
local function words_of(entity)
  local aliases = entity.aliases
  if type(aliases) == "table" then aliases = table.concat(aliases, " ") end
  return (" " .. mud.lower(entity.name .. " " .. (aliases or "")) .. " "):gsub("[,-]", " ")
end

---@param words string
---@param needles string[]
---@param ending string
---@return boolean
local function has_all(words, needles, ending)
  for i = 1, #needles do
    if not words:find(needles[i] .. ending, 1, true) then return false end
  end
  return true
end

---Returns the entity that name picks out. Whole words win over the starts of words.
---@param entities Entity[]
---@param name string
---@return Entity?
function find.among(entities, name)
  local nth, rest = name:match("^(%d+)%.(.+)$")
  local needles = {}
  for word in mud.lower(rest or name):gmatch("[^ ,-]+") do
    if #needles == MOST_WORDS then return nil end
    needles[#needles + 1] = " " .. word
  end
  if #needles > 1 and ARTICLES[needles[1]:sub(2)] then table.remove(needles, 1) end
  if #needles == 0 then return nil end

  local wanted, partial, last_name, words = tonumber(nth) or 1, {}, nil, ""
  local whole = 0
  for _, entity in ipairs(entities) do
    -- A heap of like things is common, and its words need working out only once.
    if entity.name ~= last_name or entity.aliases then last_name, words = entity.name, words_of(entity) end
    if has_all(words, needles, "") then
      if has_all(words, needles, " ") then
        whole = whole + 1
        if whole == wanted then return entity end
      else
        partial[#partial + 1] = entity
      end
    end
  end
  return partial[wanted - whole]
end

---Searches what who carries, and then what is in the room.
---@param who Entity
---@param name string
---@return Entity?
function find.near(who, name)
  local word = name:lower()
  if word == "me" or word == "self" then return who end
  local entities = who:things()
  for _, entity in ipairs(who.location and who.location:contents() or {}) do
    entities[#entities + 1] = entity
  end
  return find.among(entities, name)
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
