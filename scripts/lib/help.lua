-- The help command, and what to say to a line that nothing understood.
local labels = require("lib.util.labels")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local phrases = require("lib.util.phrases")
local signal = require("lib.util.signal")
local slips = require("lib.util.slips")
local text = require("lib.util.text")
local vocabulary = require("lib.util.vocabulary")

local T = language.text

local ARTICLES = vocabulary.set("the")

---Returns the patterns that start with word, and every first word that there is.
---@param player Player
---@param word string
---@param nearby boolean whether to count the verbs of the room and its things
---@return string[] patterns
---@return string[] words
local function verbs(player, word, nearby)
  local patterns, words = {}, {}
  for _, pattern in ipairs(player:verbs(nearby)) do
    local first = mud.lower(pattern:match("^ *(%S+)"))
    if first == word or first == vocabulary.english(word) then
      -- A command that parses "<rest>" itself has its forms on its page.
      patterns[#patterns + 1] = pattern:find(" <rest>$") and pages.usage(player, first) or vocabulary.usage(pattern)
    end
    if not first:find("^<") then words[#words + 1] = first end
  end
  signal.emit("words", player, words, nearby)
  return patterns, words
end

---@param player Player
---@param topics string[]
---@return string
local function linked(player, topics)
  local shown = {}
  for i, topic in ipairs(topics) do
    shown[i] = labels.link(player, vocabulary.shown(topic), "help", topic)
  end
  return table.concat(shown, ", ")
end

---@param patterns string[]
---@return string
local function suggestion(patterns)
  local either = patterns[1]
  for i = 2, #patterns do
    either = T("$one, or $other", either, patterns[i])
  end
  return T("Try: $usage", either)
end

mud.command("help", function(player)
  local lines, listed = { T('Type "help" and one of these to learn more.') }, {}
  for _, section in ipairs(pages.sections(player)) do
    local title = language.word("help section", section.name)
    lines[#lines + 1] = mud.fmt("{bold}%s:{/} %s", title, linked(player, section.topics))
  end
  local others = {}
  for _, word in ipairs((select(2, verbs(player, "", false)))) do
    if not listed[word] and not pages.mentions(word) and not text.shorthands[word] then others[#others + 1] = word end
    listed[word] = true
  end
  if #others > 0 then lines[#lines + 1] = T("{bold}Also:{/} $commands", linked(player, others)) end
  player:send(table.concat(lines, "\n"))
end)

mud.command("help <topic>", function(player, args)
  local topic = mud.lower(args.topic)
  if not pages.mentions(topic) then topic = vocabulary.english(topic) end
  topic = text.shorthands[topic] or not pages.mentions(topic) and phrases.synonyms[topic] or topic
  local page = pages.find(player, topic)
  if page then return player:send(page) end
  local patterns = verbs(player, topic, false)
  if #patterns > 0 then return player:send(suggestion(patterns)) end
  local topics = pages.topics(player)
  for i, english in ipairs(topics) do
    topics[i] = vocabulary.shown(english)
  end
  local nearest = mud.suggest(topic, topics)
  player:send(nearest and T('There is no help on that. Did you mean "help $topic"?', nearest)
    or T("There is no help on that."))
end)

text.shorthand("?", "help")

mud.on("unknown", function(player, line)
  local word = mud.lower(line:match("%S+") or "")
  if word == "" then return end
  -- "pull the lever" is "pull lever".
  local bare = line:gsub(" [Tt]he ", " ")
  if language.active then bare = bare:gsub(" ([^ ]+)", function(one) return ARTICLES[mud.lower(one)] and "" end) end
  if bare ~= line and player:perform(bare) then return end
  if signal.ask("understand", player, line) then return end
  word = text.shorthands[vocabulary.english(word)] or word
  local patterns, words = verbs(player, word, true)
  if #patterns > 0 then return player:send(suggestion(patterns)) end
  local nearest = slips.meant(word, words)
  player:send(nearest and T('I don\'t know $typed. Did you mean "$command"?', text.quoted(word), nearest)
    or T('I don\'t know $typed. Type "help" for what you can do.', text.quoted(word)))
end)

pages.add("Account", "help", T("help: list the topics. help <topic>: explain one."), { "?" })
