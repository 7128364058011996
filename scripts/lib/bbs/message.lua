-- What posts and letters share: writing, listing and showing them, and "reply".
local authors = require("lib.util.authors")
local editor = require("lib.util.editor")
local full_screen = require("lib.util.full_screen")
local language = require("lib.util.language")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T = language.text

local message = {}

local SUBJECT_CELLS, SUBJECT_BYTES = 100, 400
local WIDEST, MOST_ROWS, FEWEST_ROWS = 79, 20, 3
-- The rows of a listing's screen that go to its heading, hints and prompt.
local OTHER_ROWS = 6

mud.game({ message_bytes = 256 * 1024, login_notices = true })

---@class Header
---@field author string
---@field author_id string
---@field subject string
---@field time integer
---@field msgid string? what a network knows it by
---@field to string? whom a message from a network names, unless that goes without saying
---@field unverified boolean? it came from a system that gave no password

---@class Listed
---@field key integer the message's number
---@field value Header

---@param typed string
---@return integer?
function message.number(typed)
  return #typed <= 12 and tonumber(typed:match("^#?(%d+)$") or "") or nil
end

---@param player Player
---@param subject string
---@return Header
function message.header(player, subject)
  return { author = player.name, author_id = player.id, subject = subject, time = os.time() }
end

---@param subject string
---@return string
function message.re(subject)
  return subject:find("^Re: ") and subject or "Re: " .. subject
end

---@class Composition
---@field title string? what it is, such as "a letter to Bob", to name its draft
---@field subject string? asked for if missing
---@field answering boolean? the subject is an earlier message's, so needs no check
---@field quote Quoted? the message that it answers
---@field refusal fun(body: string): string? asked before the editor opens, and again at the end
---@field deliver fun(subject: string, body: string) stores the message, and says so

---Has a player write a message. Returns a sentence if the editor did not open.
---@param player Player
---@param job Composition
---@return string? refusal
function message.compose(player, job)
  local function refusal(body) return job.refusal(body) or signal.ask("silenced", player) end
  local refused = refusal("")
  if refused then return refused end
  -- Asked as the editor asks, so that no error shows it.
  local subject = job.subject or text.trim(player:ask(T("Subject: "), { paced = false }))
  if subject == "" then return T("A message needs a subject.") end
  if not job.answering and (#subject > SUBJECT_BYTES or mud.width(subject) > SUBJECT_CELLS) then
    return T("A subject is at most $most characters.", SUBJECT_CELLS)
  end
  if job.answering and not full_screen.edits(player) then
    player:send(mud.indent(T("Subject: $subject", subject)))
  end
  local delivered = false
  editor.edit(player, {
    limit = mud.game().message_bytes,
    guard = true,
    title = job.title,
    subject = subject,
    quote = job.quote,
    save = function(body, on_screen)
      if not body:find("[^ \n]") then return nil end
      local problem = refusal(body)
      if problem and on_screen then return problem end
      if problem then return problem .. "\n" .. T('Your text is still here. "." tries again, and ".q" gives up.') end
      job.deliver(subject, body)
      delivered = true
    end,
  })
  if not delivered then player:send(T("Nothing was kept.")) end
  return nil
end

---Makes a command's handler of a function that may return compose's refusal.
---@param write fun(player: Player, args: table<string, string>): string|false|nil
---@return fun(player: Player, args: table<string, string>): false?
function message.command(write)
  return function(player, args)
    local refusal = player.session and write(player, args)
    if not refusal then return refusal end
    editor.refuse(player, refusal)
  end
end

---Returns how many messages a listing shows at once.
---@param player Player
---@return integer
function message.rows(player)
  return math.max(FEWEST_ROWS, math.min(MOST_ROWS, player.terminal.height - OTHER_ROWS))
end

---@param words string
---@param cells integer
---@return string
function message.pad(words, cells)
  return words .. (" "):rep(cells - mud.width(words))
end

---@param header Header
---@return string
local function author_of(header)
  return authors.name(header.author_id, header.author)
end

---Lists messages by number, author and subject, with the date where it fits.
---@param player Player
---@param items Listed[]
---@param is_new fun(item: Listed): boolean
---@return string
function message.listing(player, items, is_new)
  local terminal, rows, digits, names = player.terminal, {}, 3, 0
  for _, item in ipairs(items) do
    digits, names = math.max(digits, #tostring(item.key)), math.max(names, mud.width(author_of(item.value)))
  end
  for i, item in ipairs(items) do
    local header, new = item.value, is_new(item)
    if terminal.screen_reader then
      local row = ("%d, %s: %s"):format(item.key, author_of(header), header.subject)
      rows[i] = mud.indent(new and T("$message (new)", row) or row)
    else
      local subject = mud.indent(header.subject)
      local row = mud.fmt("{bright_yellow}%s{/}%s  {cyan}%s{/}  %s", new and "*" or " ",
        (" "):rep(digits - #tostring(item.key)) .. item.key, message.pad(author_of(header), names), subject)
      local date = os.date("%Y-%m-%d", header.time)
      local room = math.min(terminal.width - 1, WIDEST) - #date
      rows[i] = mud.width(row) + 2 <= room and mud.fmt("%s{dim}%s{/}", message.pad(row, room), date) or row
    end
  end
  return table.concat(rows, "\n")
end

---Lays out one message. The body is players' text, so it comes last and plain.
---@param place string where it is, such as "general 3"
---@param header Header
---@param body string
---@param note string? more about it, for the heading
---@return string
function message.page(place, header, body, note)
  local title = mud.indent(place .. ": " .. header.subject)
  local from = T("From {cyan}$author{/}, $date.", author_of(header), os.date("%Y-%m-%d %H:%M", header.time))
  if header.to then from = mud.indent(from .. " " .. T("To $name.", header.to)) end
  if header.unverified then from = from .. " " .. T("Unverified: anyone could have sent it.") end
  return mud.fmt("{bold}%s{/}\n%s%s\n\n%s", title, from, note and " " .. note or "", body)
end

-- With words after it, "reply" answers a tell. Alone, it answers what was last read.
mud.command("reply", function(player)
  local answer = player.session and player.session.reply_command
  if answer and player:perform(answer) then return end
  player:send(T('Read a post or a letter first, and "reply" answers it. "reply <text>" answers a tell.'))
end)

return message
