-- Potions, pills, scrolls, wands and staves: skills in an item, which anyone can use. It turns on skills too.
local act = require("lib.util.act")
local aim = require("lib.rpg.skills.aim")
local book = require("lib.rpg.skills.book")
local carry = require("lib.util.carry")
local data = require("lib.rpg.effects.data")
local fight = require("lib.util.fight")
local find = require("lib.util.find")
local language = require("lib.util.language")
local outcome = require("lib.rpg.skills.outcome")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local rules = require("lib.util.rules")
local sides = require("lib.rpg.skills.sides")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local spill = require("lib.util.spill")
local using = require("lib.rpg.skills.using")
local vitals = require("lib.util.vitals")
require("lib.rpg.skills")

local T, N, later = language.text, language.plural, language.later

local MOST_WEIGHED = 100
local NONE = {}

-- Each kind is also the field that names its skills. One that lasts is kept when it is empty.
local KINDS = {
  potion = { swallowed = true, sentence = later("$actor quaff[s] $a(thing).") },
  pill = { swallowed = true },
  scroll = { sentence = later("$actor recite[s] $a(thing).") },
  wand = { lasts = true, sentence = later("$actor wave[s] $a(thing).") },
  staff = { lasts = true, sentence = later("$actor brandish[es] $a(thing).") },
}

---@param thing Entity
---@return string?
local function kind_of(thing)
  return thing.potion and "potion" or thing.scroll and "scroll" or thing.wand and "wand" or thing.staff and "staff"
    or thing.pill and "pill" or nil
end

---@param thing Entity
---@return number
local function charges(thing)
  return tonumber(thing.charges) or 1
end

---@param thing Entity
---@return boolean
local function is_charged(thing)
  return charges(thing) >= 1
end

---Returns the skills in an item. Builders are told of any that it cannot hold.
---@param thing Entity
---@param kind string
---@return Skill[]
local function skills_in(thing, kind)
  local found = {}
  for _, name in ipairs(data.list(thing[kind])) do
    local skill = book.defined[name]
    if skill and not skill.passive then
      found[#found + 1] = skill
    else
      data.warn(thing, skill and name .. " is passive" or data.unknown("skill", name, book.defined))
    end
  end
  return found
end

---Returns the use of one of an item's skills, or nil and why not. With no reason, the player has been told.
---@param who Entity
---@param thing Entity
---@param kind string
---@param skill Skill
---@param words string?
---@return Use?
---@return string? reason
local function prepare(who, thing, kind, skill, words)
  local power = tonumber(thing.power) or vitals.level(thing)
  local use = { actor = who, thing = thing, power = power, spoken = kind == "scroll" }
  local reason = using.untimely(who, skill)
  if reason then return nil, reason end
  if KINDS[kind].swallowed then
    if skill.target == "thing" then return nil, T("That works only on things.") end
    use.targets = { who }
  elseif kind == "staff" and skill.target ~= "self" and skill.target ~= "thing" and skill.target ~= "text" then
    use.targets = skill.hostile and sides.foes(who) or sides.group(who)
    if not use.targets[1] then return nil, T("There is no foe here.") end
  else
    use.target = aim.read(who, skill, words)
    if use.target == false then return nil end
  end
  return using.prepare(skill, use)
end

---Returns the uses that an item would make. If there are none, the player is told why.
---@param who Entity
---@param thing Entity
---@param kind string
---@param words string?
---@return Use[]
local function uses_of(who, thing, kind, words)
  local uses, refusal = {}, nil
  for _, skill in ipairs(skills_in(thing, kind)) do
    local use, reason = prepare(who, thing, kind, skill, words)
    if not (use or reason) then return NONE end
    uses[#uses + 1], refusal = use, refusal or reason
  end
  if not uses[1] then who:send(refusal or T("Nothing happens.")) end
  return uses
end

---@param uses Use[]
local function release(uses)
  local slain = {}
  for _, use in ipairs(uses) do
    outcome.apply(book.defined[use.skill], use, slain)
  end
end

---@param who Entity
---@param thing Entity
---@param words string? that name the target
local function activate(who, thing, words)
  local kind = kind_of(thing)
  if thing.location ~= who then return who:send(T("You aren't carrying $thing.", thing)) end
  if kind == "pill" then return who:send(T("Try eating it.")) end
  if not is_charged(thing) then return who:send(T("$thing is spent.", thing)) end
  if kind == "scroll" and not find.room(who) then return who:send(T("You can't see to read it.")) end
  local busy = fight.foe(who) and using.busy(who)
  if busy then return who:send(busy) end
  local drink = kind == "potion" and { actor = who, thing = thing }
  if drink and not rules.permits("drink", drink) then return end
  local uses = uses_of(who, thing, kind, words)
  if not uses[1] then return end
  thing.charges = charges(thing) - 1
  act(KINDS[kind].sentence, who, thing)
  release(uses)
  if not mud.get(who) then return end
  if fight.foe(who) then using.occupy(who) end
  if drink and mud.get(thing) then
    rules.done("drink", drink)
    if who.is_player then signal.emit("did", who, "drink", thing) end
  end
  if not mud.get(thing) or is_charged(thing) then return end
  if KINDS[kind].lasts then who:send(T("$thing is spent.", thing)) else spill(who, thing) end
end

---Returns a function of a player and a line that uses the item which it names. If that is of another kind, it says
---nothing and returns false.
---@param verb string
---@param suits fun(thing: Entity): any
---@return fun(player: Entity, line: string): false?
local function verb_for(verb, suits)
  local read = parse.grammar({
    verb = verb, "<thing>", "<thing> at <target>", "<thing> on <target>", "<thing> <target>", "<target> with <thing>",
    thing = {
      where = "near", costly = true, suits = suits,
      prefer = function(thing, who) return thing.location == who and is_charged(thing) end,
    },
    -- This only shows where the line divides. Each skill finds its own kind of target.
    target = { where = "here", after = "thing", otherwise = function(_, typed, _, thing)
      local kind = thing and kind_of(thing)
      return kind and (skills_in(thing, kind)[1] or NONE).target == "text" and typed or nil
    end },
  })
  local function other_kind(division) return not (division.found.thing and division.found.thing.suited) end
  return function(player, line)
    local found, division = read(player, line, other_kind)
    if found == false then return false end
    if found then activate(player, found.thing, division.typed.target) end
  end
end

local function is_potion(thing) return thing.potion end
local function is_scroll(thing) return thing.scroll end
local function is_wand(thing) return thing.wand or thing.staff end

local quaff, recite = verb_for("quaff", is_potion), verb_for("recite", is_scroll)
local zap, use = verb_for("zap", is_wand), verb_for("use", kind_of)

mud.command("quaff <potion>", function(player, args)
  if quaff(player, args.potion) == false then return player:perform("drink " .. args.potion) end
end)

-- As the player's own verb, this comes before the command for vessels.
mud.extend("mud/player"):on("drink <thing>", function(_, player, args)
  local room = find.room(player)
  if not (player:things_with("potion", 1) or room and room:things_with("potion", 1)) then return false end
  -- "drink water" is not for a potion of water breathing.
  for _, holder in ipairs({ player, room }) do
    for _, vessel in ipairs(holder:things_with("drink", MOST_WEIGHED) or NONE) do
      if not vessel.potion and find.fit(tostring(vessel.drink), args.thing) > 0 then return false end
    end
  end
  return quaff(player, args.thing)
end)

mud.command("recite <scroll>", function(player, args)
  if recite(player, args.scroll) == false then player:send(T("You have no such scroll.")) end
end)

---Uses the wand or staff that a player holds, or the only one that they carry, on a target.
---@param player Entity
---@param field "wand"|"staff"
---@param words string?
local function at_hand(player, field, words)
  local things = player:things_with(field, MOST_WEIGHED) or NONE
  local chosen = not things[2] and things[1]
  for _, thing in ipairs(things) do
    chosen = carry.worn(thing) and thing or chosen
  end
  if chosen then return activate(player, chosen, words) end
  if things[1] then return player:send(T("You have several. Say which.")) end
  player:send(field == "wand" and T("You have no wand.") or T("You have no staff."))
end

for verb, field in pairs({ zap = "wand", brandish = "staff" }) do
  mud.command(verb, function(player) at_hand(player, field) end)
  mud.command(verb .. " <rest>", function(player, args)
    if zap(player, args.rest) == false then at_hand(player, field, args.rest) end
  end)
end

local use_other = spare.commands.use

spare.command("use", function(player, rest)
  if rest ~= "" and use(player, rest) ~= false then return end
  if use_other then return use_other(player, rest) end
  return false
end)

rules.after("eat", function(action)
  local who, thing = action.actor, mud.get(action.thing)
  if thing and thing.pill then release(uses_of(who, thing, "pill")) end
end)

signal.on("details", function(thing, lines)
  local kind = kind_of(thing)
  if not kind or thing.creature then return end
  local names = {}
  for i, skill in ipairs(skills_in(thing, kind)) do
    names[i] = T(skill.name)
  end
  if names[1] and not thing.unidentified then
    lines[#lines + 1] = T("Its magic is: $skills.", table.concat(names, ", "))
  end
  if KINDS[kind].lasts or charges(thing) > 1 then
    lines[#lines + 1] = N("It has $n use left.", "It has $n uses left.", charges(thing))
  end
end)

pages.add("Things", "quaff", T([[
quaff <potion> (or drink): take its magic yourself.
recite <scroll> [target]: read its magic out, which uses it up.
zap <wand> [target] (or use): spend one of its charges. "zap <target>" does for the wand that you hold.
brandish [staff]: spend a charge on all your foes here, or on all your side.
Anyone can use these, and they never fail. In a fight, each takes a round.]]),
  { "recite", "zap", "brandish", "potions", "scrolls", "wands" })
