-- Players' reports; muting, kicking and banning; and the record of who did what.
local find = require("lib.util.find")
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local mutes = require("lib.util.mutes")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T, N = language.text, language.plural

local ADMIN = { role = "admin" }
local SHOWN, MOST_AUDITED = 20, 100000
local MOST_REPORTS, REPORT_BYTES, REPORT_SECONDS = 1000, 1000, 60
local UNITS = { s = 1, m = 60, h = 3600, d = 86400, w = 604800 }
local CENTURY = 100 * 365 * UNITS.d
local GUEST = mud.lower(language.word("name of a guest", "Guest"))

local audit, reports = mud.store("lib/audit"), mud.store("lib/reports")

signal.on("audit", function(player, deed)
  local number = audit:add({ time = mud.now(), name = player.name, text = deed })
  if number > MOST_AUDITED then audit:set(number - MOST_AUDITED, nil) end
end)

signal.on("silenced", function(player)
  local left = player.mute_ends and player.mute_ends - mud.now()
  if not left or left <= 0 then return nil end
  return left < CENTURY / 2 and T("You are muted for another $time.", text.duration(left)) or T("You are muted.")
end)

---@param reason string
---@return string
local function ending(reason)
  return reason ~= "" and ": " .. reason or "."
end

---Reads "name [length] [reason]", where a length is like 30m, 2h or 7d. Any other
---number there is a slip that would make it last for ever, so it says so instead.
---@param admin Player
---@param line string
---@return string? name
---@return number? seconds
---@return string? reason
---@return string? terms the length and reason, to end a sentence
local function parse(admin, line)
  local name, reason = handles.first(line)
  if not name then return admin:send(reason) end
  local word, rest = text.first_word(reason)
  local amount, unit = word:match("^([1-9]%d*)([smhdw])$")
  local seconds = amount and math.min(tonumber(amount) * UNITS[unit], CENTURY)
  if seconds then
    reason = rest
  elseif word:find("^[%d.]*%d") then
    return admin:send(
      T("Nothing was done. A length is one word, like 30m, 2h or 7d; a reason can't start with a number."))
  end
  if not seconds then return name, nil, reason, ending(reason) end
  -- TRANSLATORS: this is the $terms of a sentence such as "You have been muted$terms". $ending is "." or ": reason".
  return name, seconds, reason, T(" for $time$ending", text.duration(seconds), ending(reason))
end

---Records a deed, and confirms it.
---@param admin Player
---@param deed string
local function record(admin, deed)
  signal.emit("audit", admin, deed)
  -- TRANSLATORS: $deed is a line of the audit log, such as "muted Bob."
  admin:send(mud.indent(T("You $deed", deed)))
end

---Returns the character of a player's account that is online, or else the player.
---@param player Player
---@return Player
local function in_play(player)
  for _, character in ipairs(mud.characters(player)) do
    if character.session then return character end
  end
  return player
end

---@param player Player
---@param ends number? nil lifts it
local function mute_account(player, ends)
  for _, character in ipairs(mud.characters(player)) do
    character.mute_ends, character.mute_from = ends, nil
  end
  if ends then mud.files.revoke(player) end -- a form for uploads was given before the mute
  if ends then mutes.note(in_play(player)) else mutes.lift(player) end
end

mud.on("join", function(player)
  if player.guest then
    mutes.inherit(player)
  elseif (player.mute_ends or 0) > mud.now() then
    mutes.note(player)
  end
end)

mud.command("@mute <rest>", function(admin, args)
  local name, seconds, _, terms = parse(admin, args.rest)
  if not name then return end
  local player = mud.player(name)
  if not player then return admin:send(T("There is no player of that name.")) end
  if player.role == "admin" then return admin:send(T("An admin can't be muted.")) end
  mute_account(player, mud.now() + (seconds or CENTURY))
  in_play(player):send(T("You have been muted$terms", terms))
  record(admin, T("muted $player$terms", player, terms))
  if not seconds then admin:send(T("That lasts until @unmute.")) end
  if mud.game().guests == false then return end
  admin:send(T("They can come back as a guest, but new guests from their address are muted too."))
end, ADMIN)

mud.command("@unmute <player>", function(admin, args)
  local player = mud.player(args.player)
  if not (player and signal.ask("silenced", player)) then return admin:send(T("Nobody of that name is muted.")) end
  mute_account(player, nil)
  in_play(player):send(T("You may speak again."))
  record(admin, T("unmuted $player.", player))
end, ADMIN)

mud.command("@kick <rest>", function(admin, args)
  local name, reason = handles.first(args.rest)
  if not name then return admin:send(reason) end
  local player, problem = mud.player(name), nil
  player = player and in_play(player)
  if not (player and player.session) then player, problem = find.online(name) end
  if not player then return admin:send(problem) end
  if player.role == "admin" then return admin:send(T("An admin can't be kicked.")) end
  local terms = ending(reason)
  player:send(T("You have been disconnected by an admin$terms", terms))
  record(admin, T("kicked $player ($address)$terms", player, player.session.address, terms))
  player.session:close()
end, ADMIN)

local BAN_REFUSALS = {
  admin = T("An admin can't be banned."),
  invalid = T("Give a name, an address, or a network such as 192.0.2.0/24."),
}

mud.command("@ban <rest>", function(admin, args)
  local name, seconds, reason, terms = parse(admin, args.rest)
  if not name then return end
  local player, stem = mud.player(name), mud.lower(name):match("^(%D*)%d*$")
  if not player and (stem == "guest" or stem == GUEST) then
    return admin:send(T("No guest of that name is here, and the name will go to someone else. Ban an address instead."))
  end
  -- A guest has a new name each time, so only its address can be kept out.
  local target = player and player.guest and player.session.address or name
  local banned, problem = mud.ban(target, { reason = reason, seconds = seconds })
  if not banned then return admin:send(BAN_REFUSALS[problem] or problem) end
  record(admin, T("banned $target$terms", banned, terms))
  if not seconds then admin:send(T("That lasts until @unban.")) end
end, ADMIN)

mud.command("@unban <target>", function(admin, args)
  if not mud.unban(args.target) then return admin:send(T("That is not banned. @bans lists what is.")) end
  record(admin, T("unbanned $target.", args.target))
end, ADMIN)

mud.command("@bans", function(admin)
  local bans, lines = mud.bans(), {}
  for i = 1, math.min(#bans, 200) do
    local ban = bans[i]
    local left = ban.ends and text.duration(ban.ends - mud.now())
    lines[i] = T(left and "$target, by $admin, for another $time" or "$target, by $admin", ban.target, ban.by, left)
      .. (ban.reason ~= "" and ": " .. ban.reason or "")
  end
  if #bans > #lines then lines[#lines + 1] = T("and $count more", #bans - #lines) end
  admin:send(lines[1] and table.concat(lines, "\n") or T("Nobody is banned."))
end, ADMIN)

mud.command("report <text>", function(player, args)
  if #args.text > REPORT_BYTES then return player:send(T("Please keep it to $most bytes.", REPORT_BYTES)) end
  if mud.now() - (player.reported_at or 0) < REPORT_SECONDS then
    return player:send(T("Please wait a minute between reports."))
  end
  -- Guests are free to make, so they may fill only half of the list.
  if reports:count() >= MOST_REPORTS / (player.guest and 2 or 1) then
    return player:send(T("Too many reports are waiting. Please tell an admin directly."))
  end
  player.reported_at = mud.now()
  local name = player.location and T("$name (in $room)", player.name, player.location.id) or player.name
  local number = reports:add({ time = mud.now(), name = name .. ":", text = args.text })
  local notice = T("{yellow}Report $number{/} from $player: $text", number, player, args.text)
  mud.send(mud.players("admin"), mud.indent(notice))
  signal.emit("reported", player, args.text, number)
  player:send(T("Thank you. The admins will see your report."))
end)

---Defines a command that lists a store from its newest entry, or from before a number.
---@param command string
---@param store Store
---@param empty string
local function listing(command, store, empty)
  local function list(admin, args)
    local before = args.before and tonumber(args.before:match("^%d+$"))
    if args.before and not before then return admin:send(T("Try: $command [number]", command)) end
    local items, lines = store:page({ reverse = true, after = before, limit = SHOWN + 1 }), {}
    for i = math.min(#items, SHOWN), 1, -1 do
      local entry = items[i].value
      local when = os.date("%Y-%m-%d %H:%M", entry.time)
      lines[#lines + 1] = mud.indent(("%d. %s %s %s"):format(items[i].key, when, entry.name, entry.text))
    end
    if #items > SHOWN then lines[#lines + 1] = T("For older ones: $command $number", command, items[SHOWN].key) end
    admin:send(lines[1] and table.concat(lines, "\n") or empty)
  end
  mud.command(command, list, ADMIN)
  mud.command(command .. " <before>", list, ADMIN)
end

listing("@reports", reports, T("No reports are waiting."))
listing("@audit", audit, T("There is nothing in the audit log."))

mud.command("@resolve <number>", function(admin, args)
  local number = tonumber(args.number:match("^%d+$"))
  local report = number and reports:get(number)
  if not report then return admin:send(T("Give a number from @reports.")) end
  record(admin, T("resolved report $number, from $name $text", number, report.name, report.text))
  reports:set(number, nil)
end, ADMIN)

signal.on("joined", function(player)
  local waiting = player.role == "admin" and reports:count() or 0
  if waiting > 0 then player:send(N("Waiting in @reports: $n report.", "Waiting in @reports: $n reports.", waiting)) end
end)

pages.add("Talking", "report", T("report <text>: tell the admins of abuse, or of something broken. Say who and what."))
for _, page in ipairs({
  { "@mute", T("@mute <player> [length] [reason]: stop someone speaking, posting and mailing.\n"
    .. "A length is like 30m, 2h or 7d. @unmute <player>: lift it.\n"
    .. "Guests who then come from their address are muted too. @unmute of one frees the address."), { "@unmute" } },
  { "@kick", T("@kick <player> [reason]: close someone's connection, and see their address.") },
  { "@ban", T("@ban <name, address or network> [length] [reason]: keep someone out. For a guest, it bans the address.\n"
    .. "@unban <target>: lift it. @bans: list them."), { "@unban", "@bans" } },
  { "@reports", T("@reports: list what players have reported. @resolve <number>: close one."), { "@resolve" } },
  { "@audit", T("@audit: list what the admins have done. @audit <number>: go back from there.") },
}) do
  pages.add("Moderating", page[1], page[2], page[3], "admin")
end
