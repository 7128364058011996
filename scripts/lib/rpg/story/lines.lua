-- Sentences in a game's data, whose placeholders name roles: "$guard bow[s] to $player."
local act = require("lib.util.act")
local language = require("lib.util.language")
local template = require("lib.util.template")
local text = require("lib.util.text")

local lines = {}

---Returns the roles that a sentence names, in the order in which they first appear.
---@param sentence string
---@param acted boolean? whether it is for act, where brackets may name one too
---@return string[]
function lines.roles(sentence, acted)
  local source = sentence:gsub("%$%$", ""):gsub("%[%[", "")
  local roles, found = {}, {}
  for mark, word, after in source:gmatch("([$%[])(%l[%l_]*)()") do
    local role = mark == "$" and (source:match("^%(([%l_]+)%)", after) or word)
      or acted and source:sub(after, after) == ":" and word
    if role and not found[role] then roles[#roles + 1], found[role] = role, true end
  end
  return roles
end

---Raises unless a sentence is well formed, and names only known roles. What is not text passes.
---@param what string
---@param sentence any
---@param known table<string, any>
---@param acted boolean?
function lines.check(what, sentence, known, acted)
  if type(sentence) ~= "string" then return end
  template.compile(sentence, nil, acted)
  local roles = lines.roles(sentence, acted)
  for _, role in ipairs(roles) do
    if not known[role] then
      local names = table.concat(text.sorted_keys(known), ", $")
      error(("%s names $%s, but %s"):format(what, role, names == "" and "there is no cast" or "has only $" .. names), 0)
    end
  end
  if acted and not roles[1] and sentence:gsub("%[%[", ""):find("%b[]") then
    error(what .. " has brackets, but nobody for them to agree with; write [[ for a bracket", 0)
  end
end

---@param sentence string
---@param cast table<string, Entity>
---@param acted boolean?
---@return Entity ...
local function values(sentence, cast, acted)
  local list = lines.roles(sentence, acted)
  for i, role in ipairs(list) do
    list[i] = cast[role]
  end
  return unpack(list)
end

---Returns a sentence with names in it, for someone to say.
---@param sentence string
---@param cast table<string, Entity>
---@return string
function lines.words(sentence, cast)
  return language.text(sentence, values(sentence, cast))
end

---Shows an action to a room, or to one reader alone.
---@param room Entity
---@param sentence string
---@param cast table<string, Entity>
---@param reader Entity?
function lines.act(room, sentence, cast, reader)
  if reader then return reader:send(act.text(reader, sentence, values(sentence, cast, true))) end
  if not values(sentence, cast, true) then return act.others(room, sentence) end
  act(sentence, values(sentence, cast, true))
end

return lines
