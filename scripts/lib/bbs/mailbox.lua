-- Private mail, for commands and menus alike. The caller pages the text.
local language = require("lib.util.language")
local message = require("lib.bbs.message")
local remote = require("lib.bbs.remote")
local quote = require("lib.util.editor.quote")
local signal = require("lib.util.signal")

local T, N = language.text, language.plural

local mailbox = {}

mud.game({ guest_mail = false, mail_quota = 100, mail_quota_bytes = 2 * 1024 * 1024 })

---@class Letter: Header
---@field bytes integer
---@field unread boolean?

---@class Usage
---@field count integer
---@field bytes integer

---@class Box: Usage
---@field unread integer
---@field from table<string, Usage> by the sender's id

local boxes = mud.store("lib/mail/boxes")

---@param player Player
---@param part "letters"|"bodies"
---@return Store
local function store(player, part)
  return mud.store("lib/mail/" .. player.id .. "/" .. part)
end

---@param player Player
---@return Box
local function box_of(player)
  return boxes:get(player.id) or { count = 0, bytes = 0, unread = 0, from = {} }
end

---Counts a letter into a player's box, or with a sign of -1 out of it.
---@param player Player
---@param letter Letter
---@param sign integer
local function tally(player, letter, sign)
  local box = box_of(player)
  local from = box.from[letter.author_id] or { count = 0, bytes = 0 }
  for _, usage in ipairs({ box, from }) do
    usage.count, usage.bytes = usage.count + sign, usage.bytes + sign * letter.bytes
  end
  box.unread = box.unread + (letter.unread and sign or 0)
  box.from[letter.author_id] = from.count > 0 and from or nil
  boxes:set(player.id, box.count > 0 and box or nil)
end

---@param player Player
---@return integer
function mailbox.unread(player)
  return player.guest and 0 or box_of(player).unread
end

---Returns the number of the oldest unread letter.
---@param player Player
---@return integer?
function mailbox.next_new(player)
  local left, oldest, page = mailbox.unread(player), nil, {}
  while left > 0 and page do
    local items = store(player, "letters"):page({ after = page.key, reverse = true })
    for _, item in ipairs(items) do
      if item.value.unread then left, oldest = left - 1, item.key end
    end
    page = items[#items]
  end
  return oldest
end

---Lists a page of letters: the last up to a number, or the newest.
---@param player Player
---@param last integer?
---@return string page
---@return integer? older the last of the page before
function mailbox.list(player, last)
  if player.guest then return T("Guests have no mailbox. Reconnect with a name to make an account.") end
  local box, rows, items = box_of(player), message.rows(player), {}
  local found = store(player, "letters"):page({ after = last and last + 1, reverse = true, limit = rows + 1 })
  if not found[1] then return box.count > 0 and T("You have no mail that old.") or T("You have no mail.") end
  for i = math.min(#found, rows), 1, -1 do
    items[#items + 1] = found[i]
  end
  local heading = N("{bold}Your mail{/} ($n letter, $new new; the limit is $most)",
    "{bold}Your mail{/} ($n letters, $new new; the limit is $most)", box.count, box.unread, mud.game().mail_quota)
  local listing = message.listing(player, items, function(item) return item.value.unread == true end)
  return heading .. "\n" .. listing, found[rows + 1] and found[rows + 1].key
end

---@param number integer
---@return string
local function missing(number)
  return T("You have no letter $number.", number)
end

---Returns a letter as text and marks it read, or returns nil and a sentence.
---@param player Player
---@param number integer
---@return string? page
---@return string? reason
function mailbox.read(player, number)
  local letter = store(player, "letters"):get(number)
  if not letter then return nil, missing(number) end
  if letter.unread then
    local box = box_of(player)
    letter.unread, box.unread = nil, box.unread - 1
  end
  return message.page(T("Letter $number", number), letter, store(player, "bodies"):get(number))
end

---Deletes a letter, and returns a sentence either way.
---@param player Player
---@param number integer
---@return string
function mailbox.delete(player, number)
  local letter = store(player, "letters"):get(number)
  if not letter then return missing(number) end
  tally(player, letter, -1)
  store(player, "letters"):set(number, nil)
  store(player, "bodies"):set(number, nil)
  return T("Deleted letter $number.", number)
end

mud.on("player_deleted", function(player)
  boxes:set(player.id, nil)
  for _, part in ipairs({ "letters", "bodies" }) do
    local kept = store(player, part)
    while kept:count() > 0 do
      for _, item in ipairs(kept:page()) do
        kept:set(item.key, nil)
      end
    end
  end
end)

---@param usage Usage?
---@param bytes integer
---@param share number
---@return boolean
local function full(usage, bytes, share)
  local game = mud.game()
  return usage ~= nil
    and (usage.count >= game.mail_quota * share or usage.bytes + bytes > game.mail_quota_bytes * share)
end

---@param to Player
---@param letter Header
---@param body string
local function put(to, letter, body)
  local last = store(to, "letters"):page({ reverse = true, limit = 1 })[1]
  local number = last and last.key + 1 or 1
  letter.bytes, letter.unread = #body, true
  store(to, "letters"):set(number, letter)
  store(to, "bodies"):set(number, body)
  tally(to, letter, 1)
end

---Stores a letter that no player has sent, and returns whether there was room.
---@param to Player
---@param letter Header
---@param body string
---@return boolean
function mailbox.receive(to, letter, body)
  local box = box_of(to)
  if full(box, #body, 1) or full(box.from[letter.author_id], #body, 0.5) then return false end
  put(to, letter, body)
  return true
end

---@param sender Player
---@param to Player?
---@param bytes integer
---@return string?
local function refusal(sender, to, bytes)
  if sender.guest and not mud.game().guest_mail then
    return T("Guests cannot send mail. Reconnect with a name to make an account.")
  end
  if not to then return T("There is no player of that name.") end
  if to.guest then return T("Guests cannot be sent mail.") end
  if signal.ask("ignores", to, sender) then return T("$player is not taking mail from you.", to) end
  local box = box_of(to)
  if full(box, bytes, 1) then return T("$whose(player) mailbox is full.", to) end
  -- So that one sender cannot keep everyone else's letters out.
  if full(box.from[sender.id], bytes, 0.5) then return T("Your share of $whose(player) mailbox is full.", to) end
  return nil
end

---@param sender Player
---@param to Player
---@param subject string
---@param body string
local function deliver(sender, to, subject, body)
  put(to, message.header(sender, subject), body)
  sender:send(T("Sent to $player.", to))
  to:send(mud.indent(T("{bright_yellow}You have new mail{/} from $player: $subject", sender, subject)))
end

---Sends a letter that is already written. Returns a sentence if it is refused.
---@param sender Player
---@param to Player
---@param subject string
---@param body string
---@return string? refusal
function mailbox.send(sender, to, subject, body)
  local refused = refusal(sender, to, #body)
  if not refused then deliver(sender, to, subject, body) end
  return refused
end

---@param sender Player
---@param to Player?
---@param subject string?
---@param answering boolean
---@param quoted Quoted?
---@return string? refusal
local function write(sender, to, subject, answering, quoted)
  return message.compose(sender, {
    title = to and T("a letter to $player", to),
    subject = subject,
    answering = answering,
    quote = quoted,
    refusal = function(body) return refusal(sender, to, #body) end,
    deliver = function(final_subject, body) deliver(sender, to, final_subject, body) end,
  })
end

---Has a player write to the player called name. Returns a sentence if they may not.
---@param player Player
---@param name string
---@param subject string? asked for if missing
---@return string? refusal
function mailbox.write(player, name, subject)
  if remote.mail then
    local to, rest = remote.mail.split(name)
    if to then return remote.mail.write(player, to, subject or rest) end
  end
  return write(player, mud.player(name) or signal.ask("addressee", name), subject, false)
end

---Has a player answer a letter. Returns a sentence if they may not.
---@param player Player
---@param number integer
---@return string? refusal
function mailbox.reply(player, number)
  local letter = store(player, "letters"):get(number)
  if not letter then return missing(number) end
  local quoted = quote.message(letter, store(player, "bodies"):get(number))
  if remote.mail and letter.author:find("@%d+:") then -- an address, and not the board of a caller by rlogin
    return remote.mail.write(player, letter.author, message.re(letter.subject), letter, quoted)
  end
  return write(player, mud.get(letter.author_id), message.re(letter.subject), true, quoted)
end

return mailbox
