-- Paging the sysop for a private chat. A page that is not answered becomes a letter.
local codes = require("lib.bbs.codes")
local mailbox = require("lib.bbs.mailbox")
local screen = require("util.screen")
local signal = require("lib.util.signal")
local sysop = require("lib.bbs.users.sysop")
local users = require("lib.bbs.users")

local page = {}

local TITLE = "Chat with the sysop"
-- In seconds: how long a page rings, and how long until its caller may page again.
local RINGS, BETWEEN = 120, 15 * 60
local A_DAY, REASON_BYTES, LINE_BYTES = 3, 200, 500

---Under "ringing", the one page that may ring at a time: { caller, reason }. Under "rang", when the last began.
local store = mud.store("pages")

---@param admin Player
---@return boolean
local function takes_pages(admin) return not users.record(admin).pages_off end

codes.define("PAGES", function(player) return player.role == "admin" and takes_pages(player) and "on" or "off" end)

---@param player Player
---@return string?
local function refusal(player)
  if player.guest then return "Paging the sysop takes an account." end
  if player.role == "admin" then return "You are the sysop." end
  if not sysop.find() then return "This board has no sysop yet." end
  local last = users.record(player).paged
  if last and last.day == os.date("%Y-%m-%d") and last.count >= A_DAY then
    return "You have paged enough for today. Write to the sysop instead."
  end
  if last and os.time() - last.time < BETWEEN then return "You have only just paged. Give the sysop a while." end
  return signal.ask("silenced", player)
end

---@param player Player
local function count(player)
  local user, day = users.record(player), os.date("%Y-%m-%d")
  local earlier = user.paged and user.paged.day == day and user.paged.count or 0
  user.paged = { day = day, count = earlier + 1, time = os.time() }
end

---@param player Player
---@param reason string
local function leave_letter(player, reason)
  local to = sysop.find()
  player:send("The sysop cannot come now, so your page goes as mail.")
  local refused = not to and "This board has no sysop." or mailbox.send(player, to, "A page that you missed", reason)
  if refused then player:send(refused) end
end

local caller = mud.extend("mud/player")

-- This is a timer, so that the letter is left even if the caller drops or the server restarts.
function caller:end_page()
  local ringing = store:get("ringing")
  if not (ringing and ringing.caller == self) then return end
  local reason = ringing.reason
  store:set("ringing", nil)
  leave_letter(self, reason)
end

---Returns whom a player is chatting with, if both are still at it.
---@param player Player
---@return Player?
local function partner(player)
  local other = player.session.chatting_with
  local session = other and other.session
  return session and session.doing == TITLE and session.chatting_with == player and other or nil
end

---@param player Player
local function chat(player)
  while true do
    local words = screen.ask(player, "Private (/q leaves)> ") or ""
    local other, ringing = partner(player), store:get("ringing")
    local problem = #words > LINE_BYTES and "That is too long for chat." or signal.ask("silenced", player)
    if words:lower():find("^/q") or not other and not (ringing and ringing.caller == player) then
      if other then other:send(player.name .. " has left the chat. Press Enter.") end
      if not other and player.session.chatting_with then player:send("The chat is over.") end
      player.session.chatting_with = nil
      return
    elseif not other then
      player:send("Still ringing.")
    elseif problem then
      player:send(problem)
    elseif words ~= "" then
      mud.send({ player, other }, mud.indent(mud.fmt("{cyan}%s:{/} %s", player.name, words)))
    end
  end
end

---Returns the sysops to ring. However many callers page, they are rung only once in a while.
---@return Player[]
local function listening()
  local admins = {}
  if os.time() - (store:get("rang") or 0) <= RINGS then return admins end
  for _, admin in ipairs(mud.players("admin")) do
    if takes_pages(admin) and admin.session.doing ~= TITLE then admins[#admins + 1] = admin end
  end
  return admins
end

---@param player Player
function page.call(player)
  if refusal(player) then return screen.show(player, refusal(player)) end
  local reason = screen.ask(player, "What is it about (Enter goes back)? ")
  while reason and #reason > REASON_BYTES do
    reason = screen.ask(player, "In fewer words: ")
  end
  if not reason or refusal(player) then return screen.refuse(player, refusal(player)) end
  count(player)
  local admins = listening()
  if not admins[1] then return leave_letter(player, reason) end
  store:set("ringing", { caller = player, reason = reason })
  store:set("rang", os.time())
  player:after(RINGS, "end_page")
  -- One text, as the foot of a full screen may have room for the newest alone.
  local notice = mud.indent(mud.fmt("{bold bright_yellow on_red} PAGE {/} from %s: %s", player.name, reason))
  mud.send(admins, notice .. "\nTo answer, press ! at the main menu, and then A.")
  screen.open(player, TITLE)
  player.session.chatting_with = nil
  player:send("Ringing the sysop, for two minutes. If nobody comes, your page goes as mail.")
  chat(player)
  player:end_page()
end

---@param admin Player
function page.answer(admin)
  local ringing = admin.role == "admin" and store:get("ringing")
  local other = ringing and ringing.caller
  if not (other and other.session and other.session.doing == TITLE) then return admin:send("Nobody is paging.") end
  screen.open(admin, TITLE)
  admin:send(mud.indent(mud.fmt("{cyan}%s:{/} %s", other.name, ringing.reason)))
  store:set("ringing", nil)
  admin.session.chatting_with, other.session.chatting_with = other, admin
  other:send(mud.fmt("{bright_green}%s, the sysop, is here.{/} Type to talk.", admin.name))
  chat(admin)
end

---@param admin Player
function page.switch(admin)
  if admin.role ~= "admin" then return end
  users.record(admin).pages_off = takes_pages(admin) or nil
  admin:send(takes_pages(admin) and "Callers can page you." or "Pages will come as mail.")
end

return page
