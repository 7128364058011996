-- Pets that are bought, tamed, charmed or summoned, and that follow their owner and fight beside them.
local bond = require("lib.rpg.pets.bond")
require("lib.rpg.pets.commands")
require("lib.rpg.pets.conduct")

return {
  of = bond.of,
  owner = bond.owner,
  adopt = bond.adopt,
  charm = bond.charm,
  summon = bond.summon,
  dismiss = bond.dismiss,
}
