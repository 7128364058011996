-- The commands for file areas.
local actions = require("lib.bbs.files.actions")
local areas = require("lib.bbs.files.areas")
local language = require("lib.util.language")
local lists = require("lib.bbs.files.lists")
local message = require("lib.bbs.message")
local pager = require("lib.util.pager")
local pages = require("lib.util.pages")

local T = language.text

---Defines a command for players who are online.
---@param pattern string
---@param handler fun(player: Player, args: table<string, string>)
local function command(pattern, handler)
  mud.command(pattern, function(player, args)
    if not player.session then return false end
    handler(player, args)
  end)
end

command("files", function(player)
  local lines = {}
  for i, name in ipairs(areas.where(player, "read")) do
    lines[i] = lists.summary(player, name)
  end
  if not lines[1] then return player:send(T("There are no file areas for you.")) end
  if areas.quota(player) > 0 and areas.where(player, "upload")[1] then
    local used = mud.files.usage(areas.payer(player))
    lines[#lines + 1] = T("Your uploads take $used of $quota.", lists.size(used), lists.size(areas.quota(player)))
  end
  pager.show(player, table.concat(lines, "\n"))
end)

command("files <area>", function(player, args)
  local name, before = mud.lower(args.area):match("^(%S*) *(.*)$")
  if not areas.allow(player, name, "read") then return player:send(T("There is no file area of that name.")) end
  local page, older = lists.page(player, name, message.number(before:sub(1, 11)))
  pager.show(player, page .. (older and "\n" .. T("For older files: files $area $number", name, older) or ""))
end)

command("newfiles", function(player)
  local page, more = lists.new(player)
  player:send(page or T("There are no new files."))
  if more then player:send(T('There are more. Type "newfiles" again.')) end
end)

command("newfiles catchup", function(player)
  lists.catch_up(player)
  player:send(T("There are no new files."))
end)

command("findfile <words>", function(player, args)
  local words, before = args.words:match("^(.-) +#(%d%d?%d?%d?%d?%d?%d?%d?%d?)$")
  words = words or args.words
  local page, resume = lists.search(player, words, tonumber(before or ""))
  pager.show(player, page .. (resume and "\n" .. T("For older files: findfile $words #$number", words, resume) or ""))
end)

command("file <name>", function(player, args)
  local file = actions.find(player, args.name)
  if file then pager.show(player, lists.details(file)) end
end)

command("file describe <words>", function(player, args)
  local name, words = args.words:match("^(%S+) +(.+)$")
  if name then actions.describe(player, name, words) else player:send(T("Give the file, and then its description.")) end
end)

command("file delete <name>", function(player, args) actions.delete(player, args.name) end)
command("file approve <name>", function(player, args) actions.approve(player, args.name) end)
command("file approve", function(player) pager.show(player, lists.pending(player)) end)
command("download <names>", function(player, args) actions.download(player, args.names) end)
command("download web <names>", function(player, args) actions.link(player, args.names) end)
command("upload <area>", function(player, args) actions.upload(player, mud.lower(args.area)) end)
command("upload web <area>", function(player, args) actions.form(player, mud.lower(args.area)) end)

pages.add("Talking", "files", T([[
files: list the file areas. files <area>: list its newest files.
newfiles: list those that you have not seen. newfiles catchup: skip them.
findfile <words>: search names and descriptions.
file <name>: show one, by its name or number.
download <names>: fetch them by ZMODEM. download web <names>: get links instead.
upload <area>: send files by ZMODEM. upload web <area>: get a form instead.
file describe <name> <words>, file delete <name>: change your own.
file approve, file approve <name>: for moderators, list what waits, or let it in.]]),
  { "file", "newfiles", "findfile", "download", "upload" })
