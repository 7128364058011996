-- Who may come in: registration, invitations and the staff-only mode. The engine keeps and enforces them.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T = language.text

local ADMIN = { role = "admin" }
local MOST_LISTED = 100
local DENIED = T("Only an admin can do that, by typing the command out in full.")
local REGISTRATIONS = {
  open = T("Registration is open: anyone can sign up."),
  invite = T("Registration is by invitation: @invite makes a code."),
  closed = T("Registration is closed: nobody can sign up."),
}
local INVITE_REFUSALS = {
  denied = DENIED,
  invalid = T("A length is one word, like 30m, 2h or 7d, and at most a year."),
  full = T("Too many invitations are open. @uninvite some."),
}

mud.game({
  closed_message = T("This game is not taking new accounts."),
  invite_prompt = T("Invitation code: "),
  bad_invite_message = T("That invitation is wrong, used or out of date."),
  staff_only_message = T("The game is closed for maintenance. Only its staff can log in just now."),
})

---@param admin Player
local function show_registration(admin)
  admin:send(REGISTRATIONS[mud.access().registration])
end

mud.command("@registration", show_registration, ADMIN)
mud.command("@registration <mode>", function(admin, args)
  local changed, reason = mud.set_registration(args.mode)
  if not changed then return admin:send(reason == "denied" and DENIED or T("Give open, invite or closed.")) end
  signal.emit("audit", admin, T("set registration to $mode.", mud.access().registration))
  show_registration(admin)
end, ADMIN)

---@param admin Player
---@param args Args
local function invite(admin, args)
  local made, reason = mud.invite(args.length)
  if not made then return admin:send(INVITE_REFUSALS[reason]) end
  signal.emit("audit", admin, T("made the invitation $id.", made.id))
  local ends = os.date("%Y-%m-%d %H:%M", made.ends)
  admin:send(T("That code makes one account, until $time. It is not shown again.", ends))
  if mud.access().registration ~= "invite" then admin:send(T("It is of no use until: @registration invite")) end
end

mud.command("@invite", invite, ADMIN)
mud.command("@invite <length>", invite, ADMIN)

mud.command("@invites", function(admin)
  local open, lines = mud.invites(), {}
  for i = 1, math.min(#open, MOST_LISTED) do
    local one = open[i]
    lines[i] = T("$target, by $admin, for another $time", one.id, one.by, text.duration(one.ends - mud.now()))
  end
  if #open > #lines then lines[#lines + 1] = T("and $count more", #open - #lines) end
  admin:send(lines[1] and table.concat(lines, "\n") or T("There are no open invitations."))
end, ADMIN)

mud.command("@uninvite <id>", function(admin, args)
  local withdrawn, reason = mud.uninvite(args.id)
  if not withdrawn then return admin:send(reason == "denied" and DENIED or T("@invites lists no such invitation.")) end
  signal.emit("audit", admin, T("withdrew the invitation $id.", args.id:sub(1, 4):upper()))
  admin:send(T("The invitation is withdrawn."))
end, ADMIN)

---@param player Player
local function show_staff_only(player)
  local notice = mud.access().staff_only
  player:send(notice and T("Staff-only is on. Others are told: $notice", notice)
    or T("Staff-only is off: players can log in."))
end

---@param admin Player
---@param on boolean
---@param reason string?
local function switch(admin, on, reason)
  if not mud.set_staff_only(on, reason) then return admin:send(DENIED) end
  signal.emit("audit", admin, on and T("turned staff-only on.") or T("turned staff-only off."))
  show_staff_only(admin)
end

mud.command("@staff-only", show_staff_only, ADMIN)
mud.command("@staff-only on", function(admin) switch(admin, true) end, ADMIN)
mud.command("@staff-only on <reason>", function(admin, args) switch(admin, true, args.reason) end, ADMIN)
mud.command("@staff-only off", function(admin) switch(admin, false) end, ADMIN)

-- So that nobody forgets to open up again.
signal.on("joined", function(player)
  if not player.guest and mud.access().staff_only then show_staff_only(player) end
end)

pages.add("Operating", "@registration", T([[
@registration: see who may sign up. @registration open, invite or closed: change that.
@invite [length]: make a code for one account. It lasts a week, or a length like 30m, 2h or 7d.
@invites: list the codes that are open. @uninvite <id>: withdraw one.]]),
  { "@invite", "@invites", "@uninvite" }, "admin")
pages.add("Operating", "@staff-only", T([[
@staff-only on [reason]: log out all but the staff, and keep them out, for maintenance.
@staff-only off: let them in again.]]), nil, "admin")
