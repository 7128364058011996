-- Makes sure of recall: whatever refuses it, a player who waits is taken home.
local act = require("lib.util.act")
local fight = require("lib.util.fight")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local recall = require("lib.rpg.recall")
local rules = require("lib.util.rules")
local text = require("lib.util.text")

local T, later = language.text, language.later

mud.game({ recall_patience = 60 })

local player_kind = mud.extend("mud/player")

---@param player Player
local function give_up(player)
  if not player.diku_recalling then return end
  player.diku_recalling = nil
  player:cancel("diku_recall")
end

function player_kind:diku_recall()
  local from, to = self.location, recall.place(self)
  self.diku_recalling = nil
  if not (self.session and from and to) then return end
  if self.combat_foe then fight.stop(self) end
  self:send(T("At last you are heard. The world fades, and forms again around you."))
  act.others(from, later("$actor vanishes."), self)
  act.others(to, later("$a(actor) appears."), self)
  self:move(to)
  rules.done("recall", { actor = self, from = from, to = to })
end

-- As the player's own verb, this comes before the plain command.
player_kind:on("recall", function(_, player)
  local patience, home = mud.game().recall_patience, recall.place(player)
  if recall.send(player) or not (patience and home) or player.location == home then return end
  if not player.diku_recalling then
    player.diku_recalling = mud.now() + patience
    player:after(patience, "diku_recall")
  end
  local left = math.max(1, math.ceil(player.diku_recalling - mud.now()))
  player:send(T("Stay in this room, and in $time you will be taken home all the same.", text.duration(left)))
end)

mud.on("move", give_up)
mud.on("part", give_up)

pages.add("Moving", "recall", T([[
recall: return at once to a safe place. It costs nothing.
If a fight or the place prevents that, stay in the room, and you are taken there after a wait.]]))
