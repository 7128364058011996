-- Sentences with placeholders, such as "You put $thing in $box.", in the game's language.
local template = require("lib.util.template")

local language = {}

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
  return template.fill(template.compile(n == 1 and one or many, "n"), { n, ... })
end

---Marks a sentence for the catalogue, and returns it as it is, to be given to text or act later.
---@param sentence string
---@return string
function language.later(sentence)
  return sentence
end

return language
