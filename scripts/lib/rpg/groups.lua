-- Groups of players, who share experience and gold, talk, and fight together.
local assist = require("lib.rpg.groups.assist")
local roster = require("lib.rpg.groups.roster")
local sharing = require("lib.rpg.groups.sharing")
require("lib.rpg.groups.commands")

return {
  members = roster.members,
  present = roster.present,
  leader = roster.leader,
  together = roster.together,
  join = roster.join,
  leave = roster.leave,
  split = sharing.split,
  assist = assist.assist,
  rescue = assist.rescue,
}
