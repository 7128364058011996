-- Carries posts between the boards and their echoes.
local author = require("lib.bbs.fidonet.author")
local board = require("lib.bbs.board")
local language = require("lib.util.language")
local posts = require("lib.bbs.board.posts")
local rules = require("lib.bbs.board.rules")
local threads = require("lib.bbs.fidonet.threads")

local T = language.text

local echomail = { removed = threads.forget }

---@return string[] names the boards that have an echo, in order
local function echoed()
  local names = {}
  for name in pairs(mud.game().boards or {}) do
    local settings = rules.settings(name)
    if settings and settings.echo then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

---@param player Player
---@param name string
---@return string?
function echomail.refusal(player, name)
  local echo = rules.settings(name).echo
  if not echo then return nil end
  if player.guest then return T("Guests cannot write to other BBSes. Reconnect with a name to make an account.") end
  local _, reason = mud.ftn_route(echo)
  return reason == "full" and T("Too much mail is waiting to leave. Try again later.") or nil
end

---@param player Player
---@param name string
---@param number integer
function echomail.posted(player, name, number)
  local echo, post = rules.settings(name).echo, posts.get(name, number)
  if not echo then return end
  local parent = post.parent and posts.get(name, post.parent)
  post.msgid = mud.ftn_send(echo, {
    from = player.name,
    to = parent and author.split(parent.author),
    subject = post.subject,
    text = posts.body(name, number),
    reply = parent and parent.msgid,
  })
  if not post.msgid then return player:send(T("It stays on this BBS, which has no link for $echo.", echo)) end
  threads.note(name, number)
end

---@param arrival FTNArrival
---@return true?
---@return string? reason
function echomail.receive(arrival)
  local taken = false
  for _, name in ipairs(echoed()) do
    if rules.settings(name).echo:upper() == arrival.echo then
      local post = author.header(arrival)
      post.to = arrival.to ~= "" and arrival.to:lower() ~= "all" and arrival.to or nil
      threads.place(name, post, arrival.reply)
      threads.note(name, (board.add(name, post, arrival.text)))
      taken = true
    end
  end
  if not taken then return nil, ("no board has echo = %q"):format(arrival.echo) end
  return true
end

mud.on("load", function()
  for _, name in ipairs(echoed()) do
    local echo = rules.settings(name).echo
    local _, reason = mud.ftn_route(echo)
    if reason == "off" or reason == "unknown" then
      mud.warn(("posts on the board %s stay here, as no link in mudd.toml has the echo %s"):format(name, echo))
    end
  end
end)

return echomail
