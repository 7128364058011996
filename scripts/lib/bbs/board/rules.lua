-- Which boards there are, and who may do what on each.
local access = require("lib.bbs.access")
local language = require("lib.util.language")
local remote = require("lib.bbs.remote")

local T, later = language.text, language.later

local rules = {}

---For each right, the refusal by the role that it needs.
local RIGHTS = {
  read = {
    player = later("Guests cannot read $board. Reconnect with a name to make an account."),
    builder = later("Only builders can read $board."), admin = later("Only admins can read $board."),
  },
  post = {
    player = later("Guests cannot post on $board. Reconnect with a name to make an account."),
    builder = later("Only builders can post on $board."), admin = later("Only admins can post on $board."),
  },
  reply = {
    player = later("Guests cannot reply on $board. Reconnect with a name to make an account."),
    builder = later("Only builders can reply on $board."), admin = later("Only admins can reply on $board."),
  },
  moderate = {
    player = later("Guests cannot delete others' posts on $board. Reconnect with a name to make an account."),
    builder = later("Only builders can delete others' posts on $board."),
    admin = later("Only admins can delete others' posts on $board."),
  },
}

mud.game({ boards = { general = { title = T("General discussion") } }, guest_posts = false })

---Returns what is wrong with a board's settings.
---@param board any
---@param settings any
---@return string?
local function mistake(board, settings)
  if type(board) ~= "string" or #board > 40 or board:find("[%s/]") or board ~= mud.lower(board) then
    return "its name must be one word in lower case"
  end
  if type(settings) ~= "table" then return 'it must be a table, such as { title = "News" }' end
  for name, value in pairs(settings) do
    if RIGHTS[name] then
      if not access.is_requirement(value) then return name .. " must be " .. access.REQUIREMENTS end
    elseif name == "order" or name == "keep" then
      if type(value) ~= "number" or name == "keep" and value < 1 then return name .. " must be a number from 1 up" end
    elseif name == "title" then
      if type(value) ~= "string" then return "title must be text" end
    elseif name == "echo" then
      if not remote.boards then return 'echo needs require("lib.bbs.fidonet") at the top of a file' end
      if type(value) ~= "string" or not value:find("^[!-9;-~]+$") then return 'echo must be a tag, such as "CHAT"' end
    else
      return "it has no setting " .. tostring(name)
        .. "; there are title, order, read, post, reply, moderate, keep and echo"
    end
  end
  return nil
end

local declared, sound = nil, {}

---Returns the boards. One with a mistake is logged and left out, so that it can
---neither break logging in nor be open to the wrong people.
---@return table<string, BoardSettings>
local function all()
  local boards = mud.game().boards
  if boards == declared then return sound end
  local checked = {}
  for board, settings in pairs(boards or {}) do
    local problem = mistake(board, settings)
    if problem then print("the board " .. tostring(board) .. " is left out: " .. problem) end
    checked[board] = not problem and settings or nil
  end
  declared, sound = boards, checked
  return sound
end

mud.on("load", all)

---@param board string
---@return BoardSettings
function rules.settings(board)
  return all()[board]
end

---@param board string
---@param right string
---@return Requirement
local function needed(board, right)
  local role = rules.settings(board)[right]
  if role then return role end
  if right == "reply" then return needed(board, "post") end
  if right == "post" then return mud.game().guest_posts and "guest" or "player" end
  return right == "read" and "guest" or "admin"
end

---Returns a sentence if the player may not do that.
---@param player Player
---@param board string
---@param right "read"|"post"|"reply"|"moderate"
---@return string?
function rules.refusal(player, board, right)
  if not rules.settings(board) or not access.allows(player, needed(board, "read")) then
    return T("There is no board of that name.")
  end
  local role = needed(board, right)
  if access.allows(player, role) then return nil end
  if type(role) == "number" then return T("On $board, that takes access level $level.", board, role) end
  return T(RIGHTS[right][role], board)
end

---Returns the board that a player means, if it is one that they may read.
---@param player Player
---@param typed string
---@return string?
function rules.find(player, typed)
  local board = mud.lower(typed)
  return not rules.refusal(player, board, "read") and board or nil
end

---Returns the boards that a player may read, in order.
---@param player Player
---@return string[]
function rules.readable(player)
  local boards = {}
  for board in pairs(all()) do
    if not rules.refusal(player, board, "read") then boards[#boards + 1] = board end
  end
  table.sort(boards, function(a, b)
    local first, second = rules.settings(a).order or math.huge, rules.settings(b).order or math.huge
    return first < second or first == second and a < b
  end)
  return boards
end

return rules
