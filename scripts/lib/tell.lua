-- Private messages, and ignoring people.
local find = require("lib.util.find")
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local speech = require("lib.util.speech")

local T = language.text

local MOST_IGNORED = 100

-- Both sides keep the fact, by id: the speaker's ignored_by lets speech leave
-- people out without asking everyone who is listening.
signal.on("ignores", function(listener, speaker)
  return listener.ignoring ~= nil and speaker ~= nil and listener.ignoring[speaker.id] ~= nil
end)
signal.on("ignorers", function(speaker) return speaker.ignored_by end)

---@param player Player
---@param other Player
---@param words string
local function tell(player, other, words)
  if speech.silenced(player) then return end
  if signal.ask("ignores", other, player) then return player:send(T("$player is not taking your messages.", other)) end
  if speech.winded(player, words) then return end
  local line = T('$name(player) tells you, "$words"', player, words)
  local own_line = T('You tell $player, "$words"', other, words)
  player:send(mud.indent(own_line))
  other:send(mud.indent(line))
  other.session.told_by = player
  signal.emit("spoken", "tell", player, line, { other })
  signal.emit("spoken", "tell", player, own_line, { player })
end

mud.command("tell <rest>", function(player, args)
  local name, words = handles.first(args.rest)
  if not name then return player:send(words) end
  if words == "" then return player:send(T("Try: tell <player> <text>")) end
  local other, reason = find.online(name)
  if other then tell(player, other, words) else player:send(reason) end
end)

mud.command("reply <text>", function(player, args)
  local other = player.session and player.session.told_by
  if not other then return player:send(T("There is nobody to reply to.")) end
  if other.session then tell(player, other, args.text) else player:send(T("$player is not online.", other)) end
end)

---Adds or removes a member of one of a player's sets, and drops the guests who have gone.
---@param player Player
---@param field string
---@param member Player
---@param present boolean
---@return integer size
local function update(player, field, member, present)
  local set, size = {}, 0
  for id, other in pairs(player[field] or {}) do
    if other ~= member then set[id], size = other, size + 1 end
  end
  if present then set[member.id], size = member, size + 1 end
  player[field] = size > 0 and set or nil
  return size
end

mud.command("ignore", function(player)
  local names = {}
  for _, other in pairs(player.ignoring or {}) do
    names[#names + 1] = other.name
  end
  table.sort(names)
  player:send(names[1] and T("You are ignoring $names.", table.concat(names, ", ")) or T("You are ignoring nobody."))
end)

mud.command("ignore <player>", function(player, args)
  local other = mud.player(args.player)
  if not other then return player:send(T("There is no player of that name.")) end
  if other == player or other.role == "admin" then return player:send(T("You can't ignore yourself, or an admin.")) end
  if update(player, "ignoring", other, true) > MOST_IGNORED then
    update(player, "ignoring", other, false)
    return player:send(T("You can ignore at most $most players.", MOST_IGNORED))
  end
  update(other, "ignored_by", player, true)
  player:send(T("You are now ignoring $player.", other))
end)

mud.command("unignore <player>", function(player, args)
  local other = mud.player(args.player)
  if not (other and signal.ask("ignores", player, other)) then return player:send(T("You aren't ignoring them.")) end
  update(player, "ignoring", other, false)
  update(other, "ignored_by", player, false)
  player:send(T("You are no longer ignoring $player.", other))
end)

pages.add("Talking", "tell", T([[
tell <player> <text>: speak privately to someone who is online, wherever they are.
reply <text>: answer the last one who told you something.]]), { "reply" })
pages.add("Talking", "ignore", T([[
ignore <player>: stop hearing from someone. "ignore" alone lists who.
unignore <player>: hear them again.]]), { "unignore" })
