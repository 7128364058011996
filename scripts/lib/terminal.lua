-- Players' own choice of width, colour, character set and screen-reader mode.
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local COLORS = { off = "none", none = "none", on = "16", ["16"] = "16", ["256"] = "256", truecolor = "truecolor" }
-- By what is typed, without its hyphens and the like.
local CHARSETS = {
  utf8 = "utf-8", latin1 = "latin-1", cp437 = "cp437", ascii = "ascii", gbk = "gbk", gb2312 = "gbk", big5 = "big5",
  shiftjis = "shift_jis", sjis = "shift_jis", euckr = "euc-kr", koi8r = "koi8-r",
  windows1251 = "windows-1251", cp1251 = "windows-1251",
}
local SWITCH, AUTO = vocabulary.table({ on = true, off = false }), vocabulary.set("auto")

---@param player Player
---@return string
local function summary(player)
  local t = player.terminal
  return T("Your terminal: width $width, color $color, charset $charset, screenreader $reader.", t.width, t.color,
    t.charset, t.screen_reader and language.word("switch", "on") or language.word("switch", "off"))
end

---Defines the command that chooses one setting.
---@param word string
---@param setting string
---@param choices string
---@param parse fun(typed: string): any
local function chooser(word, setting, choices, parse)
  local usage = T("$command $choices, or $command auto", vocabulary.shown(word), choices)
  mud.command(word, function(player) player:send(summary(player) .. "\n" .. T("To change it: $usage", usage)) end)
  mud.command(word .. " <choice>", function(player, args)
    local typed = mud.lower(args.choice)
    local value = parse(typed)
    if value == nil and not AUTO[typed] then return player:send(T("Try: $usage", usage)) end
    player.terminal_choices = player.terminal_choices or {}
    player.terminal_choices[setting] = value
    player.session:set_terminal(player.terminal_choices)
    player:send(value == nil and T("Your client decides that now.") or summary(player))
  end)
end

chooser("width", "width", T("20 to 1000"), function(typed)
  local width = tonumber(typed:match("^%d+$") or "")
  return width and width >= 20 and width <= 1000 and width or nil
end)
for _, word in ipairs({ "color", "colour" }) do
  chooser(word, "color", T("off, 16, 256 or truecolor"), function(typed)
    return COLORS[typed] or SWITCH[typed] ~= nil and COLORS[SWITCH[typed] and "on" or "off"] or nil
  end)
end
chooser("charset", "charset",
  T("utf-8, latin-1, cp437 or ascii; gbk, big5, shift_jis or euc-kr; koi8-r or windows-1251"),
  function(typed) return CHARSETS[typed:gsub("[-_ ]", "")] end)
chooser("screenreader", "screen_reader", T("on or off"), function(typed) return SWITCH[typed] end)

mud.command("terminal", function(player) player:send(summary(player)) end)

signal.on("before_login", function(session, line)
  local word, rest = line:match("^([^ ]*) *(.*)")
  local choice = line:match("^screen ?reader *(%a*)$") or word ~= "screenreader"
    and vocabulary.english(word) == "screenreader" and rest
  if not choice then return false end
  session.screen_reader = SWITCH[choice] ~= false
  session:set_terminal({ screen_reader = session.screen_reader })
  session:send(T(session.screen_reader and "Screen reader mode is on." or "Screen reader mode is off."))
  return true
end)

signal.on("joining", function(player)
  local chosen = player.session.screen_reader
  if chosen ~= nil then
    player.terminal_choices = player.terminal_choices or {}
    player.terminal_choices.screen_reader = chosen
  end
  if player.terminal_choices then player.session:set_terminal(player.terminal_choices) end
end)

pages.add("Account", "terminal", T([[
terminal: show how the game is writing to you. Your client decides, unless you choose:
  width 100            where lines are wrapped
  color off            or 16, 256, truecolor
  charset latin-1      or utf-8, cp437, ascii, gbk and more; "charset" lists them
  screenreader on      no art, boxes or columns
Your choices are remembered. "auto" takes one back.]]), { "width", "color", "colour", "charset", "screenreader" })
