-- Potions, pills, scrolls, wands and staves: skills in an item, which anyone can use. It turns on skills too.
local carry = require("lib.util.carry")
local find = require("lib.util.find")
local item = require("lib.rpg.magic_items.item")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local parse = require("lib.util.parse")
local spare = require("lib.util.spare")
local units = require("lib.util.units")
require("lib.rpg.skills")

local T = language.text

local MOST_WEIGHED = 100
local NONE = {}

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
      prefer = function(thing, who) return thing.location == who and item.is_charged(thing) end,
    },
    -- This only shows where the line divides. Each skill finds its own kind of target.
    target = { where = "here", after = "thing", otherwise = function(_, typed, _, thing)
      return thing and item.takes_text(thing) and typed or nil
    end },
  })
  local function other_kind(division) return not (division.found.thing and division.found.thing.suited) end
  return function(player, line)
    local found, division = read(player, line, other_kind)
    if found == false then return false end
    if found then item.activate(player, found.thing, division.typed.target) end
  end
end

local function is_potion(thing) return thing.potion end
local function is_scroll(thing) return thing.scroll end
local function is_wand(thing) return thing.wand or thing.staff end

local quaff, recite = verb_for("quaff", is_potion), verb_for("recite", is_scroll)
local zap, use = verb_for("zap", is_wand), verb_for("use", item.kind_of)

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

---Returns the one of some things that is held. Failing that, if all that have charges are of one kind, it is the one
---that has fewest.
---@param things Entity[]
---@return Entity?
local function obvious(things)
  local found, mixed = nil, false
  for _, thing in ipairs(things) do
    if carry.worn(thing) then return thing end
    if item.is_charged(thing) then
      mixed = mixed or found and found.definition ~= thing.definition
      if not found or item.charges(thing) < item.charges(found) then found = thing end
    end
  end
  return not mixed and (found or things[1]) or nil
end

---Uses a wand or a staff that the player has not named, on a target.
---@param player Entity
---@param field "wand"|"staff"
---@param words string?
local function at_hand(player, field, words)
  local things = player:things_with(field, MOST_WEIGHED) or NONE
  local chosen = obvious(things)
  if chosen then return item.activate(player, units.singly(player, { chosen }, 1)[1], words) end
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

pages.add("Things", "quaff", T([[
quaff <potion> (or drink): take its magic yourself.
recite <scroll> [target]: read its magic out, which uses it up.
zap <wand> [target] (or use): spend one of its charges. "zap <target>" does for the wand that you hold.
brandish [staff]: spend a charge on all your foes here, or on all your side.
Anyone can use these, and they never fail. In a fight, each takes a round.]]),
  { "recite", "zap", "brandish", "potions", "scrolls", "wands" })
