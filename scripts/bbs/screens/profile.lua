-- The user list, and profiles.
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local people = require("util.people")
local profiles = require("lib.bbs.profiles")
local screen = require("util.screen")
local users = require("lib.bbs.users")

local profile = {}

local NO_GUESTS = "Guests have no profile. Call again with a name to make an account."

---@param player Player
function profile.list(player)
  local function row(user)
    return { people.date(users.record(user).last_call), mud.indent(profiles.get(player, user, "location") or "") }
  end
  people.browse(player, row, function(_, user)
    screen.open(player, "Profile")
    screen.show(player, screen.columns(player, people.profile(player, user)))
  end)
end

---@param player Player
function profile.fill_in(player)
  if player.guest then return screen.show(player, NO_GUESTS) end
  people.fill_in(player, player)
end

---@param player Player
function profile.own(player)
  if player.guest then return screen.show(player, NO_GUESTS) end
  repeat
    local rows = people.profile(player, player)
    table.insert(rows, 2, { "Level", people.level(player) })
    screen.open(player, "Profile")
    pager.wait(player, screen.columns(player, rows))
  until menu.choose(player, {
    prompt = "Profile",
    inline = true,
    { key = "e", label = "Edit", run = profile.fill_in },
    { key = "q", label = "Back" },
  }) == "q"
end

return profile
