-- What those in and around a fight are shown of each other.
local act = require("lib.util.act")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")

local SOMEONE = { name = "", is_player = true, unseen = true }

---Tells onlookers of the start or end of a fight, unless there is a crowd.
---@param room Entity?
---@param sentence string
---@param ... any
local function announce(room, sentence, ...)
  if room and room:player_count() <= (mud.game().crowd or 0) then act.others(room, sentence, ...) end
end

---Returns someone, or a stand-in if a rule hides them from the reader.
---@param who Entity
---@param reader Entity
---@return Named
local function as_seen(who, reader)
  if rules.watched.see and not sight.can_see(reader, who) then return SOMEONE end
  return who
end

return { announce = announce, as_seen = as_seen }
