-- Lets the library's modules tell each other of things without requiring each
-- other, so that a game can leave any of them out.
local signal = {}

---@type table<string, function[]>
local handlers = {}

---@param name string
---@param handler function
function signal.on(name, handler)
  handlers[name] = handlers[name] or {}
  table.insert(handlers[name], handler)
end

---Calls every handler.
---@param name string
function signal.emit(name, ...)
  local list = handlers[name]
  for i = 1, list and #list or 0 do
    list[i](...)
  end
end

---Calls the handlers until one gives an answer, and returns that.
---@param name string
---@return any
function signal.ask(name, ...)
  local list = handlers[name]
  for i = 1, list and #list or 0 do
    local answer = list[i](...)
    if answer then return answer end
  end
  return nil
end

return signal
