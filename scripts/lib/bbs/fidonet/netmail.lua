-- Carries letters between mailboxes and other systems.
local allowance = require("lib.bbs.board.allowance")
local author = require("lib.bbs.fidonet.author")
local language = require("lib.util.language")
local mailbox = require("lib.bbs.mailbox")
local message = require("lib.bbs.message")
local signal = require("lib.util.signal")

local T = language.text

local netmail = {}

local NAME_CELLS = 35
-- The least that a letter takes of the day's allowance, as no mailbox here fills up to stop a flood.
local LETTER_BYTES = 64 * 1024

---@param line string
---@return string? to
---@return string? subject
function netmail.split(line)
  local quoted, after = line:match('^"([^"]+)"(.*)')
  line = quoted and quoted .. after or line
  local name, address, rest = line:sub(1, 1000):match("^(.-)@(%d+:[^ ]*)()")
  if not name or mud.width(name) > NAME_CELLS or quoted and #name > #quoted then return nil end
  return name .. "@" .. address:gsub("@.*", ""), line:match("[^ ].*", rest)
end

---@param player Player
---@param name string
---@param address string
---@return string?
local function refusal(player, name, address)
  if player.guest then return T("Guests cannot write to other BBSes. Reconnect with a name to make an account.") end
  if not name:find("[^ ]") or not address:find("^%d+:%d+/%d+%.?%d*$") then
    return T("Netmail goes to a name and an address, such as Sysop@21:1/100.")
  end
  local _, reason = mud.ftn_route(address)
  if reason == "full" then return T("Too much mail is waiting to leave. Try again later.") end
  if reason then return T("This BBS has no route to $address.", address) end
  return allowance.refusal(player)
end

---@param player Player
---@param to string
---@param subject string?
---@param answered Letter?
---@param quoted Quoted?
---@return string? refusal
function netmail.write(player, to, subject, answered, quoted)
  local name, address = author.split(to)
  -- Said first, in case the words of a subject have been taken for a name.
  if not refusal(player, name, address) then player:send(mud.indent(T("Netmail to $name.", to))) end
  return message.compose(player, {
    title = T("netmail to $name", to),
    subject = subject,
    answering = answered ~= nil,
    quote = quoted,
    refusal = function() return refusal(player, name, address) end,
    deliver = function(final_subject, body)
      assert(mud.ftn_send(address, {
        from = player.name, to = name, subject = final_subject, text = body, reply = answered and answered.msgid,
      }))
      allowance.spend(player, math.max(#body, LETTER_BYTES))
      player:send(mud.indent(T("Your letter to $name leaves with the next mail.", to)))
    end,
  })
end

---@param name string?
---@return Player?
local function account(name)
  local player = name and mud.player(name)
  return player and not player.guest and player or nil
end

---Nothing is ever bounced, so no two systems can answer each other for ever.
---@param arrival FTNArrival
---@return true?
---@return string? reason
function netmail.receive(arrival)
  local addressee = account(arrival.to)
  local to = addressee or account(mud.game().netmail_sysop) or signal.ask("addressee", "sysop")
  if not to then return nil, ("it is for %q, who has no account, and netmail_sysop names none"):format(arrival.to) end
  local letter = author.header(arrival)
  letter.to, letter.unverified = not addressee and arrival.to or nil, not arrival.secure or nil
  if not mailbox.receive(to, letter, arrival.text) then return nil, to.name .. "'s mailbox has no room for it" end
  to:send(mud.indent(T("{bright_yellow}You have new netmail{/} from $name: $subject", letter.author, letter.subject)))
  return true
end

return netmail
