-- Which boards there are, and who may do what on each.
local rules = {}

local RANKS = { guest = 0, player = 1, builder = 2, admin = 3 }
local RIGHTS = { read = "read", post = "post on", reply = "reply on", moderate = "delete others' posts on" }

mud.game({ boards = { general = { title = "General discussion" } }, guest_posts = false })

---@param board string
---@return BoardSettings
function rules.settings(board)
  return (mud.game().boards or {})[board]
end

---@param board string
---@param right string
---@return string
local function needed(board, right)
  local role = rules.settings(board)[right]
  if role then return role end
  if right == "reply" then return needed(board, "post") end
  if right == "post" then return mud.game().guest_posts and "guest" or "player" end
  return right == "read" and "guest" or "admin"
end

---Returns a sentence if the player may not do that. A mistaken role allows nobody.
---@param player Player
---@param board string
---@param right "read"|"post"|"reply"|"moderate"
---@return string?
function rules.refusal(player, board, right)
  local rank = RANKS[player.guest and "guest" or player.role]
  if not rules.settings(board) or rank < (RANKS[needed(board, "read")] or math.huge) then
    return "There is no board of that name."
  end
  local role = needed(board, right)
  if rank >= (RANKS[role] or math.huge) then return nil end
  if role == "player" then
    return "Guests cannot " .. RIGHTS[right] .. " " .. board .. ". Reconnect with a name to make an account."
  end
  return "Only " .. tostring(role) .. "s can " .. RIGHTS[right] .. " " .. board .. "."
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
  for board in pairs(mud.game().boards or {}) do
    if not rules.refusal(player, board, "read") then boards[#boards + 1] = board end
  end
  table.sort(boards, function(a, b)
    local first, second = rules.settings(a).order or math.huge, rules.settings(b).order or math.huge
    return first < second or first == second and a < b
  end)
  return boards
end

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
      if not RANKS[value] then return name .. ' must be "guest", "player", "builder" or "admin"' end
    elseif name == "order" or name == "keep" then
      if type(value) ~= "number" or name == "keep" and value < 1 then return name .. " must be a number from 1 up" end
    elseif name ~= "title" then
      return "it has no setting " .. tostring(name) .. "; there are title, order, read, post, reply, moderate and keep"
    end
  end
  return nil
end

mud.on("load", function()
  for board, settings in pairs(mud.game().boards or {}) do
    local problem = mistake(board, settings)
    if problem then error("mud.game: the board " .. tostring(board) .. " is wrong: " .. problem, 0) end
  end
end)

return rules
