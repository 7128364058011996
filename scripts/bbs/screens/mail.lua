-- The mailbox, and reading letters.
local mailbox = require("lib.bbs.mailbox")
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local screen = require("util.screen")

---Shows a letter, and then the unread ones, until the player goes back.
---@param player Player
---@param number integer?
local function read(player, number)
  while number do
    local page, reason = mailbox.read(player, number)
    if not page then return screen.show(player, reason) end
    screen.open(player, "Mail")
    pager.wait(player, page)
    player:send("")
    local key
    repeat
      key = menu.choose(player, {
        prompt = "Letter " .. number,
        inline = true,
        { key = "enter", label = mailbox.unread(player) > 0 and "Next new" or "Done" },
        { key = "n" },
        { key = "r", label = "Reply", run = function() screen.refuse(player, mailbox.reply(player, number)) end },
        { key = "d", label = "Delete" },
        { key = "q", label = "Back" },
      })
    until key ~= "r" and (key ~= "d" or menu.confirm(player, "Delete this letter?"))
    if key == "d" then player:send(mailbox.delete(player, number)) end
    number = key ~= "q" and mailbox.next_new(player) or nil
  end
end

---@param player Player
---@param key string
local function by_number(player, key) read(player, screen.number(player, "Read letter: ", key)) end

---@param player Player
local function read_new(player) read(player, mailbox.next_new(player)) end

---@param player Player
local function write(player)
  local name = screen.ask(player, "To: ")
  if name then screen.refuse(player, mailbox.write(player, name)) end
end

---@param player Player
return function(player)
  local last
  repeat
    local page, older = mailbox.list(player, last)
    screen.open(player, "Mail")
    pager.wait(player, page)
    local key = menu.choose(player, {
      prompt = "Mail",
      inline = true,
      { key = "n", label = "Read new", run = read_new, off = mailbox.unread(player) == 0 },
      { key = "r", label = "Read by number", run = by_number, off = player.guest },
      { key = "#", run = by_number, off = player.guest },
      { key = "w", label = "Write", run = write, off = player.guest and not mud.game().guest_mail },
      { key = "o", label = "Older", off = not older, run = function() last = older end },
      { key = "l", label = "Latest", off = not last, run = function() last = nil end },
      { key = "q", label = "Back" },
    })
  until key == "q"
end
