-- The fields that the studio's forms offer. They are also all that a writer may set.
local hint = require("lib.util.hint")
local shape = require("lib.util.shape")

local forms = {}

---@class FormField
---@field name string
---@field label string
---@field type string one of TYPES, or the name of a form
---@field many "list"|"map"? it holds several of that type: in order, or by name
---@field help string?
---@field choices string[]? words to suggest
---@field least number?
---@field more boolean? whether it is folded away until it is wanted

local TYPES = {
  line = true, text = true, number = true, flag = true, dice = true, ["room id"] = true, ["thing id"] = true,
}
local FIELD = {
  name = "string!", label = "string!", type = "string!",
  many = '"list"|"map"', help = "string", choices = "table", least = "number", more = "boolean",
}

local ALIASES = { name = "aliases", label = "Other names", type = "line", many = "list", more = true,
  help = "Players may already type any word of its name." }
local LONG = { name = "long", label = "Line in the room", type = "line",
  help = 'Shown in place of a mention after "You see".' }
local DESC = { name = "desc", label = "Description", type = "text" }
local KEY = { name = "key", label = "Key", type = "thing id" }

---The fields of each form, in order.
---@type table<string, FormField[]>
forms.all = {
  room = {
    { name = "name", label = "Name", type = "line" },
    DESC,
    { name = "exits", label = "Exits", type = "room id", many = "map" },
    { name = "doors", label = "Doors", type = "door", many = "map" },
    { name = "scenery", label = "Details to look at", type = "text", many = "map", more = true,
      help = "Each has the words that players may type, and what they then see." },
    { name = "exit_descs", label = "Views", type = "text", many = "map", more = true,
      help = 'Each has a direction, and what "look north" or the like shows.' },
    { name = "dark", label = "Dark without a light", type = "flag", more = true },
    { name = "peaceful", label = "No fighting", type = "flag", more = true },
    { name = "no_wanderers", label = "Wandering creatures keep out", type = "flag", more = true },
    { name = "terrain", label = "Terrain", type = "line", more = true, help = "A word for players' mappers." },
    { name = "area", label = "Resets with", type = "thing id", more = true },
  },
  door = {
    { name = "name", label = "Name", type = "line", help = "Such as: an oak door" },
    { name = "closed", label = "Starts closed", type = "flag" },
    { name = "locked", label = "Starts locked", type = "flag", help = "It is then closed too, and needs a key." },
    KEY,
    { name = "hidden", label = "Hidden while closed", type = "flag" },
    { name = "desc", label = "Description", type = "text", more = true },
    ALIASES,
  },
  thing = {
    { name = "name", label = "Name", type = "line", help = "Such as: a brass key" },
    DESC,
    LONG,
    { name = "value", label = "Worth in gold", type = "number", least = 0 },
    { name = "fixed", label = "Cannot be taken", type = "flag" },
    ALIASES,
    { name = "text", label = "Text to read", type = "text", more = true },
    { name = "hidden", label = "Not listed, but found by name", type = "flag", more = true },
    { name = "category", label = "Category", type = "line", more = true, help = "A word by which shops know it." },
    { name = "weapon", label = "Damage as a weapon", type = "dice", more = true },
    { name = "attack", label = "Its verb", type = "line", more = true, choices = { "slash", "stab", "thump" } },
    { name = "wear", label = "Worn on", type = "line", more = true, choices = { "head", "body", "hands", "feet" } },
    { name = "armor", label = "Armour", type = "number", more = true },
    { name = "light", label = "Gives light", type = "flag", more = true },
    { name = "fuel", label = "Seconds that it burns", type = "number", least = 0, more = true },
    { name = "food", label = "Can be eaten", type = "flag", more = true },
    { name = "drink", label = "Liquid in it", type = "line", more = true },
    { name = "sips", label = "Sips", type = "number", least = 0, more = true,
      help = "With none, it never runs dry." },
    { name = "heals", label = "Hit points that it gives", type = "number", more = true },
    { name = "taste", label = "How it tastes", type = "line", more = true },
    { name = "container", label = "Holds things", type = "flag", more = true },
    { name = "closed", label = "Has a lid, which starts closed", type = "flag", more = true },
    { name = "locked", label = "Starts locked", type = "flag", more = true },
    { name = "key", label = "Key", type = "thing id", more = true },
    { name = "carries", label = "Made with these inside", type = "thing id", many = "list", more = true },
  },
  creature = {
    { name = "creature", label = "Is a creature", type = "flag" },
    { name = "name", label = "Name", type = "line", help = "Such as: the miller" },
    DESC,
    LONG,
    { name = "greeting", label = "Says to whoever comes in", type = "line", help = "$n is the player's name." },
    { name = "talk", label = 'Answers "talk" with', type = "line" },
    { name = "shop", label = "Keeps a shop", type = "shop" },
    ALIASES,
    { name = "topics", label = "Topics", type = "text", many = "map", more = true,
      help = "Each has the words that players may ask about, and the answer." },
    { name = "chatter", label = "Does now and then", type = "line", many = "list", more = true },
    { name = "wanders", label = "Wanders its area", type = "flag", more = true },
    { name = "max_hp", label = "Hit points", type = "number", least = 1, more = true,
      help = "With none, it cannot be fought." },
    { name = "level", label = "Level", type = "number", least = 1, more = true },
    { name = "damage", label = "Damage", type = "dice", more = true },
    { name = "attack", label = "Its verb", type = "line", more = true, choices = { "bite", "claw", "hit" } },
    { name = "armor", label = "Armour", type = "number", more = true },
    { name = "gold", label = "Gold", type = "number", least = 0, more = true },
    { name = "xp", label = "Experience for its killer", type = "number", least = 0, more = true },
    { name = "aggressive", label = "Attacks players", type = "flag", more = true },
    { name = "flees", label = "Flees when hurt", type = "flag", more = true },
    { name = "peaceful", label = "Cannot be attacked", type = "flag", more = true },
    { name = "equipment", label = "Wears and wields", type = "thing id", many = "list", more = true },
    { name = "carries", label = "Carries", type = "thing id", many = "list", more = true },
  },
  shop = {
    { name = "sells", label = "Sells", type = "thing id", many = "list", help = "These never run out." },
    { name = "buys", label = "Buys anything of worth", type = "flag" },
    { name = "markup", label = "Sells at its worth times", type = "number", least = 0, help = "By default 1." },
    { name = "offer", label = "Buys at its worth times", type = "number", least = 0, help = "By default 0.5." },
  },
  area = {
    { name = "name", label = "Name", type = "line" },
    { name = "reset_every", label = "Seconds between resets", type = "number", least = 1,
      help = "By default 600. A reset puts back what is missing, while a player is in the area." },
    { name = "resets", label = "Resets", type = "reset", many = "list" },
  },
  reset = {
    { name = "spawn", label = "What", type = "thing id" },
    { name = "room", label = "Where", type = "room id" },
    { name = "count", label = "How many", type = "number", least = 1, help = "By default 1." },
    { name = "limit", label = "Most in the whole game", type = "number", least = 0 },
    { name = "carries", label = "Also carries", type = "thing id", many = "list", more = true },
    { name = "equipment", label = "Also wears and wields", type = "thing id", many = "list", more = true },
    { name = "door", label = "Or else the door to the", type = "line", more = true },
    { name = "state", label = "Which becomes", type = "line", more = true, choices = { "open", "closed", "locked" } },
  },
}

---Returns the first field of a name that some forms have.
---@param names string[] of the forms
---@param name any
---@return FormField?
function forms.field(names, name)
  for _, form in ipairs(names) do
    for _, field in ipairs(forms.all[form]) do
      if field.name == name then return field end
    end
  end
  return nil
end

---Returns a field that the forms offer for a room, or else for a thing.
---@param is_room boolean
---@param name string
---@return FormField?
function forms.offered(is_room, name)
  return forms.field(is_room and { "room" } or { "thing", "creature", "area" }, name)
end

---Adds a field to a form, in place of any that has its name. Call it at the top of a file.
---@param form string
---@param field FormField
function forms.add(form, field)
  local fields = forms.all[form]
  if not fields then error(hint.unknown("form", form, forms.all, "use room, door, thing, creature or shop"), 2) end
  shape("a form's field", field, FIELD)
  if not TYPES[field.type] then
    error(hint.unknown("type", field.type, TYPES, "use line, text, number, flag, dice, room id or thing id"), 2)
  end
  local place = #fields + 1
  for i, other in ipairs(fields) do
    if other.name == field.name then place = i end
  end
  fields[place] = field
end

return forms
