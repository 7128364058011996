-- Menus and a logon sequence that are data. Where a caller is in them is kept on the session.
local access = require("lib.bbs.access")
local book = require("lib.bbs.menus.book")
local bulletins = require("lib.bbs.bulletins")
local codes = require("lib.bbs.codes")
local full_screen = require("lib.util.full_screen")
local language = require("lib.util.language")
local menu = require("lib.util.menu")
local pager = require("lib.util.pager")
local style = require("lib.util.style")
local users = require("lib.bbs.users")

local T = language.text

local menus = { define = book.define, logon = book.add_step }

local UNWRAPPED = { wrap = false }

---@param player Player
---@param entry MenuEntry
---@return boolean
local function is_open(player, entry)
  if book.is_broken(entry) or not access.allows(player, entry.needs) then return false end
  return not entry.menu or access.allows(player, book.menus[entry.menu].needs)
end

---@param player Player
local function wait_for_key(player)
  if player.session then player:key(T("{dim}Press Enter to go on{/}> ")) end
end

---Carries out an item or a step, other than a move between menus.
---@param player Player
---@param entry MenuEntry
---@param pause boolean?
local function act(player, entry, pause)
  if entry.screen then
    book.screen(entry.screen)(player)
  elseif entry.command then
    mud.input(player, entry.command)
  else
    local text, is_picture = codes.render(player, entry.show)
    if is_picture then
      player:send(text, UNWRAPPED)
    elseif not pager.wait(player, text) then
      return
    end
  end
  if pause then wait_for_key(player) end
end

mud.on("join", function(player, took_over)
  player.session.menus, player.session.logon_step = nil, not took_over and 1 or nil
end)

---Goes on with the logon sequence. A step that fails, or that the caller breaks off, is not tried again.
---@param player Player
---@return boolean unread the last step showed something, and did not say whether to wait
local function log_on(player)
  local session, unread = player.session, false
  while session.logon_step do
    local step, user = book.logon[session.logon_step], users.record(player)
    session.logon_step = step and session.logon_step + 1
    if step and is_open(player, step) and (not step.first_call or user and user.calls == 1) then
      local worked, problem = pcall(act, player, step, step.pause)
      if not worked then mud.warn("a step of the logon failed: " .. tostring(problem)) end
      unread = step.pause == nil and not step.screen
    end
  end
  return unread
end

---Returns the names of the menus that lead to a caller's, less any that they have lost the right to.
---@param player Player
---@return string[]
local function trail_of(player)
  local trail = { "main" }
  for i, name in ipairs(player.session.menus or {}) do
    if not (book.menus[name] and access.allows(player, book.menus[name].needs)) then break end
    trail[i] = name
  end
  return trail
end

---Returns a trail that ends at a menu. One that is on it already is gone back to, so that it never grows long.
---@param trail string[]
---@param name string
---@return string[]
local function leading_to(trail, name)
  local new = {}
  for _, earlier in ipairs(trail) do
    if earlier == name then break end
    new[#new + 1] = earlier
  end
  new[#new + 1] = name
  return new
end

---Returns the labels of the bulletins on a menu that a player has yet to read.
---@param player Player
---@param name string
---@return string[]
function menus.unread(player, name)
  local labels, definition = {}, book.menus[name]
  if not (definition and access.allows(player, definition.needs)) then return labels end
  for _, item in ipairs(definition.items) do
    if item.show and item.label and is_open(player, item) and bulletins.is_new(player, item.show) then
      labels[#labels + 1] = codes.format(player, item.label)
    end
  end
  return labels
end

---@param player Player
---@param definition MenuDefinition
---@param labelled boolean
---@return Menu
local function choices(player, definition, labelled)
  local items = { prompt = codes.format(player, definition.prompt or definition.title) }
  for _, item in ipairs(definition.items) do
    if is_open(player, item) then
      local label = labelled and item.label and codes.format(player, item.label) or nil
      if label and definition.bulletins and item.show and bulletins.is_new(player, item.show) then
        label = T("$label {bright_yellow}(new){/}", label)
      end
      items[#items + 1] = { key = item.key, label = label }
    end
  end
  return items
end

---Breaks text into the rows of a frame, each of which has to say its colour.
---@param text string
---@param terminal Terminal
---@return string
local function as_rows(text, terminal)
  local rows, color = {}, ""
  for line in (text:gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    for _, row in ipairs(mud.wrap(line, terminal.width - 2, terminal)) do
      rows[#rows + 1] = color .. row .. "\n"
      color = style.after(color .. row)
    end
  end
  return table.concat(rows)
end

---Shows a menu, and returns the key that is chosen.
---@param player Player
---@param definition MenuDefinition
---@param on_screen boolean? as a lightbar, whose frame must hold all that is to be seen
---@return string
local function choose(player, definition, on_screen)
  local art, is_picture
  if definition.art and not book.is_broken(definition) then art, is_picture = codes.render(player, definition.art) end
  local text = definition.text and codes.format(player, definition.text)
  local items = choices(player, definition, true)
  if on_screen then
    local terminal = player.terminal
    items.lightbar, items.prompt = true, codes.format(player, definition.title)
    if is_picture then
      items.at, items.backdrop = definition.at, art
    elseif art or text then
      items.backdrop = as_rows(mud.fmt("{bold}%s{/}\n%s", items.prompt, art or ""), terminal)
    end
    if text then items.backdrop = items.backdrop .. as_rows(text, terminal) end
    return menu.choose(player, items)
  end
  if art then player:send(art, is_picture and UNWRAPPED or nil) end
  if text then player:send(text) end
  if is_picture and definition.drawn then
    local keys = choices(player, definition, false)
    keys[#keys + 1] = { key = "?" }
    local key = menu.choose(player, keys)
    if key ~= "?" then return key end
  end
  return menu.choose(player, items)
end

---Finishes the logon sequence, shows the caller's menu, and does the one thing that they choose.
---Call it from the player's prompt function.
---@param player Player
---@param heading fun(player: Player, title: string, on_screen: true?) starts a menu. A lightbar shows its own title.
function menus.run(player, heading)
  if not book.menus.main then error('there is no menu "main" to start at', 2) end
  local unread = log_on(player)
  local trail = trail_of(player)
  local definition = book.menus[trail[#trail]]
  local on_screen = definition.lightbar and full_screen.allowed(player) or nil
  if unread and on_screen then wait_for_key(player) end
  heading(player, codes.format(player, definition.title), on_screen)
  local key, chosen = choose(player, definition, on_screen), nil
  for _, item in ipairs(definition.items) do
    if item.key == key then chosen = item end
  end
  -- The caller's level may have changed while the menu waited.
  if not (is_open(player, chosen) and access.allows(player, definition.needs)) then return end
  if chosen.menu or chosen.back then
    player.session.menus = leading_to(trail, chosen.menu or trail[#trail - 1] or "main")
    return
  end
  if definition.bulletins and chosen.show then bulletins.mark_read(player, chosen.show) end
  act(player, chosen, chosen.pause or chosen.pause == nil and not chosen.screen)
end

return menus
