-- One chat for everyone who opens it. Who is in it is known from the sessions,
-- so there is nothing to tidy up when a caller drops or presses Ctrl-C.
local authors = require("lib.util.authors")
local recent = require("util.recent")
local screen = require("util.screen")
local signal = require("lib.util.signal")

local TITLE = "Chat"
local SEATS, REPLAYED, LONGEST = 200, 10, 500
local HELP = 'Type to talk. "/me waves" acts, "/who" lists who is here, and "/q" leaves.'

---@return Player[]
local function present()
  local players = {}
  for _, player in ipairs(mud.players()) do
    if player.session.doing == TITLE then players[#players + 1] = player end
  end
  return players
end

---@param speaker Player
---@param line string
local function tell_others(speaker, line)
  local listeners = {}
  for _, player in ipairs(present()) do
    if player ~= speaker and not signal.ask("ignores", player, speaker) then listeners[#listeners + 1] = player end
  end
  mud.send(listeners, line)
end

---@param player Player
local function who(player)
  local names = {}
  for _, other in ipairs(present()) do
    if other ~= player then names[#names + 1] = other.name end
  end
  player:send(names[1] and "Here with you: " .. table.concat(names, ", ")
    or "Nobody else is here, but the next to come in will see what you say.")
end

---@param name string
---@param words string
---@return string
local function line_of(name, words)
  local action = words:match("^/me (.+)")
  return mud.indent(mud.fmt(action and "{magenta}* %s %s{/}" or "{cyan}%s:{/} %s", name, action or words))
end

---@param player Player
---@param words string
local function speak(player, words)
  local refusal = player.guest and "Guests can listen, but talking takes an account."
    or #words > LONGEST and "That is too long for chat. Try a board."
    or signal.ask("silenced", player)
  if refusal then return player:send(refusal) end
  recent.add("chat", { by = player, id = player.id, name = player.name, words = words, time = os.time() })
  player:send(line_of(player.name, words))
  tell_others(player, line_of(player.name, words))
end

---@param player Player
---@param what string
local function announce(player, what)
  if player.guest or signal.ask("silenced", player) then return end
  tell_others(player, mud.fmt("{dim}%s %s{/}", player.name, what))
end

---@param player Player
return function(player)
  if #present() >= SEATS then return screen.show(player, "The chat is full. Try again soon.") end
  screen.open(player, TITLE)
  for _, item in ipairs(recent.last("chat", REPLAYED)) do
    local said = item.value
    if not signal.ask("ignores", player, said.by) then
      local line = line_of(authors.name(said.id, said.name), said.words)
      player:send(mud.fmt("{dim}%s{/} %s", os.date("%b %d %H:%M", said.time), line))
    end
  end
  who(player)
  player:send(HELP)
  announce(player, "comes in.")
  while true do
    local words = screen.ask(player, "Chat (/q leaves)> ") or ""
    local command = words:lower():match("^/(%a*)")
    if command == "q" or command == "quit" then
      return announce(player, "goes out.")
    elseif command == "who" then
      who(player)
    elseif command and not words:find("^/me .") then
      player:send(HELP)
    elseif words ~= "" then
      speak(player, words)
    end
  end
end
