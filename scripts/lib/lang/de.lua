-- How German names someone in a sentence: the four cases, with either article, and the pronouns.
local labels = require("lib.util.labels")
local language = require("lib.util.language")

---@alias Gender "m"|"f"|"n"|"pl"

local CASES = { "nom", "akk", "dat", "gen" }
local NOM, DAT, GEN = 1, 3, 4

-- Each of these is by gender, and then by case.
local DEFINITE = {
  m = { "der", "den", "dem", "des" }, f = { "die", "die", "der", "der" },
  n = { "das", "das", "dem", "des" }, pl = { "die", "die", "den", "der" },
}
local INDEFINITE = {
  m = { "ein", "einen", "einem", "eines" }, f = { "eine", "eine", "einer", "einer" },
  n = { "ein", "ein", "einem", "eines" },
}
-- The endings of an adjective after each of those, and with no article.
local WEAK = {
  m = { "e", "en", "en", "en" }, f = { "e", "e", "en", "en" },
  n = { "e", "e", "en", "en" }, pl = { "en", "en", "en", "en" },
}
local MIXED = { m = { "er", "en", "en", "en" }, f = WEAK.f, n = { "es", "es", "en", "en" } }
local STRONG = {
  m = { "er", "en", "em", "en" }, f = { "e", "e", "er", "er" },
  n = { "es", "es", "em", "en" }, pl = { "e", "e", "en", "er" },
}
local PRONOUNS = {
  m = { "er", "ihn", "ihm", "sein" }, f = { "sie", "sie", "ihr", "ihr" },
  n = { "es", "es", "ihm", "sein" }, pl = { "sie", "sie", "ihnen", "ihr" },
}
local YOU = { "du", "dich", "dir", "dein" }
local SOMEONE = { "jemand", "jemanden", "jemandem", "jemandes" }

local ARTICLES = { der = "m", die = "f", das = "n", ein = "m", eine = "f", etwas = "n", einige = "pl" }
local BY_PRONOUNS = { he = "m", she = "f", it = "n" }

---@class GermanName
---@field color string the codes that it starts with
---@field article string? in lower case
---@field stems string[] of its adjectives. A word that takes no ending has a space after it.
---@field noun string? nil if it is a proper name
---@field rest string
---@field gender Gender
---@field count string? that of a stack, which takes the place of an article

---@param word string
---@return boolean
local function has_capital(word)
  return mud.capital(word) == word
end

---Takes "ein rostiges Schwert aus Eisen" apart.
---@param named Named
---@return GermanName
local function read(named)
  local color, rest = "", tostring(named.name)
  while rest:find("^\27%[[%d;:]*m") do
    local code, after = rest:match("^(.-m)(.*)")
    color, rest = color .. code, after
  end
  local count, things = rest:match("^(%d+) (.+)")
  local several = count and named.stack and read({ name = color .. things, gender = "pl" })
  if several and several.noun then
    several.count = count
    return several
  end
  local given = DEFINITE[named.gender] and named.gender
  local name = { color = color, stems = {}, rest = rest, gender = given or BY_PRONOUNS[named.pronouns] or "m" }
  local first, after = rest:match("^(%S+) (.+)")
  local article = first and ARTICLES[first:lower()] and first:lower()
  local proper = not article and has_capital(rest) and (not given or named.creature or rest:find("^%d"))
  if named.is_player or proper then return name end
  local words, ending = article and after or rest, nil
  while words:find("^%S+ .") and not has_capital(mud.plain(words)) do
    local word, others = words:match("^(%S+) (.+)")
    local stem, suffix = word:match("^(.+)(e[mnrs]?)$")
    name.stems[#name.stems + 1], words, ending = stem or word .. " ", others, suffix or ending
  end
  local noun, tail = words:match("^([^ ,\27]+)(.*)")
  if not noun or not (article or has_capital(noun)) then return name end
  name.article, name.noun, name.rest = article, noun, tail
  local neuter = ending == "es" or not ending and (noun:find("[^u]chen$") or noun:find("lein$"))
  local plural = ending == (article == "die" and "en" or not article and "e") and "pl"
  name.gender = given or plural or (article == "ein" or not article) and neuter and "n"
    or article == "etwas" and (ending == "e" and "f" or ending == "er" and "m") or ARTICLES[article] or "m"
  return name
end

---@param named Named
---@param name GermanName
---@param case integer
---@return string
local function declined_noun(named, name, case)
  local noun, gender = name.noun or "", name.gender
  if case == NOM or gender == "f" then return noun end
  if type(named.oblique) == "string" then return named.oblique end
  if gender == "pl" then return case == DAT and not noun:find("[ns]$") and noun .. "n" or noun end
  if gender == "m" and noun:find("[^e]e$") and not noun:find("äse$") then return noun .. "n" end
  if case ~= GEN then return noun end
  return noun .. ((noun:find("[sxz]$") or noun:find("ß$") or noun:find("sch$")) and "es" or "s")
end

---@param named Named
---@param case integer
---@param definite boolean whether to give it "der", whatever article it has
---@return string
local function declined(named, case, definite)
  local name = read(named)
  if not name.noun then
    local ending = case == GEN and (name.rest:find("[sxz]$") and "'" or "s") or ""
    return labels.closed(name.color .. name.rest) .. ending
  end
  local gender, article, endings = name.gender, name.article, STRONG
  if name.count then
    article = name.count
  elseif definite or article and article:find("^d") then
    article, endings = DEFINITE[gender][case], WEAK
  elseif article == "einige" then
    article = "einig" .. STRONG.pl[case]
  elseif article and article ~= "etwas" and INDEFINITE[gender] then
    article, endings = INDEFINITE[gender][case], MIXED
  end
  local words = { article }
  for _, stem in ipairs(name.stems) do
    words[#words + 1] = stem:match("^(.*) $") or stem .. endings[gender][case]
  end
  words[#words + 1] = declined_noun(named, name, case) .. name.rest
  return labels.closed(name.color .. table.concat(words, " "))
end

---@param named Named
---@param stance Stance
---@param again boolean
---@param case integer
---@return string?
local function stand_in(named, stance, again, case)
  if stance == "reader" then return YOU[case] end
  if again and case ~= NOM then return case == GEN and PRONOUNS[read(named).gender][GEN] or "sich" end
  if stance == "unseen" then return (named.is_player or named.creature) and SOMEONE[case] or "etwas" end
  return nil
end

---@type table<string, WordForm>
local forms = {}

for case, form in ipairs(CASES) do
  forms[form] = function(named, stance, again)
    return stand_in(named, stance, again, case) or declined(named, case, true)
  end
  forms[form .. "_ein"] = function(named, stance, again)
    return stand_in(named, stance, again, case) or declined(named, case, false)
  end
end

for case, form in ipairs({ "er", "ihn", "ihm", "sein" }) do
  forms[form] = function(named, stance)
    return (stance == "reader" and YOU or PRONOUNS[stance == "unseen" and "m" or read(named).gender])[case]
  end
end

function forms.sich(_, stance)
  return stance == "reader" and "dich" or "sich"
end

function forms.bare(named, stance)
  return stance == "unseen" and "Ding" or read(named).noun or labels.closed(named.name)
end

-- For a sentence that is still in English, or that a game has written with the English forms.
forms.the, forms.a, forms.whose, forms.themselves = forms.nom, forms.nom_ein, forms.gen, forms.sich
forms.they, forms.them, forms.their = forms.er, forms.ihn, forms.sein
forms.name = function(named, stance, again) return stand_in(named, stance, again, NOM) or named.name end

-- A verb is written [bist|ist|sind].
language.forms("de", forms, function(named, stance)
  return stance == "reader" and 1 or not stance and read(named).gender == "pl" and 3 or 2
end)

return forms
