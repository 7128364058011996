-- Walking from room to room.
if require("lib.mud") ~= "on" then return end

local act = require("lib.util.act")
local around = require("lib.util.around")
local directions = require("lib.util.directions")
local find = require("lib.util.find")
local hooks = require("lib.util.hooks")
local language = require("lib.util.language")
local nouns = require("lib.util.nouns")
local pages = require("lib.util.pages")
local rules = require("lib.util.rules")
local sight = require("lib.util.sight")
local signal = require("lib.util.signal")
local spare = require("lib.util.spare")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

local LONGEST = 200
local WORDED, watched = language.active, rules.watched
local TOWARDS = vocabulary.set("to into")

-- By the direction that someone goes in.
local LEAVING = {
  north = later("$a(who) leaves north."), northeast = later("$a(who) leaves northeast."),
  east = later("$a(who) leaves east."), southeast = later("$a(who) leaves southeast."),
  south = later("$a(who) leaves south."), southwest = later("$a(who) leaves southwest."),
  west = later("$a(who) leaves west."), northwest = later("$a(who) leaves northwest."),
  up = later("$a(who) leaves up."), down = later("$a(who) leaves down."),
}
local ARRIVING = {
  north = later("$a(who) arrives from the south."), northeast = later("$a(who) arrives from the southwest."),
  east = later("$a(who) arrives from the west."), southeast = later("$a(who) arrives from the northwest."),
  south = later("$a(who) arrives from the north."), southwest = later("$a(who) arrives from the northeast."),
  west = later("$a(who) arrives from the east."), northwest = later("$a(who) arrives from the southeast."),
  up = later("$a(who) arrives from below."), down = later("$a(who) arrives from above."),
}

local thing = mud.extend("mud/thing")

---Asks a room and the things in it whether who may pass.
---@param room Entity
---@param method string
---@param who Entity
---@param direction string
---@return boolean allowed
---@return string? reason
local function permitted(room, method, who, direction)
  local guards = room:having(method)
  for i = 1, guards and #guards or 0 do
    local allowed, reason = guards[i][method](guards[i], who, direction)
    if allowed == false then return false, reason or T("You can't go that way.") end
    if type(allowed) == "string" then hooks.returned_text(guards[i], method, allowed) end
  end
  return true
end

---Takes an exit, if nothing forbids it. It works for creatures as for players.
---@param direction string
---@return boolean moved
---@return string? reason
function thing:go(direction)
  local from = self.location
  local to = directions.destination(from, direction)
  if not to then return false, T("You can't go that way.") end
  local barred = (from.doors or self.combat_foe) and signal.ask("barred", self, from, direction)
  if barred then return false, barred end
  local allowed, reason = permitted(from, "can_leave", self, direction)
  if not allowed then return false, reason end
  local step = watched.move and { actor = self, from = from, to = to, direction = direction }
  if step then
    allowed, reason = rules.allows("move", step)
    if not allowed then return false, reason or T("You can't go that way.") end
    to = mud.get(step.to) or error("a rule for move changed 'to' to " .. tostring(step.to) .. ", which is no room")
    step.to = to
  end
  allowed, reason = permitted(to, "can_enter", self, direction)
  if not allowed then return false, reason end

  if not (step and step.quiet) then
    local crowd = mud.game().crowd or 0
    local leaving, arriving = from:player_count() <= crowd, to:player_count() < crowd
    if WORDED or watched.see or watched.notice then
      local exit = vocabulary.shown(direction)
      if leaving then act.others(from, LEAVING[direction] or "$a(who) leaves $exit.", self, exit) end
      if arriving then act.others(to, ARRIVING[direction] or "$a(who) arrives.", self) end
    else
      local name = self.is_player and self.name or text.capital(self.name)
      if leaving then from:echo(name .. " leaves " .. direction .. ".", self) end -- not translated
      if arriving then to:echo(name .. directions.arrival(direction), self) end
    end
  end
  self:move(to)
  if step then rules.done("move", step) end
  return true
end

---@param player Player
---@param direction string
local function walk(player, direction)
  local moved, reason = player:go(direction)
  if not moved then player:send(reason) end
end

for _, direction in ipairs(directions.all) do
  mud.command(direction.name, function(player) walk(player, direction.name) end)
  text.shorthand(direction.short, direction.name)
end

---Returns the exit that a player means by name, which may be the start of it.
---@param player Player
---@param name string
---@param whole boolean? whether to insist on the whole name
---@return string?
local function exit_called(player, name, whole)
  name = directions.expand(mud.lower(name))
  whole = whole or directions.named[name] ~= nil -- north is not the start of northeast
  local found
  for _, exit in ipairs(player.location and directions.of(player.location) or {}) do
    local lower = mud.lower(tostring(exit))
    if lower == name or lower == vocabulary.english(name) then return exit end
    if not whole and not found and lower:sub(1, #name) == name then found = exit end
  end
  return found
end

---Reports whether an exit's name, as a line, would be taken for some other command.
---@param player Player
---@param exit string
---@return boolean
local function is_command(player, exit)
  local word = text.first_word(exit)
  for _, pattern in ipairs(player:verbs()) do
    if mud.lower(pattern:match("%S+")) == word then return true end
  end
  return false
end

---Reports whether something nearby has a verb that may take an exit's name.
---@param player Player
---@param exit string
---@return boolean
local function is_heard(player, exit)
  local word, commands = text.first_word(exit), {}
  for _, pattern in ipairs(player:verbs()) do
    commands[pattern] = true
  end
  for _, pattern in ipairs(player:verbs(true)) do
    if not commands[pattern] and (pattern:find("^<") or text.first_word(pattern) == word) then return true end
  end
  return false
end

---Returns the exit that a phrase describes, by its own name or that of where it leads: "to the church".
---@param player Player
---@param phrase string
---@return string?
local function exit_towards(player, phrase)
  local room, best, found = player.location, nouns.PART, nil
  phrase = mud.lower(phrase:sub(1, LONGEST)):gsub("^i?n?to +", ""):gsub(" %(closed%)$", "")
  phrase = phrase:match("^(up)stairs$") or phrase:match("^(down)stairs$") or phrase
  local slope, route = phrase:match("^(%a+) (.+)")
  for _, exit in ipairs(room and directions.of(room) or {}) do
    local closed, beyond = directions.closed_door(room, exit), directions.destination(room, exit)
    local door = type(room.doors) == "table" and room.doors[exit]
    local seen = beyond and not (closed or sight.is_dark(beyond)) and find.room(player)
    -- It takes a name's main word: Church Lane is no church.
    local fit = math.max(mud.fit(phrase, tostring(exit)), seen and mud.fit(phrase, beyond) or 0,
      type(door) == "table" and mud.fit(exit == slope and route or phrase, door) or 0)
    if fit > best and not (closed and closed.hidden) then best, found = fit, exit end
  end
  return found
end

---@param player Player
---@param exit string?
---@param typed string
local function go(player, exit, typed)
  local way = exit or directions.expand(mud.lower(typed))
  -- As a line of its own, so that a room's verb of that name is heard.
  local as_line = directions.named[way] or type(exit) == "string" and not is_command(player, exit)
  if as_line and signal.ask("intercept", player, way) then return end
  -- With no such verb, a channel or an alias would take it, and whoever named the exit would speak for the player.
  as_line = as_line and (directions.named[way] or is_heard(player, way))
  if not (as_line and player:perform(way)) then walk(player, way) end
end

mud.command("go <direction>", function(player, args)
  local typed = args.direction
  local first, rest = text.first_word(typed)
  if TOWARDS[first] and TOWARDS[first] ~= first and rest ~= "" then typed = rest end
  local compass = directions.named[directions.expand(mud.lower(typed))]
  go(player, exit_called(player, typed) or not compass and exit_towards(player, typed) or nil, typed)
end)

---Says why a player can't climb or enter something.
---@param player Player
---@param verb string
---@param name string
local function refuse(player, verb, name)
  local seen = find.near(player, name) or around.is_fixture(player, name)
  player:send(seen and T(verb == "climb" and "You can't climb that." or "You can't enter that.")
    or find.missing(player, name))
end

spare.command("enter", function(player, rest)
  local exit = exit_towards(player, rest == "" and "in" or rest)
  if rest == "" and exit ~= "in" then return player:send(T("Try: enter <place>")) end
  if exit then go(player, exit, rest) else refuse(player, "enter", rest) end
end)

-- TRANSLATORS: what "climb" takes to mean the way up or down, with spaces between.
local CLIMBABLE = language.word("aliases", "stairs staircase steps ladder rope tree hill slope path lane")

spare.command("climb", function(player, rest)
  local word, after = text.first_word(rest)
  word = vocabulary.english(word)
  local slope = (word == "up" or word == "down") and word
  local what = slope and after or rest
  local exit = what ~= "" and exit_towards(player, what)
  if not (exit or slope) and (what == "" or find.fit(CLIMBABLE, what) == 2) then
    exit = exit_called(player, "up") or exit_called(player, "down")
    if not exit then return player:send(T("There is nothing here to climb.")) end
  end
  if not (exit or slope) then return refuse(player, "climb", what) end
  go(player, exit or exit_called(player, slope), slope or what)
end)

-- An exit may be called anything, such as "ladder".
mud.command("<exit>", function(player, args)
  local exit = exit_called(player, args.exit, true)
  if not exit then return false end
  walk(player, exit)
end)

signal.on("words", function(player, words, nearby)
  for _, exit in ipairs(nearby and player.location and directions.of(player.location) or {}) do
    if not directions.closed_door(player.location, exit) then
      words[#words + 1] = tostring(exit)
      for _, start in ipairs(vocabulary.starts(exit)) do
        words[#words + 1] = start
      end
    end
  end
end)

pages.add("Moving", "go", T([[
Type the name of an exit to take it: north, up, ladder. "go north" works too.
So do "climb", and "enter" with the name of a place next door.
Short forms: n, s, e, w, ne, nw, se, sw, u, d.]]), {
  "move", "north", "south", "east", "west", "northeast", "northwest", "southeast", "southwest", "up", "down",
  "climb", "enter",
})
