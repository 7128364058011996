-- Small pieces of English.
local text = {}

local KINDS_SHOWN = 30

---@param words string
---@return string
function text.capital(words)
  return words:sub(1, 1):upper() .. words:sub(2)
end

---Returns "the lamp" for "a lamp" or "lamp". A name with a capital stays as it is.
---@param entity Entity
---@return string
function text.the(entity)
  local name = entity.name
  if entity.is_player then return name end
  local bare = name:match("^[Aa]n? (.+)") or name:match("^[Ss]ome (.+)") or name:match("^[Tt]he (.+)")
  return (bare or name:find("^%l")) and "the " .. (bare or name) or name
end

---Quotes what a player typed, unless it is too long to repeat.
---@param typed string
---@return string
function text.quoted(typed)
  return #typed > 60 and "that" or '"' .. typed .. '"'
end

---@param typed string
---@return string
function text.not_here(typed)
  return "You don't see " .. text.quoted(typed) .. " here."
end

---@param typed string
---@return string
function text.not_carried(typed)
  return typed:lower() == "all" and "You are carrying nothing." or "You aren't carrying " .. text.quoted(typed) .. "."
end

---@param number number
---@param noun string
---@return string
function text.count(number, noun)
  return number .. " " .. noun .. (number == 1 and "" or "s")
end

---@param seconds number
---@return string
function text.duration(seconds)
  if seconds < 120 then return text.count(math.floor(seconds + 0.5), "second") end
  if seconds < 7200 then return text.count(math.floor(seconds / 60), "minute") end
  if seconds < 172800 then return text.count(math.floor(seconds / 3600), "hour") end
  return text.count(math.floor(seconds / 86400), "day")
end

---Names the things in holder, with like ones counted, or returns nil if none show.
---@param holder Entity
---@return string?
function text.things(holder)
  if holder:thing_count() == 0 then return nil end
  local names, counts, more = {}, {}, 0
  for _, thing in ipairs(holder:things()) do
    local name = not thing.hidden and thing.name
    if counts[name] then
      counts[name] = counts[name] + 1
    elseif name and #names == KINDS_SHOWN then
      more = more + 1
    elseif name then
      names[#names + 1], counts[name] = name, 1
    end
  end
  for i, name in ipairs(names) do
    if counts[name] > 1 then names[i] = name .. " (" .. counts[name] .. ")" end
  end
  return names[1] and table.concat(names, ", ") .. (more > 0 and " and " .. more .. " more" or "")
end

---The word that each shorthand stands for.
---@type table<string, string>
text.shorthands = {}

---Makes one word stand for another. The line is tried afresh, so verbs and
---replaced commands hear it too.
---@param short string
---@param word string
function text.shorthand(short, word)
  text.shorthands[short] = word
  mud.command(short, function(player) return player:perform(word) end)
  mud.command(short .. " <rest>", function(player, args) return player:perform(word .. " " .. args.rest) end)
end

return text
