-- Posting to Discord's webhooks, and making strangers' text safe in both directions.
local discord = {}

local MOST_CHARACTERS = 2000
local SUPPRESS_EMBEDS = 4
-- Discord counts characters and the queue counts bytes, which are never fewer.
local JOINED = { join = "content", join_bytes = MOST_CHARACTERS }
local CHARACTER = "[^\128-\191][\128-\191]*"
local MARKUP = "[^%w%s,'\"!?\128-\255]"

-- The code points that show as nothing, or change the direction of the text around them.
local UNSEEN = {
  { 0x80, 0x9F }, { 0xAD, 0xAD }, { 0x34F, 0x34F }, { 0x61C, 0x61C }, { 0x115F, 0x1160 }, { 0x17B4, 0x17B5 },
  { 0x180B, 0x180F }, { 0x200B, 0x200F }, { 0x2028, 0x202E }, { 0x2060, 0x206F }, { 0x2800, 0x2800 },
  { 0x3164, 0x3164 }, { 0xFE00, 0xFE0F }, { 0xFEFF, 0xFEFF }, { 0xFFA0, 0xFFA0 }, { 0xFFF0, 0xFFFB },
  { 0x1BCA0, 0x1BCA3 }, { 0x1D173, 0x1D17A }, { 0xE0000, 0xE0FFF },
}
-- Emoji and some alphabets need these, so two may follow a character that is not ASCII.
local JOINERS = { [0x200C] = true, [0x200D] = true, [0xFE0F] = true }
local MOST_JOINERS = 2

---@param character string of several bytes
---@return integer
local function code_of(character)
  local code = character:byte() % 2 ^ (7 - #character)
  for i = 2, #character do
    code = code * 64 + character:byte(i) % 64
  end
  return code
end

---@param code integer
---@return boolean
local function unseen(code)
  for _, range in ipairs(UNSEEN) do
    if code <= range[2] then return code >= range[1] end
  end
  return false
end

---@param run string of characters that are not ASCII
---@return string
local function visible(run)
  local kept, joiners = {}, MOST_JOINERS
  for character in run:gmatch("[\194-\244][\128-\191]+") do
    local code = code_of(character)
    if not unseen(code) then
      kept[#kept + 1], joiners = character, 0
    elseif JOINERS[code] and joiners < MOST_JOINERS then
      kept[#kept + 1], joiners = character, joiners + 1
    end
  end
  return table.concat(kept)
end

---Returns text as one line, without colour, and without the characters that cannot be seen.
---@param text string
---@return string
function discord.clean(text)
  local line = mud.plain(text):gsub("%s", " "):gsub("%c", ""):gsub("[\128-\255]+", visible):gsub(" +", " ")
  return (line:gsub("^ ", ""):gsub(" $", ""))
end

---Returns text cut to so many bytes, between characters, with "..." for what is lost.
---@param text string
---@param most integer
---@return string
function discord.cut(text, most)
  if #text <= most then return text end
  local start = text:sub(1, most - #"..." + 1)
  local last = start:find(CHARACTER .. "$", math.max(#start - 3, 1)) or #start
  -- A backslash that has lost its character would take the next.
  return (start:sub(1, last - 1):gsub("\\+$", "")) .. "..."
end

---Returns a player's text as one line in which Discord finds no markup, mention, emoji code or link.
---@param text string
---@return string
function discord.escape(text)
  return (discord.clean(text):gsub(MARKUP, "\\%0"))
end

---Posts a line that notifies nobody and unfolds no link. Lines that wait go out together.
---@param webhook string
---@param line string Discord's markup, in which any player's text has been escaped
---@return true?
---@return "unknown"|"full"|nil
function discord.post(webhook, line)
  if not line:find("%S") then error("discord.post needs some text, as Discord refuses an empty message", 2) end
  return mud.webhook(webhook, {
    content = discord.cut(line, MOST_CHARACTERS),
    allowed_mentions = { parse = mud.json.array() },
    flags = SUPPRESS_EMBEDS,
  }, JOINED)
end

return discord
