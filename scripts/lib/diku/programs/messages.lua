-- The commands of programs that show text. Each is a function of the run and the rest of its line.
local colors = require("..triggers.colors")
local machine = require("..triggers.machine")
local names = require(".names")
local syntax = require(".syntax")
local systems = require("..triggers.systems")
local witness = require("..triggers.witness")
local world = require("..triggers.world")

local messages = {}

-- In SMAUG, a first word such as "_red" colours the line. With "*" it would also blink.
local TINTS = {
  bla = "black", red = "red", dgr = "green", bro = "yellow", dbl = "blue", pur = "magenta", cya = "cyan", cha = "white",
  dch = "bright_black", ora = "bright_red", gre = "bright_green", yel = "bright_yellow", blu = "bright_blue",
  pin = "bright_magenta", lbl = "bright_cyan", whi = "bright_white",
}

---@param run Run
---@param text string
---@return string
local function worded(run, text)
  local word, rest = text:match("^[_*](%a%a%a)%f[%s%z]%s*(.*)")
  local tint = word and TINTS[word:lower()]
  local shown = mud.capital(names.fill(run, tint and rest or text))
  return tint and colors.tinted(shown, tint) or shown
end

---@param run Run
---@return Entity?
local function actor_of(run)
  return run.owner.creature and run.owner or nil
end

function messages.echo(run, text)
  local room, shown = names.here(run), worded(run, text)
  if not room then return end
  room:echo(shown)
  witness.tell(room, shown, { actor = actor_of(run) })
end

function messages.echoat(run, rest)
  local name, text = syntax.argument(rest)
  local who = names.someone(run, name)
  if not who or who == run.owner then return end
  local shown = worded(run, text)
  who:send(shown)
  machine.fire(who, "act", { actor = actor_of(run), victim = who, arg = mud.plain(shown) })
end

function messages.echoaround(run, rest)
  local name, text = syntax.argument(rest)
  local who, room = names.someone(run, name), names.here(run)
  if not (who and room) then return end
  local shown = worded(run, text)
  room:echo(shown, who)
  witness.tell(room, shown, { actor = actor_of(run), victim = who }, "")
end

function messages.asound(run, text)
  local room, shown = names.here(run), worded(run, text)
  for _, beyond in ipairs(room and world.neighbours(room) or {}) do
    beyond:echo(shown)
  end
end

function messages.zecho(run, text)
  local room = names.here(run)
  machine.spend(#mud.players() / 20)
  if room then mud.send(world.players_in(world.zone(room)), worded(run, text)) end
end

function messages.gecho(run, text)
  machine.spend(#mud.players() / 20)
  mud.broadcast(worded(run, text))
end

function messages.dream(run, rest)
  local name, text = syntax.argument(rest)
  local who = names.someone(run, name, true)
  if who and not systems.awake(who) then who:send(worded(run, text)) end
end

function messages.log(run, text)
  print(run.trigger.id .. ": " .. mud.plain(names.fill(run, text)))
end

return messages
