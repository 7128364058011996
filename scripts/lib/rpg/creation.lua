-- Character creation: a player answers questions before entering the world.
-- Races, classes and attributes bring their own steps, and a game adds more with creation.step.
local dialogue = require("lib.rpg.creation.dialogue")
local language = require("lib.util.language")
local rooms = require("lib.util.rooms")
local signal = require("lib.util.signal")
local steps = require("lib.rpg.creation.steps")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T, later = language.text, language.later

local creation = {}

-- The commands that work meanwhile: those for leaving, and for making the screen readable.
local ALLOWED = {
  quit = true, character = true, characters = true,
  terminal = true, width = true, color = true, colour = true, charset = true, screenreader = true,
}

---@type CreationStep[]
local games_own = {}

---Adds a step. Its answer is stored on the player, under its name.
---@param name string
---@param fields table
function creation.step(name, fields)
  games_own[#games_own + 1] = steps.add(name, fields)
end

---Reports whether a player is still making their character, and so is nowhere.
---@param player Entity
---@return boolean
function creation.unfinished(player)
  return player.creation_progress ~= nil
end

steps.add("pronouns", {
  order = 30, label = later("Pronouns"), default = "they",
  question = function() return T("How should others speak of you?") end,
  choices = function()
    return {
      { value = "she", name = T("she") }, { value = "he", name = T("he") }, { value = "they", name = T("they") },
    }
  end,
})

---@param player Player
local function finish(player)
  local answered = {}
  for i, name in ipairs(player.creation_progress.answered) do
    answered[i] = steps.named[name]
  end
  -- Forgotten first, so that nothing is applied twice even if a step's own code asks a question, which commits.
  player.creation_progress.answered = {}
  for _, step in ipairs(answered) do
    if step.apply then step.apply(player, player[step.field]) end
  end
  signal.emit("created", player)
  local place = mud.get(player.creation_progress.place)
  player.creation_progress = nil
  signal.emit("ready", player, place)
  -- A game's own lib/game.lua may not know that signal.
  if not player.location then player:move(place or rooms.start(player)) end
end

---@param player Player
local function carry_on(player)
  if not creation.unfinished(player) then return end
  -- Clients put their login screen away at this, and the library would send it only once the player is in the world.
  player:gmcp("Char.Name", { name = player.name, fullname = player.name })
  if not dialogue.ask(player) then finish(player) end
end

signal.on("joining", function(player)
  if creation.unfinished(player) or not steps.pending(player) then return end
  -- Leaving the world would end a fight that a dropped link did not, so the questions wait for another login.
  if player.location and signal.ask("detained", player) then return end
  player.creation_progress = { answered = {}, place = player.location }
  if player.location then player:move(nil) end
end)

signal.on("unready", creation.unfinished)

mud.on("join", function(player)
  if not (creation.unfinished(player) and player.guest) or mud.game().creation_asks_guests then
    return carry_on(player)
  end
  dialogue.take_defaults(player)
  finish(player)
end)

mud.on("resume", carry_on)

mud.on("input", function(player, line)
  if not creation.unfinished(player) then return nil end
  local word = text.first_word(line)
  -- A builder must be able to mend a step that fails.
  if word:find("^@") and player.role ~= "player" then return nil end
  if ALLOWED[vocabulary.english(word)] and player:perform(line) then return true end
  if dialogue.answer(player, line) then finish(player) end
  return true
end)

-- Whatever moves an unfinished character only chooses where it will begin.
mud.on("move", function(who, _, to)
  if not (to and who.creation_progress) then return end
  who.creation_progress.place = to
  who:move(nil)
end)

mud.on("load", function()
  local defaults = mud.definition("mud/player").fields
  for _, step in ipairs(games_own) do
    if defaults[step.field] ~= nil then
      mud.warn(("the step %q is never asked, as every player has a field %q already"):format(step.name, step.field))
    end
  end
  for _, name in ipairs(mud.game().creation_skips or {}) do
    if not steps.named[name] then
      mud.warn(("creation_skips has %q, which is no step; there are: %s")
        :format(tostring(name), table.concat(text.sorted_keys(steps.named), ", ")))
    end
  end
end)

return creation
