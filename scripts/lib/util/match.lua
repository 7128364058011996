-- Finds the things that one phrase stands for, among those in some places.
local labels = require("lib.util.labels")
local nouns = require("lib.util.nouns")
local recall = require("lib.util.recall")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local units = require("lib.util.units")

local match = {}

local PART, NOUN, WHOLE = nouns.PART, nouns.NOUN, nouns.WHOLE
local LONGEST, MOST_LISTED = 500, 10
-- How many things "all" stands for at most, which bounds the work and output of a command.
local MOST = 100
-- Of a heap, only so many that fit are weighed: a few, and more if none of those suits.
local FEW, MORE, DEEPEST = 20, 1000, 10000
-- What one line may spend, where a search of one place costs 1, as does weighing 50 things or trying 300.
local ALLOWANCE = 300
local NONE = {}

---@alias Named Entity|{ name: string, aliases: string|string[]|nil }
---@alias Place Entity|Named[] what is in an entity, or a list

---@class Wanted
---@field suits (fun(thing: Named, who: Entity): any)? those that pass come first, however well others fit
---@field prefer (fun(thing: Named, who: Entity): any)? settles a tie. "all" leaves out what fails either.
---@field many boolean? whether the phrase may stand for several
---@field costly boolean? whether to look for rivals
---@field numbered boolean? whether the first place is a list whose items go by number
---@field endless (fun(thing: Named): any)? whether a count may be made up of this one alone

---@class Found
---@field things Named[] empty only for an "all"
---@field fit integer
---@field suited boolean
---@field all boolean?
---@field short boolean? there were fewer than were asked for
---@field over boolean? more were asked for than a command may have
---@field excepting boolean? it was "all but"
---@field rivals string[]? the distinct name of each that fits equally well, if that leaves a choice
---@field reading Reading? how the phrase was read, unless it was a pronoun or a list
---@field parts Found[]? of a list

---@class Search
---@field who Entity?
---@field left number of the allowance
---@field chosen table<string, boolean> the distinct names that the player has said they mean

---Starts the search for one line.
---@param who Entity?
---@param chosen table<string, boolean>?
---@return Search
function match.search(who, chosen)
  return { who = who, left = ALLOWANCE, chosen = chosen or NONE }
end

---@param list Named[]
---@param words string?
---@param numbered boolean?
---@return Named[] things
---@return integer[] fits
local function named_in(list, words, numbered)
  local number = numbered and words and tonumber(words:match("^#?(%d+)$") or words:match("^(%d+)%. .*, %d+ gold$"))
  if number and list[number] then return { list[number] }, { WHOLE } end
  local things, fits = {}, {}
  for _, thing in ipairs(list) do
    local fit = words and mud.fit(words, thing) or WHOLE
    if fit > 0 then things[#things + 1], fits[#fits + 1] = thing, fit end
  end
  return things, fits
end

---A candidate is a list, as there may be thousands.
---@alias Candidate [Named, integer, boolean, boolean]
local THING, FIT, SUITED, PREFERRED = 1, 2, 3, 4

---Returns what fits some words, place by place, and whether there may be more.
---@param search Search
---@param places Place[]
---@param wanted Wanted
---@param words string?
---@param most integer
---@return Candidate[]
---@return boolean more
local function candidates(search, places, wanted, words, most)
  local list, more, suits, prefer = {}, false, wanted.suits, wanted.prefer
  for _, place in ipairs(places) do
    if search.left <= 0 then break end
    local things, fits, tried
    if type(place) == "table" then
      things, fits = named_in(place, words, wanted.numbered)
      tried = 10 * #place
    else
      things, fits, tried = mud.named(place, words, most)
      more = more or #things >= most
    end
    search.left = search.left - 1 - #things / 50 - (tried or 0) / 300
    local viewer = rules.watched.see and type(place) ~= "table" and search.who
    for i, thing in ipairs(things) do
      if not (viewer and sight.hidden_from(viewer, thing)) then
        list[#list + 1] = { thing, fits and fits[i] or WHOLE, not suits or suits(thing, search.who) and true or false,
          not prefer or prefer(thing, search.who) and true or false }
      end
    end
  end
  return list, more
end

---@param list Candidate[]
---@param test fun(candidate: Candidate): any
---@return Candidate[]
local function those(list, test)
  local kept = {}
  for _, candidate in ipairs(list) do
    if test(candidate) then kept[#kept + 1] = candidate end
  end
  return kept
end

---Returns those that pass a test, or all of them if none does.
---@param list Candidate[]
---@param test fun(candidate: Candidate): any
---@return Candidate[]
local function rather(list, test)
  local kept = those(list, test)
  return kept[1] and kept or list
end

local function is_suited(candidate) return candidate[SUITED] end
local function is_preferred(candidate) return candidate[PREFERRED] end
local function is_wanted(candidate) return candidate[SUITED] and candidate[PREFERRED] end
local function has_noun(candidate) return candidate[FIT] >= NOUN end
local function is_in_sight(candidate) return not (candidate[THING].is_player or candidate[THING].hidden) end

---@param list Candidate[]
---@param count integer
---@return Found
local function first_of(list, count)
  local things = {}
  for i = 1, math.min(#list, count, MOST) do
    things[i] = list[i][THING]
  end
  return { things = things, fit = list[1][FIT], suited = list[1][SUITED] }
end

---Counts as Diku does: those with the whole words, and then those with their starts.
---@param list Candidate[]
---@param nth integer
---@return Found?
local function pick_nth(list, nth)
  for _, pool in ipairs({ those(list, is_wanted), list }) do
    local words = those(pool, function(one) return one[FIT] >= PART end)
    local starts = those(pool, function(one) return one[FIT] < PART end)
    local one = nth < 0 and (words[#words] or starts[#starts]) or words[nth] or starts[nth - #words]
    if one then return first_of({ one }, 1) end
  end
  return nil
end

---@param list Candidate[]
---@param reading Reading
---@return Found?
local function pick_all(list, reading)
  list = those(list, is_in_sight)
  if reading.narrow then list = rather(rather(list, is_suited), has_noun) end
  if reading.words and not list[1] then return nil end
  -- The verb can then say what is wrong with it.
  if reading.words and not those(list, is_suited)[1] then return first_of(list, 1) end
  local chosen = those(list, is_wanted)
  local found = chosen[1] and first_of(chosen, MOST)
    or { things = {}, fit = list[1] and list[1][FIT] or WHOLE, suited = true }
  found.all = true
  return found
end

---@param list Candidate[]
---@return string[]?
local function rivals_among(list)
  local names, seen = {}, {}
  for i = 1, math.min(#list, MOST) do
    local thing = list[i][THING]
    local name = not thing.hidden and labels.distinct(thing)
    if name and not seen[name] then names[#names + 1], seen[name] = name, true end
  end
  return names[2] and names or nil
end

---@param search Search
---@param list Candidate[]
---@param wanted Wanted
---@param count integer
---@return Found
local function pick_best(search, list, wanted, count)
  list = rather(list, is_suited)
  local best = 0
  for _, candidate in ipairs(list) do
    best = math.max(best, candidate[FIT])
  end
  if count > 1 then best = math.min(best, NOUN) end
  list = rather(those(list, function(one) return one[FIT] >= best end), is_preferred)
  if next(search.chosen) then
    list = rather(list, function(one) return search.chosen[labels.distinct(one[THING])] end)
  end
  local found = first_of(list, count)
  local endless = wanted.endless and wanted.endless(found.things[1])
  local offered = #list
  for _, thing in ipairs(wanted.costly and found.things or NONE) do
    offered = offered + units.count(thing) - 1
  end
  if wanted.costly and list[2] and (endless or offered > count) then found.rivals = rivals_among(list) end
  for i = 2, endless and math.min(count, MOST) or 0 do
    found.things[i] = found.things[1]
  end
  found.short, found.over = #found.things < math.min(count, MOST), count > MOST and #found.things == MOST
  return found
end

---@param search Search
---@param list Candidate[]
---@param wanted Wanted
---@param reading Reading
---@return Found?
local function pick(search, list, wanted, reading)
  -- A name such as "20 arrows" waits for the readings that take the words as a plural, or else for the last.
  local last = reading.least < PART
  list = those(list, function(one)
    return one[FIT] >= reading.least and (last or not units.is_plural(one[THING], reading.words))
  end)
  if reading.all then return pick_all(list, reading) end
  if not list[1] or reading.count == 0 then return nil end
  if reading.nth then return pick_nth(list, reading.nth) end
  return pick_best(search, list, wanted, reading.count or 1)
end

---Takes the first reading that finds something suitable, or else the first that finds anything.
---@param search Search
---@param places Place[]
---@param phrase string
---@param wanted Wanted
---@return Found?
---@return Reading?
local function read(search, places, phrase, wanted)
  local absent, unsuited, unsuited_reading = {}, nil, nil
  for _, reading in ipairs(nouns.readings(phrase, wanted.many)) do
    local needed = math.min(reading.nth or reading.all and MOST or 0, DEEPEST) + math.min(reading.count or 0, MOST)
    local most, last = math.max(needed, 0) + FEW, reading.words and MORE or DEEPEST
    while not absent[reading.words] do
      local list, more = candidates(search, places, wanted, reading.words, needed < 0 and last or most)
      local found = pick(search, list, wanted, reading)
      if found then found.reading = reading end
      local settled = not more or most >= last
      if found and found.suited and (settled or not reading.all or found.things[MOST]) then return found, reading end
      if found and not unsuited then unsuited, unsuited_reading = found, reading end
      if reading.words and not list[1] then absent[reading.words] = true end
      if settled or not found and not reading.all then break end
      most = last
    end
  end
  return unsuited, unsuited_reading
end

---Splits "a, b and c".
---@param phrase string
---@return string[]
local function parts_of(phrase)
  local parts = {}
  for part in phrase:gsub(",? and ", ","):gmatch("[^, ][^,]*") do
    parts[#parts + 1] = part
  end
  return parts[MOST_LISTED + 1] and { phrase } or parts
end

---Reads "all but the crown and boots". If an exception is not there, it returns nil and that.
---@param search Search
---@param places Place[]
---@param group string
---@param exceptions string
---@param wanted Wanted
---@return Found?
---@return string? missing
local function read_except(search, places, group, exceptions, wanted)
  local tests = {}
  for i, part in ipairs(parts_of(exceptions)) do
    local found, reading = read(search, places, part, { many = true })
    if not found then return nil, part end
    local least, counted = math.min(found.fit, NOUN), {}
    for _, thing in ipairs(found.things) do
      counted[thing] = true
    end
    tests[i] = function(thing)
      if reading.nth or reading.count or not reading.words then return counted[thing] end
      return mud.fit(reading.words, thing) >= least
    end
  end
  local function prefer(thing, who)
    for _, excepted in ipairs(tests) do
      search.left = search.left - 1 / 50
      if search.left <= 0 or excepted(thing) then return false end
    end
    return not wanted.prefer or wanted.prefer(thing, who)
  end
  local found = read(search, places, group, { many = true, suits = wanted.suits, prefer = prefer })
  if not (found and (found.all or not found.suited)) then return nil end
  found.excepting = true
  return found
end

---Reads "the cherry and two apples".
---@param search Search
---@param places Place[]
---@param parts string[]
---@param wanted Wanted
---@return Found?
---@return string? missing
local function read_each(search, places, parts, wanted)
  local joined, seen = { things = {}, fit = WHOLE, suited = true, parts = {} }, {}
  for _, part in ipairs(parts) do
    local found = read(search, places, part, wanted)
    if not found then return nil, part end
    joined.fit, joined.suited = math.min(joined.fit, found.fit), joined.suited and found.suited
    joined.rivals, joined.all = joined.rivals or found.rivals, found.all
    table.insert(joined.parts, found)
    for _, thing in ipairs(found.things) do
      local again = seen[thing] and not (wanted.endless and wanted.endless(thing))
      if not again and #joined.things < MOST then table.insert(joined.things, thing) end
      seen[thing] = true
    end
  end
  return joined
end

---@param search Search
---@param places Place[]
---@param things Entity[] that a pronoun stands for
---@param wanted Wanted
---@return Found?
local function still_there(search, places, things, wanted)
  local there = {}
  for _, thing in ipairs(things) do
    for _, place in ipairs(places) do
      local present = thing.location == place and (thing.session or not thing.is_player)
      if present and (wanted.many or not there[1]) and not sight.hidden_from(search.who, thing) then
        there[#there + 1] = thing
      end
    end
  end
  if not there[1] then return nil end
  local suited = not wanted.suits or wanted.suits(there[1], search.who)
  return { things = there, fit = WHOLE, suited = suited and true or false }
end

---Returns a phrase as the readings want it.
---@param typed string
---@return string
function match.tidy(typed)
  return (mud.lower(nouns.plain_spaces(typed)):gsub("  +", " "):gsub("^ ", ""):gsub(" $", ""))
end

---Returns what a phrase stands for. If that is nothing, it may also say which part of it is not there.
---@param search Search
---@param places Place[]
---@param typed string
---@param wanted Wanted
---@return Found?
---@return string? missing
function match.phrase(search, places, typed, wanted)
  if #typed > LONGEST or search.left <= 0 then return nil end
  local phrase = match.tidy(typed)
  local meant = search.who and recall.meant(search.who, phrase)
  if type(meant) == "table" then
    local found = still_there(search, places, meant, wanted)
    if found then return found end
    found = read(search, places, phrase, wanted)
    return found and found.fit >= NOUN and found or nil
  end
  local found = read(search, places, meant and match.tidy(meant) or phrase, wanted)
  -- "It" is never some other thing that shares a word with what was meant.
  if meant then return found and found.fit == WHOLE and not found.all and found or nil end
  -- A thing's own name comes before any small word in it.
  local english = nouns.in_english(phrase)
  if english ~= phrase and not (found and found.fit >= NOUN) then
    found, phrase = read(search, places, english, wanted) or found, english
  end
  local polite = not found and phrase:match("^(.-),? please$")
  found = polite and read(search, places, polite, wanted) or found
  if not wanted.many then return found end
  local group, exceptions = phrase:gsub(" except for ", " but "):gsub(" except ", " but "):match("^(.-) but (.+)$")
  -- "All but crown" must not be every crown with buttons.
  if group and (not found or found.all) then return read_except(search, places, group, exceptions, wanted) end
  if found then return found end
  local parts = parts_of(phrase)
  if parts[2] then return read_each(search, places, parts, wanted) end
  return nil
end

return match
