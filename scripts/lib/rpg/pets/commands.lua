-- The commands pets, order, dismiss and name.
local act = require("lib.util.act")
local bond = require("lib.rpg.pets.bond")
local fight = require("lib.util.fight")
local foes = require("lib.util.foes")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

mud.game({ pet_orders = { "sit", "rest", "sleep", "stand", "wake" } })

rules.action("order")

---@param many boolean
---@return Slot
local function own_pets(many)
  return {
    where = function(player) return { bond.of(player) } end, many = many, costly = not many,
    missing = function() return T('You have no such pet. Type "pets" for a list.') end,
  }
end

mud.command("pets", function(player)
  local lines = {}
  for i, pet in ipairs(bond.of(player)) do
    if not fight.foe(pet) then signal.emit("roused", pet) end
    local room = pet.location
    local place = room == player.location and T("here")
      or room and not sight.blind_to(player, room) and room.name or T("somewhere")
    lines[i] = T("$a(pet): $hp/$most hp, $place", pet, vitals.hp(pet), vitals.max_hp(pet), place)
  end
  player:send(lines[1] and table.concat(lines, "\n") or T("You have no pets."))
end)

local to_kill = parse.grammar({
  verb = "order pets kill", "<foe>", usage = vocabulary.usage("order pets kill <foe>"),
  foe = { where = "here", suits = function(one, player) return one.creature and one.pet_owner ~= player end },
})

---A pet attacks only what its owner could.
---@param player Player
---@param pet Entity
---@param name string
local function kill(player, pet, name)
  local found = to_kill(player, name)
  if not found then return end
  local foe = found.foe
  local allowed, reason = fight.allows(player, foe)
  if not allowed then return player:send(reason) end
  if fight.foe(pet) == foe then return player:send(T("$pet is doing its best.", pet)) end
  if not fight.start(pet, foe) then return player:send(T("$pet hangs back.", pet)) end
  foes.credit(foe, player)
end

local function stay(player, pet)
  pet.pet_stays = true
  player:send(T("$pet will stay here, and keep out of your fights.", pet))
end

local function follow(player, pet)
  pet.pet_stays = nil
  player:send(T("$pet will follow you.", pet))
end

local ORDERS = { kill = kill, attack = kill, stay = stay, follow = follow, heel = follow }
vocabulary.mark("stay follow heel")

---Runs one of the commands that the game lets pets be given, and reports whether it is one.
---@param player Player
---@param pet Entity
---@param word string
---@param rest string
---@return boolean
local function perform(player, pet, word, rest)
  for _, allowed in ipairs(mud.game().pet_orders) do
    if word == allowed then
      -- The rest may be words for the pet to say.
      if rest ~= "" and (speech.silenced(player) or speech.winded(player, rest)) then return true end
      player:send(T("You give $pet an order.", pet))
      return pet:perform(text.trim(word .. " " .. rest))
    end
  end
  return false
end

local PETS, EVERY_PET = own_pets(true), vocabulary.set("pets pet followers")
function PETS.otherwise(player, typed)
  return EVERY_PET[mud.lower(typed)] and bond.of(player) or nil
end

local to_order = parse.grammar({ verb = "order", "<pets>", pets = PETS })

---Divides "brown dog to kill rat" at the first word that is an order.
---@param line string
---@return string? name
---@return string? word
---@return string? rest
local function divide(line)
  local known = text.sorted_keys(ORDERS)
  for _, word in ipairs(mud.game().pet_orders) do
    known[#known + 1] = word
  end
  for at in line:sub(1, 200):gmatch(" ()[^ ]") do
    local word, rest = vocabulary.command(line:sub(at), known)
    if word then return (text.trim(line:sub(1, at - 1)):gsub(" to$", "")), word, rest end
  end
  return nil
end

mud.command("order <rest>", function(player, args)
  local name, word, rest = divide(args.rest)
  if not name then return player:send(T('Try: order <pet> kill <creature>, or stay, or follow. Type "help pets".')) end
  local found = to_order(player, name)
  if not found then return end
  if not found.pets[1] then return player:send(T("You have no pets.")) end
  for _, pet in ipairs(found.pets) do
    local action = { actor = player, target = pet, order = word }
    if not mud.get(pet) or pet.location ~= player.location then
      player:send(T("$pet is not here.", pet))
    elseif rules.permits("order", action) then
      if ORDERS[word] then
        ORDERS[word](player, pet, rest)
      elseif not perform(player, pet, word, rest) then
        player:send(T("$pet does not understand.", pet))
      end
      rules.done("order", action)
    end
  end
end)

local to_dismiss = parse.grammar({ verb = "dismiss", "<pet>", pet = own_pets(false) })

mud.command("dismiss <pet>", function(player, args)
  local found = to_dismiss(player, args.pet)
  if found then bond.dismiss(found.pet) end
end)

local to_name = parse.grammar({ verb = "name", "<pet> <name>", pet = own_pets(false) })

-- The name is one that a new player could have, and it never stands alone, so a pet cannot pass for a player.
mud.command("name <rest>", function(player, args)
  local found = not speech.silenced(player) and to_name(player, args.rest)
  if not found then return end
  local pet, name, taken = found.pet, mud.account(found.name)
  if pet.pet_charm then return player:send(T("$pet is not yours to name.", pet)) end
  if not name or taken then return player:send(T("Choose one word, of letters, that is no player's name.")) end
  local refusal = signal.ask("bad_name", name)
  if refusal then return player:send(refusal) end
  act("$actor name[s] $pet $name.", player, pet, name)
  pet.pet_plain_name = pet.pet_plain_name or pet.name
  pet.name, pet.long = T("$pet called $name", pet.pet_plain_name, name), nil
end)

pages.add("Adventure", "pets", T([[
pets: list yours. They go where you go, and fight beside you.
order <pet> kill <creature>, order <pet> stay, order <pet> follow: tell one what to do, or "order all ...".
name <pet> <name>: give one a name.
dismiss <pet>: part with one for good.]]), { "pet", "order", "dismiss", "name" })
