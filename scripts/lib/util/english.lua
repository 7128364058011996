-- How English names someone in a sentence: the forms that a placeholder can ask for.
-- A language that has no forms of its own uses these too, with names as they are and its own pronouns.
local english = {}

local IS_ENGLISH = mud.language():match("^%l+") == "en"
-- These are required when first needed, as they have sentences of their own.
local labels, text

local SOMEONE = mud.translate("someone", "pronoun") or "someone"
local SOMETHING = mud.translate("something", "pronoun") or "something"
-- TRANSLATORS: what cannot be seen, with no article.
local THING = mud.translate("thing", "pronoun") or "thing"

---@alias Stance "reader"|"unseen"|nil what someone is to the reader of a sentence
---@alias WordForm fun(named: Named, stance: Stance, again: boolean): string, boolean? true keeps it from a capital

local PRONOUNS = {
  he = { they = "he", them = "him", their = "his", themselves = "himself" },
  she = { they = "she", them = "her", their = "her", themselves = "herself" },
  it = { they = "it", them = "it", their = "its", themselves = "itself" },
  they = { they = "they", them = "them", their = "their", themselves = "themselves" },
  you = { they = "you", them = "you", their = "your", themselves = "yourself" },
}
for _, set in pairs(PRONOUNS) do
  for form, word in pairs(set) do
    set[form] = mud.translate(word, "pronoun, as " .. form) or word
  end
end

---@param named Named
---@param stance Stance
---@return table<string, string>
local function pronouns(named, stance)
  if stance == "reader" then return PRONOUNS.you end
  local alive = named.is_player or stance == "unseen" and named.creature
  return stance ~= "unseen" and PRONOUNS[named.pronouns] or alive and PRONOUNS.they or PRONOUNS.it
end

---Returns what stands for a name, if anything does.
---@param named Named
---@param stance Stance
---@param again boolean whether it is the subject of the sentence, under a second placeholder
---@return string?
local function stand_in(named, stance, again)
  if again then return pronouns(named, stance).themselves end
  if stance == "reader" then return PRONOUNS.you.they end
  if stance == "unseen" then return (named.is_player or named.creature) and SOMEONE or SOMETHING end
  return nil
end

---@type table<string, WordForm>
english.forms = {}

function english.forms.the(named, stance, again)
  if not IS_ENGLISH then return english.forms.a(named, stance, again) end
  text = text or require("lib.util.text")
  return stand_in(named, stance, again) or text.the(named)
end

function english.forms.a(named, stance, again)
  labels = labels or require("lib.util.labels")
  return stand_in(named, stance, again) or labels.closed(named.name)
end

function english.forms.name(named, stance, again)
  local words = stand_in(named, stance, again)
  return words or named.name, not (words or named.creature)
end

function english.forms.bare(named, stance)
  if stance == "unseen" then return THING end
  return (english.forms.the(named):gsub("^([\27%[%d;:m]*)the ", "%1"))
end

function english.forms.whose(named, stance, again)
  if again or stance == "reader" then return pronouns(named, stance).their end
  return english.forms.the(named, stance) .. (IS_ENGLISH and "'s" or "")
end

for form in pairs(PRONOUNS.they) do
  english.forms[form] = function(named, stance) return pronouns(named, stance)[form] end
end

return english
