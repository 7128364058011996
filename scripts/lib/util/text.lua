-- Small pieces of text.
local act = require("lib.util.act")
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local template = require("lib.util.template")

local T, N = language.text, language.plural

local text = {}

local KINDS_SHOWN, MOST_TALLIED = 30, 1000

---@param words string
---@return string
function text.capital(words)
  return mud.capital(words)
end

---Returns "the lamp" for "a lamp" or "lamp". A name with a capital stays as it is.
---@param entity Entity
---@return string
function text.the(entity)
  if not language.english then return (template.forms.the(entity, nil, false)) end
  local name = entity.name
  if entity.is_player then return name end
  local color = ""
  while name:byte() == 27 and name:find("^\27%[[%d;:]*m") do
    local code, rest = name:match("^(.-m)(.*)")
    color, name = color .. code, rest
  end
  local bare = name:match("^[Aa]n? (.+)") or name:match("^[Ss]ome (.+)") or name:match("^[Tt]he (.+)")
  return labels.closed(color .. ((bare or name:find("^%l")) and "the " .. (bare or name) or name))
end

---Returns text.the(entity) with a capital, to start a sentence.
---@param entity Entity
---@return string
function text.subject(entity)
  return text.capital(text.the(entity))
end

---Returns "slashes" for "slash".
---@param verb string
---@return string
function text.third_person(verb)
  if verb:find("[sxzo]$") or verb:find("[cs]h$") then return verb .. "es" end
  return verb:find("[^aeiou]y$") and verb:sub(1, -2) .. "ies" or verb .. "s"
end

---Tells a player "You take the lamp.", and the room "Alice takes a lamp." It knows only English.
---@param player Player
---@param verb string
---@param thing Entity
---@param tail string? what follows the thing, such as " from the box"
function text.act(player, verb, thing, tail)
  local does, ending = text.third_person(verb), (tail or "") .. "."
  player:send("You " .. verb .. " " .. text.the(thing) .. ending) -- not translated
  if not player.location then return end
  act.others(player.location, "$name(player) $does $a(thing)$ending", player, does, thing, ending)
end

---By this the library tells whether a game has changed text.act.
text.usual_act = text.act

---Returns a line without the spaces around it. The usual one-pattern ways of
---doing this take time with the square of a run of spaces.
---@param line string
---@return string
function text.trim(line)
  return line:match("^.*[^ ]", line:find("[^ ]") or 1) or ""
end

---Splits a line at the first place where a word stands alone in it, in any case.
---@param line string
---@param word string
---@return string? before
---@return string? after
function text.split(line, word)
  local first, last = line:lower():find(" " .. word .. " ", 1, true)
  if not first then return nil end
  return text.trim(line:sub(1, first - 1)), text.trim(line:sub(last + 1))
end

---Returns the first word of a line in lower case, and the rest as it is.
---@param line string
---@return string word
---@return string rest
function text.first_word(line)
  local word, rest = line:match("^ *([^ ]*) *(.*)")
  return mud.lower(word), rest
end

---@param map table?
---@return any[]
function text.sorted_keys(map)
  local keys = {}
  for key in pairs(map or {}) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  return keys
end

---Quotes what a player typed, unless it is too long to repeat.
---@param typed string
---@return string
function text.quoted(typed)
  -- TRANSLATORS: what a player typed, or if that is long, a word that stands for it.
  return #typed > 60 and T("that") or T('"$typed"', typed)
end

---@param typed string
---@return string
function text.not_here(typed)
  return T("You don't see $typed here.", text.quoted(typed))
end

---@param typed string
---@return string
function text.not_carried(typed)
  if typed:lower() == "all" then return T("You are carrying nothing.") end
  return T("You aren't carrying $typed.", text.quoted(typed))
end

---Returns "2 coins". It knows only English.
---@param number number
---@param noun string
---@return string
function text.count(number, noun)
  return number .. " " .. noun .. (number == 1 and "" or "s")
end

---@param seconds number
---@return string
function text.duration(seconds)
  if seconds < 120 then return N("$n second", "$n seconds", math.floor(seconds + 0.5)) end
  if seconds < 7200 then return N("$n minute", "$n minutes", math.floor(seconds / 60)) end
  if seconds < 172800 then return N("$n hour", "$n hours", math.floor(seconds / 3600)) end
  return N("$n day", "$n days", math.floor(seconds / 86400))
end

---Returns what label says of each thing, with like ones counted. It passes over
---the hidden, and those that label has nothing for. Of a heap it reads only the start.
---@param things Entity[]
---@param label fun(thing: Entity): string|false|nil
---@param partial boolean? another tally of the same things will count those that were not read
---@return string[]
function text.tally(things, label, partial)
  local last = #things > MOST_TALLIED and MOST_TALLIED or #things
  local names, counts, more = {}, {}, partial and 0 or #things - last
  for i = 1, last do
    local name = not things[i].hidden and label(things[i])
    if counts[name] then
      counts[name] = counts[name] + 1
    elseif name and #names == KINDS_SHOWN then
      more = more + 1
    elseif name then
      names[#names + 1], counts[name] = name, 1
    end
  end
  for i, name in ipairs(names) do
    names[i] = labels.closed(name) .. (counts[name] > 1 and " (" .. counts[name] .. ")" or "")
  end
  if more > 0 then names[#names + 1] = T("and $count more", more) end
  return names
end

---@param thing Entity
---@return string
local function with_state(thing)
  local wearer = thing.worn_by
  if not wearer or wearer ~= thing.location then return thing.name end
  return T(thing.weapon and "$name (wielded)" or "$name (worn)", labels.closed(thing.name))
end

---Names the things in holder, or returns nil if none show.
---@param holder Entity
---@param viewer Entity? for whom to make them links
---@return string?
function text.things(holder, viewer)
  local names = text.tally(holder:things(), with_state)
  if labels.has_links(viewer) then labels.things(names) end
  return names[1] and table.concat(names, ", ")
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
