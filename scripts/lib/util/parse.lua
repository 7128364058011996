-- The parser for things. It tries each way to divide a line against what is really there.
local around = require("lib.util.around")
local find = require("lib.util.find")
local language = require("lib.util.language")
local match = require("lib.util.match")
local nouns = require("lib.util.nouns")
local phrases = require("lib.util.phrases")
local recall = require("lib.util.recall")
local text = require("lib.util.text")
local units = require("lib.util.units")
local vocabulary = require("lib.util.vocabulary")
local which = require("lib.util.which")

local T, N = language.text, language.plural

local parse = {}

-- A line is divided only among its first words, and in only so many ways for each form.
local MOST_WORDS, MOST_DIVISIONS = 30, 60
local FIRST_SLOT = "<([%w_]+)>"
local SELF, ARTICLES, ALL = vocabulary.set("me myself self"), vocabulary.set("the"), vocabulary.set("all")

---@class Slot: Wanted
---@field where "carried"|"here"|"near"|fun(player: Entity, other: any): Place[]
---@field after string? a slot whose value where and missing need, if the form has it
---@field bulk boolean? whether an entity in the list may stand for several things
---@field cannot string? the refusal for scenery
---@field missing (fun(player: Entity, typed: string, other: any): string?)? the refusal when nothing fits
---@field otherwise (fun(player: Entity, typed: string, found: Found?, other: any): any)? a value to have instead

---@class Grammar
---@field verb string
---@field usage string? what follows "Try:" when no form fits; by default, the first form
---@field [integer] string a form, such as "<what> in <box>"
---@field [string] Slot one that is not described is text

---@class Division
---@field form integer
---@field typed table<string, string> by slot
---@field values table<string, any>
---@field found table<string, Found>
---@field missing string? the first slot that nothing fits
---@field absent string? the part of that which is not there
---@field suited boolean
---@field score number

local PLACES = {
  carried = function(player) return { player } end,
  near = function(player) return { player, find.room(player) } end,
  here = function(player)
    local room = find.room(player)
    return room and { room, player } or { player }
  end,
}

-- The type of each field of a slot, but where.
local SLOT_FIELDS = { after = "string", costly = "boolean", cannot = "string", missing = "function", many = "boolean",
  otherwise = "function", suits = "function", prefer = "function", numbered = "boolean", endless = "function",
  bulk = "boolean" }

---@class Form
---@field parts string[] words, and slots in their brackets
---@field slots string[] those that are described, each after what it needs
---@field has_words boolean
---@field ways table<string, table<string, string>> by word, the ways to type it

---@param grammar Grammar
---@param pattern string
---@param used table<string, boolean> gains the names of its slots
---@return Form
local function compile(grammar, pattern, used)
  local form, later = { parts = {}, slots = {}, has_words = false, ways = {} }, {}
  for part in pattern:gmatch("%S+") do
    local name = part:match("^<([%w_]+)>$")
    table.insert(form.parts, name and part or part:lower())
    if not name then form.ways[part:lower()] = vocabulary.set(part:lower()) end
    form.has_words, used[name or ""] = form.has_words or not name, true
    if name and type(grammar[name]) == "table" then table.insert(grammar[name].after and later or form.slots, name) end
  end
  for _, name in ipairs(later) do
    table.insert(form.slots, name)
  end
  return form
end

---Returns what is wrong with a grammar, if anything is.
---@param grammar Grammar
---@param used table<string, boolean>
---@return string?
local function mistake(grammar, used)
  if type(grammar.verb) ~= "string" or not grammar[1] then
    return 'it needs a verb and a form, as in { verb = "eat", "<food>" }'
  end
  for name, slot in pairs(grammar) do
    if type(name) == "number" then
      if text.first_word(slot) == grammar.verb then return "a form follows the verb, so leave out " .. grammar.verb end
    elseif name ~= "verb" and name ~= "usage" then
      if not used[name] then return "no form has the slot <" .. name .. ">" end
      if type(slot) ~= "table" then return "the slot " .. name .. ' needs a table, such as { where = "carried" }' end
      for field, value in pairs(slot) do
        local wanted = SLOT_FIELDS[field]
        if field ~= "where" and type(value) ~= wanted then
          local problem = wanted and " needs a " .. wanted .. " for " or " has an unknown field, "
          return "the slot " .. name .. problem .. field
        end
      end
      if not (PLACES[slot.where] or type(slot.where) == "function") then
        return "the slot " .. name .. ' needs where = "carried", "here" or "near"'
      end
    end
  end
  return nil
end

---Returns the words of a line. The last holds all the rest of a long one.
---@param line string
---@return string[]
local function words_of(line)
  local words = {}
  for at, word in line:gmatch("()([^ ]+)") do
    if #words == MOST_WORDS - 1 then
      words[MOST_WORDS] = text.trim(line:sub(at))
      break
    end
    words[#words + 1] = word
  end
  return words
end

---Calls visit with the text of each slot, for each way that words fit a form.
---@param form Form
---@param words string[]
---@param visit fun(typed: table<string, string>)
local function divide(form, words, visit)
  local parts, cuts, left = form.parts, {}, MOST_DIVISIONS
  local function from(part, first)
    cuts[part] = first
    if not parts[part] or not words[first] then
      if parts[part] or words[first] then return end
      local typed = {}
      for i, name in ipairs(parts) do
        if name:find("^<") then typed[name:sub(2, -2)] = table.concat(words, " ", cuts[i], cuts[i + 1] - 1) end
      end
      left = left - 1
      visit(typed)
    elseif parts[part]:find("^<") then
      for last = parts[part + 1] and first or #words, #words do
        if left > 0 then from(part + 1, last + 1) end
      end
    elseif form.ways[parts[part]][mud.lower(words[first])] then
      from(part + 1, first + 1)
    elseif ARTICLES[words[first]:lower()] and form.ways[parts[part]][mud.lower(words[first + 1] or "")] then
      from(part + 1, first + 2)
    end
  end
  from(1, 1)
end

---Returns what was found for one slot, its value, and which part of it is not there.
---@param search Search
---@param slot Slot
---@param typed string
---@param other any
---@return { found: Found?, value: any, absent: string? }
local function resolve(search, slot, typed, other)
  local player = search.who
  local found, absent
  if SELF[typed:lower()] and (slot.where == "here" or slot.where == "near") then
    found = { things = { player }, fit = nouns.WHOLE, suited = not slot.suits or slot.suits(player, player) and true }
  else
    found, absent = match.phrase(search, (PLACES[slot.where] or slot.where)(player, other), typed, slot)
  end
  if slot.otherwise and search.left > 0 then
    search.left = search.left - 5
    local value = slot.otherwise(player, typed, found, other)
    local fit = math.max(nouns.NOUN, found and found.fit or 0)
    if value then return { found = { things = {}, fit = fit, suited = true }, value = value } end
  end
  return { found = found, value = found and (slot.many and found.things or found.things[1]), absent = absent }
end

---Scores a division. One that is all there beats any other, and is as good as its poorest slot.
---Of the rest, the best is the one that gives the most telling refusal.
---@param division Division
---@param form Form
local function score(division, form)
  local poorest, clues = 20, form.has_words and 2 or form.parts[2] and 0 or 1
  for _, found in pairs(division.found) do
    poorest = math.min(poorest, (found.suited and 10 or 0) + found.fit)
    clues = clues + (not found.suited and 0 or found.fit >= nouns.NOUN and 2 or 1)
  end
  division.suited, division.score = poorest > 10, division.missing and clues or 100 + poorest
end

---@param grammar Grammar
---@param forms Form[]
---@param player Entity
---@param line string
---@return Division?
local function best_division(grammar, forms, player, line)
  local search, words, known, best = match.search(player, which.chosen(player)), words_of(line), {}, nil
  for number, form in ipairs(forms) do
    divide(form, words, function(typed)
      local division = { form = number, typed = typed, values = {}, found = {} }
      for _, name in ipairs(form.slots) do
        local slot = grammar[name]
        if not (typed[slot.after] and not division.found[slot.after]) then
          local key = name .. "\n" .. typed[name] .. "\n" .. (typed[slot.after] or "")
          local one = known[key] or resolve(search, slot, typed[name], division.values[slot.after])
          known[key], division.found[name], division.values[name] = one, one.found, one.value
          if not (one.found or division.missing) then division.missing, division.absent = name, one.absent end
        end
      end
      score(division, form)
      if not best or division.score > best.score then best = division end
    end)
  end
  return best
end

---Returns the slot that a command is about, which "it" comes to mean: the grammar's first, or else the form's.
---@param grammar Grammar
---@param division Division
---@return string?
local function subject_of(grammar, division)
  local first = grammar[1]:match(FIRST_SLOT)
  return division.typed[first] and first or grammar[division.form]:match(FIRST_SLOT)
end

---Says why nothing fits a slot.
---@param grammar Grammar
---@param player Entity
---@param division Division
---@return string
local function refusal(grammar, player, division)
  local slot, typed = grammar[division.missing], division.absent or division.typed[division.missing]
  local first, rest = typed:match("^([^. ]+)[. ](.+)")
  if slot.many and first and ALL[mud.lower(first)] then typed = rest end
  local carried, phrase = slot.where == "carried", match.tidy(typed:sub(1, 100))
  local meant = recall.meant(player, phrase)
  if type(meant) == "table" and not meant[1] then return T("I don't know what $typed means.", text.quoted(typed)) end
  if phrase:find("^0+ ") then return T("That is none at all.") end
  if type(meant) == "string" then typed = meant end
  -- Else "it" would go on meaning something older.
  if not meant then recall.mention(player, { { name = typed } }, division.missing ~= subject_of(grammar, division)) end
  local own = slot.missing and slot.missing(player, typed, division.values[slot.after])
  if own then return own end
  if not slot.many and nouns.several(phrase) then return T("One at a time.") end
  local choosy = not carried or slot.suits
  if choosy and around.is_fixture(player, typed) then
    local direct = division.missing == grammar[1]:match("^" .. FIRST_SLOT)
    -- TRANSLATORS: $verb is a command as players type it, such as "eat".
    return slot.cannot or direct and T("You can't $verb that.", vocabulary.shown(grammar.verb))
      or T("That is only part of the scenery.")
  end
  if not carried then return find.missing(player, typed) end
  local thing = type(meant) == "table" and meant[1]
  local sentence = thing and T("You aren't carrying $thing.", thing) or text.not_carried(typed)
  local whereabouts = around.whereabouts(player, { player }, typed)
  return whereabouts and sentence .. " " .. whereabouts or sentence
end

---Returns the values of a division that is all there, unless the player must first say which.
---@param grammar Grammar
---@param form Form
---@param player Entity
---@param line string
---@param division Division
---@return table<string, any>?
local function accept(grammar, form, player, line, division)
  for _, name in ipairs(form.slots) do
    local found = division.found[name]
    if found.over then return player:send(T("That is too many at once. The most is $most.", #found.things)) end
    if found.excepting and not found.things[1] then return player:send(T("That leaves nothing.")) end
    if found.rivals and found.suited and player.is_player and player.session then
      return which.ask(player, grammar.verb .. " " .. line, found.rivals)
    end
  end
  if not units.portion(player, grammar, form.slots, division) then return nil end
  local subject = subject_of(grammar, division)
  for name, typed in pairs(division.typed) do
    local found = division.found[name]
    if not found then
      division.values[name] = typed
    else
      local count = #found.things
      if found.short then player:send(N("There is only one.", "There are only $n.", math.max(count, 1))) end
      recall.mention(player, found.things, name ~= subject)
    end
  end
  return division.values
end

---Makes the parser for what follows a verb. That returns the value of each slot in the form
---that fits best, and then how it was found; or else nil, having told the player why not.
---If gives_way says so of the best division, it says nothing and returns false.
---@param grammar Grammar
---@return fun(player: Entity, line: string, gives_way: (fun(division: Division): any)?): table?, Division?
function parse.grammar(grammar)
  local forms, used = {}, {}
  for i, pattern in ipairs(grammar) do
    forms[i] = compile(grammar, pattern, used)
  end
  local wrong = mistake(grammar, used)
  if wrong then error("parse.grammar: " .. wrong, 2) end
  local usage = T("Try: $usage", grammar.usage or vocabulary.usage(grammar.verb .. " " .. grammar[1], "word"))
  return function(player, line, gives_way)
    if type(line) ~= "string" then error("a parser takes the player and the text of a slot, such as args.rest", 2) end
    line = nouns.plain_spaces(line)
    local division = best_division(grammar, forms, player, line)
    if gives_way and (not division or gives_way(division)) then return false end
    if not division or division.missing or not division.suited then
      local plainer = phrases.with_particle(grammar.verb, line)
      if plainer and not phrases.with_particle(text.first_word(plainer)) and player:perform(plainer) then return nil end
    end
    if not division then return player:send(usage) end
    if division.missing then return player:send(refusal(grammar, player, division)) end
    return accept(grammar, forms[division.form], player, line, division), division
  end
end

return parse
