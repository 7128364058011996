-- The church, and its silent bell.
local signal = require("lib.util.signal")

mud.thing("church/area", {
  reset_every = 120,
  resets = { { door = "down", room = "church/nave", state = "locked" } },
})

mud.room("church/yard", {
  name = "Churchyard",
  desc = "The headstones lean together like people sharing a remark. The church porch is to the east.",
  exits = { east = "church/nave", west = "village/lane" },
  area = "church/area",
  scenery = { ["headstones stones graves"] = "The nearest says: HE WAS RIGHT ABOUT THE MUSHROOMS, MOSTLY." },
})

mud.thing("church/sexton", {
  name = "the sexton",
  long = "The sexton leans on his spade, waiting for custom.",
  desc = "He looks you up and down, though mainly lengthways.",
  creature = true,
  talk = "Six foot by two, I'd say. Sorry. Habit.",
  topics = {
    ["bell clapper"] = "Nothing wrong with the bell. It's the clapper that's gone. Rats had it, down to the crypt. "
      .. "I'd go myself, but I see enough of those people at work.",
    ["rats king"] = "They've got a king now. It was that or a committee.",
    ["key crypt"] = function(self, player)
      for _, thing in ipairs(player:things()) do
        if thing:is_a("church/key") then return "The one you're holding. It fits the trapdoor in the nave." end
      end
      if self.lent_at and mud.now() - self.lent_at < 10 then return "I've only just lent one. Give me a moment." end
      self.lent_at = mud.now()
      mud.spawn("church/key", player)
      return "Here's a spare. Everybody gets in eventually."
    end,
  },
})

mud.spawn("church/sexton", "church/yard")

mud.thing("church/key", { name = "an iron key", desc = "Its label says CRYPT (NO HURRY).", personal = true })

mud.room("church/nave", {
  name = "Nave",
  desc = "The pews were designed by someone who had heard of sitting but did not hold with it. A ladder goes "
    .. "up to the belfry, the vestry is north, and there is a trapdoor in the floor.",
  exits = { north = "church/vestry", west = "church/yard", up = "church/belfry", down = "crypt/stair" },
  -- The door is on this side only, so that nobody can be locked in.
  doors = { down = { name = "a trapdoor", desc = "Small teeth have been at it.", key = "church/key", locked = true } },
  area = "church/area",
  peaceful = true,
  scenery = { ["pews"] = "The back one is worn nearly through. The front one is as new." },
})

mud.room("church/vestry", {
  name = "Vestry",
  desc = "The vicar is away until the bell calls him back, and is said to be bearing it well. He has left "
    .. "a sermon on the desk.",
  exits = { south = "church/nave" },
  area = "church/area",
  scenery = { ["sermon desk"] = 'Page 31 of "On Brevity". In the margin: "Weak point. Shout."' },
})

local belfry = mud.room("church/belfry", {
  name = "Belfry",
  desc = "Great Agnes hangs here: half a ton of bronze with nothing to say. A rope dangles from her wheel.",
  exits = { down = "church/nave" },
  area = "church/area",
  scenery = {
    ["bell agnes great"] = "Round her lip is cast: I CALL THE LIVING, I MOURN THE DEAD, I SHUT THE PUB.",
    ["rope wheel"] = 'It is the kind of rope that one pulls. (Type "pull rope".)',
  },
})

-- The bell is mended for each player in turn, so the quest is there for everyone.
local function ring(self, player)
  if not player.mended_bell then
    return player:send("Half a ton of bronze swings over your head and says, very quietly, whuff.")
  end
  self:echo("BONG. Pigeons leave by every opening, and so does your hearing.")
  player.rang_bell = true
  signal.emit("did", player, "ring", self)
end

belfry:on("pull rope", ring)
belfry:on("ring bell", ring)

signal.on("did", function(player, action, thing, to)
  if action == "give" and thing:is_a("crypt/clapper") and to:is_a("church/sexton") then player.mended_bell = true end
end)
