-- The commands for private mail.
local handles = require("lib.util.handles")
local language = require("lib.util.language")
local mailbox = require("lib.bbs.mailbox")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local pages = require("lib.util.pages")
local remote = require("lib.bbs.remote")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T, N = language.text, language.plural

---Defines "mail WORD <number>". With no number there, it is a letter to a player
---called WORD if there is one.
---@param word string
---@param handler fun(player: Player, number: integer): string?
local function numbered(word, handler)
  local function run(player, args)
    local number = args.number and message.number(args.number)
    if number and player.session then return handler(player, number) end
    if mud.player(word) then return false end
    player:send(T('Try: mail $command <number>, with a number that "mail" lists.', vocabulary.shown(word)))
  end
  mud.command("mail " .. word .. " <number>", message.command(run))
  mud.command("mail " .. word, run)
end

---@param player Player
---@param last integer?
local function list(player, last)
  local page, older = mailbox.list(player, last)
  local hint = player.guest and ""
    or "\n" .. T('"mail read <number>" shows a letter, and "mail <name> <subject>" writes one.')
  pager.show(player, page .. hint .. (older and "\n" .. T("For older letters: mail list $number", older) or ""))
end

mud.command("mail", function(player) return player.session ~= nil and list(player) end)
numbered("list", list)
numbered("reply", mailbox.reply)

numbered("read", function(player, number)
  local page, reason = mailbox.read(player, number)
  if not page then return player:send(reason) end
  player.session.reply_command = "mail reply " .. number
  pager.show(player, page)
end)

numbered("delete", function(player, number)
  -- The next letter may get the same number.
  if player.session.reply_command == "mail reply " .. number then player.session.reply_command = nil end
  player:send(mailbox.delete(player, number))
end)

---Is handles.first, for a line that may also start with a name on another system.
---@param line string
---@return string? name
---@return string rest or else why not
local function addressee(line)
  local name, rest = handles.first(line)
  if not (name and remote.mail) then return name, rest end
  local far, subject = remote.mail.split(line)
  if not far then return name, rest end
  -- The address may be part of a subject, and a letter that has left cannot be called back.
  local near = line:sub(1, 1) ~= '"' and (mud.player(name) or signal.ask("addressee", name))
  if near then return nil, T('That could mean "$one" or "$other". Put the name in quotes.', near.name, far) end
  return far, subject or ""
end

local write = message.command(function(player, args)
  local name, subject = addressee(args.name .. " " .. (args.subject or ""))
  if not name then return subject end
  return mailbox.write(player, name, subject:match("^.*[^ ]"))
end)
mud.command("mail <name> <subject>", write)
mud.command("mail <name>", write)

signal.on("joined", function(player)
  local unread = mailbox.unread(player)
  if unread == 0 or not mud.game().login_notices then return end
  player:send(N('{bright_yellow}You have new mail:{/} $n unread letter. Type "mail".',
    '{bright_yellow}You have new mail:{/} $n unread letters. Type "mail".', unread))
end)

pages.add("Talking", "mail", T([[
mail: list your letters; * marks the unread. mail read 1: read one.
mail <name> <subject>: write to any player, online or not.
reply: answer what you last read. mail reply 1: answer any letter.
mail delete 1: delete one. A full mailbox takes no more.]]))
