-- Other ways to say a command: "grab", "put on", "pick it up".
local text = require("lib.util.text")

local phrases = {}

local LONGEST = 500

---The command that each word stands for.
---@type table<string, string>
phrases.synonyms = {
  grab = "get", hand = "give", stow = "put", insert = "put", inspect = "look", shut = "close", purchase = "buy",
  don = "wear", equip = "wear", hold = "wear", doff = "remove", unequip = "remove", unwield = "remove",
  sip = "drink", quaff = "drink", hit = "kill", fight = "kill", walk = "go", greet = "talk",
}

local PARTICLES = {
  pick = { up = "get" }, get = { off = "remove" }, set = { down = "drop" },
  put = { on = "wear", down = "drop", out = "douse" }, blow = { out = "douse" },
  turn = { on = "light", off = "douse" }, pour = { out = "empty" }, empty = { out = "empty" },
  open = { up = "open" }, lock = { up = "lock" }, fill = { up = "fill" }, eat = { up = "eat" },
}

---Returns the plain command for a verb with a particle before or after its noun.
---@param verb string
---@param rest string
---@return string? line
function phrases.with_particle(verb, rest)
  local particles = #rest <= LONGEST and PARTICLES[verb]
  if not particles then return nil end
  local first, after = text.first_word(rest)
  if particles[first] and after ~= "" then return particles[first] .. " " .. after end
  local before, last = rest:match("^(.+) (%a+)$")
  return before and particles[last:lower()] and particles[last:lower()] .. " " .. before
end

return phrases
