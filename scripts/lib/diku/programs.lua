-- Runs the mob, object and room programs of Merc, ROM and SMAUG.
local catalog = require(".triggers.catalog")
local check = require(".programs.check")
local compile = require(".programs.compile")
local manners = require(".programs.manners")
local names = require(".programs.names")

require(".triggers.events")
require(".programs.events")
require(".programs.customs")

-- Merc's programs are SMAUG's, with less in them.
for _, dialect in ipairs({ "smaug", "rom" }) do
  for _, kind in ipairs({ "mob", "obj", "room" }) do
    mud.thing("lib/" .. dialect .. "/" .. kind, { trigger_language = dialect, trigger_owner = kind, on_check = check })
  end
  catalog.languages[dialect] = {
    compile = function(script) return compile(script, dialect) end,
    manner = function(name, kind) return manners.of(dialect, kind, name) end,
    suits = manners.suits,
    variables = names.variables,
  }
end
