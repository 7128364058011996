-- Sentences with placeholders, such as "You put $thing in $box.", in the game's language.
local template = require("lib.util.template")

local language = {}

---Its code, such as "de", and whether any sentence is translated or reworded. Where none is, a hot path may join
---its English by itself.
language.code, language.active = mud.language()

---Whether it is English, even if reworded.
language.english = language.code:match("^%l+") == "en"

---Returns a sentence with its placeholders filled. The values go in the order in which their names first appear.
---@param sentence string
---@param ... any
---@return string
function language.text(sentence, ...)
  return template.fill(template.compile(sentence), { ... })
end

---Does the same with the form that suits a number, which is the value of $n.
---@param one string
---@param many string
---@param n number
---@param ... any
---@return string
function language.plural(one, many, n, ...)
  local translation = language.active and mud.translate(one, nil, tonumber(n))
  return template.fill(template.compile(n == 1 and one or many, "n", false, translation or false), { n, ... })
end

---Marks a sentence for the catalogue, and returns it as it is, to be given to text or act later.
---@param sentence string
---@return string
function language.later(sentence)
  return sentence
end

---Returns the translation of a word that needs a context to be understood, or else the word.
---@param context string such as "weekday"
---@param word string
---@return string
function language.word(context, word)
  return mud.translate(word, context) or word
end

---Has mudd messages list some words that are given to language.word only in variables. Call it at the top of a file.
---@param context string
---@param words string with spaces between them
function language.mark(context, words)
  for word in words:gmatch("%S+") do
    mud.translate(word, context)
  end
end

---Adds the word forms of a language, if it is the game's.
---@param code string
---@param forms table<string, WordForm>
---@param choose (fun(named: Named, stance: Stance): integer)? which of [a|b|c] agrees with someone
function language.forms(code, forms, choose)
  if type(code) ~= "string" or type(forms) ~= "table" then
    error('language.forms takes a code and a table of functions: language.forms("fr", { le = ... })', 2)
  end
  if code ~= language.code and code ~= language.code:match("^%l+") then return end
  for name, form in pairs(forms) do
    if not tostring(name):find("^%l[%l_]*$") or type(form) ~= "function" then
      error("a form is a function, with a name of a to z and _, which " .. tostring(name) .. " is not", 2)
    end
    template.forms[name] = form
  end
  template.choose = choose or template.choose
  mud.forms(forms)
end

return language
