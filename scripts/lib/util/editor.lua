-- The line editor.
local editor = {}

local UNPACED = { paced = false }
local HELP = [[
Type lines of text. A line with only "." saves, and ".q" gives up.
".p" prints, ".d 3" or ".d 3-5" deletes, ".i 3" inserts before line 3, ".c" clears.]]

---@param lines string[]
---@return string
local function numbered(lines)
  local shown = {}
  for i, line in ipairs(lines) do
    shown[i] = ("%3d  %s"):format(i, line)
  end
  return #shown > 0 and table.concat(shown, "\n") or "(empty)"
end

---@class Draft
---@field lines string[]
---@field at integer where the next line goes
---@field bytes integer
---@field overflow integer lines that were refused for want of room

---@param draft Draft
---@param first integer
---@param last integer
local function delete(draft, first, last)
  local kept = {}
  for i, line in ipairs(draft.lines) do
    if i < first or i > last then kept[#kept + 1] = line else draft.bytes = draft.bytes - #line - 1 end
  end
  draft.lines, draft.at = kept, math.min(first, #kept + 1)
end

---Carries out one line of input.
---@param player Player
---@param draft Draft
---@param line string
---@param limit integer
local function apply(player, draft, line, limit)
  local first, last = line:match("^%.d (%d+)%-?(%d*)$")
  local before = line:match("^%.i (%d+)$")
  local number = tonumber(first or before)
  if number and (number < 1 or number > #draft.lines + (before and 1 or 0)) then
    player:send("There is no such line.")
  elseif first then
    delete(draft, number, tonumber(last) or number)
  elseif before then
    draft.at = number
  elseif line == ".c" then
    delete(draft, 1, #draft.lines)
  elseif line == ".p" then
    player:send(numbered(draft.lines), { wrap = false })
  elseif line == ".h" or line == ".?" then
    player:send(HELP)
  elseif draft.overflow > 0 or draft.bytes + #line >= limit then
    -- The rest of a paste is swallowed too: it must not run as commands.
    if draft.overflow == 0 then
      player:send("That is over the limit of " .. limit .. ' bytes. End with "." to go on.')
    end
    draft.overflow = draft.overflow + 1
  else
    table.insert(draft.lines, draft.at, line)
    draft.at, draft.bytes = draft.at + 1, draft.bytes + #line + 1
  end
end

---Lets a player write some text, and returns it, or nil if they give up.
---If options.save returns a reason, the player sees it and goes on editing.
---@param player Player
---@param options { text: string?, limit: integer?, save: (fun(text: string): string?)? }?
---@return string?
function editor.edit(player, options)
  options = options or {}
  local start = options.text or ""
  local draft = { lines = {}, bytes = #start, overflow = 0 }
  for line in (start == "" and "" or start:gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    draft.lines[#draft.lines + 1] = line
  end
  draft.at = #draft.lines + 1
  player:send(HELP)
  if start ~= "" then player:send(numbered(draft.lines), { wrap = false }) end
  while true do
    local line = player:ask(draft.at .. "] ", UNPACED)
    if line == ".q" then return nil end
    if line ~= "." then
      apply(player, draft, line, options.limit or 256 * 1024)
    elseif draft.overflow > 0 then
      player:send(draft.overflow .. ' lines did not fit. Type "." again to save the rest, or ".q" to give up.')
      draft.overflow = 0
    else
      local written = table.concat(draft.lines, "\n")
      local problem = options.save and options.save(written)
      if not problem then return written end
      player:send(problem)
    end
  end
end

return editor
