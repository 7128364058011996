-- Which optional GMCP modules each client has listed in Core.Supports.
local signal = require("lib.util.signal")

local supports = {}

-- Only these are remembered, so that a client's list takes little room.
local KNOWN = {
  ["char"] = true, ["char.items"] = true, ["char.login"] = true, ["char.status"] = true, ["client.media"] = true,
}
local VERBS = { ["core.supports.set"] = "set", ["core.supports.add"] = "add", ["core.supports.remove"] = "remove" }
local MOST_READ = 200

---@type { module: string, handler: fun(session: Session, may_log_in: boolean) }[]
local handlers = {}

---@param session Session?
---@param module string in lower case, without a version
---@return boolean
function supports.has(session, module)
  local listed = session and session.terminal.gmcp and session.gmcp_modules
  return listed and listed[module] or false
end

---Has a function called whenever a client lists a module.
---@param module string
---@param handler fun(session: Session, may_log_in: boolean)
function supports.on_listed(module, handler)
  handlers[#handlers + 1] = { module = module, handler = handler }
end

---Returns the known modules in a list such as { "Char 1", "Room 1" }.
---@param list any
---@return table<string, boolean>
local function modules_in(list)
  local modules = {}
  for i = 1, type(list) == "table" and math.min(#list, MOST_READ) or 0 do
    local module = type(list[i]) == "string" and list[i]:match("^%S*"):lower()
    if KNOWN[module] then modules[module] = true end
  end
  return modules
end

---Stores the list on the player, since a session that outlives a restart loses its fields.
---@param player Player
local function remember(player)
  local listed = player.session.gmcp_modules
  if listed or player.gmcp_modules then player.gmcp_modules = listed end
end

mud.on("gmcp", function(session, name, data, may_log_in)
  local verb = VERBS[name:lower()]
  if not verb then return end
  local named, listed = modules_in(data), {}
  for module in pairs(KNOWN) do
    if named[module] then
      listed[module] = verb ~= "remove" or nil
    elseif verb ~= "set" then
      listed[module] = supports.has(session, module) or nil
    end
  end
  session.gmcp_modules = next(listed) and listed or nil
  if session.player then remember(session.player) end
  for _, entry in ipairs(handlers) do
    if named[entry.module] and listed[entry.module] then entry.handler(session, may_log_in) end
  end
end)

signal.on("joining", remember)

mud.on("resume", function(player)
  if player.gmcp_modules then player.session.gmcp_modules = player.gmcp_modules end
end)

return supports
