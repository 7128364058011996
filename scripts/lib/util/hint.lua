-- Words a builder's slip in a name, with the name that was probably meant.
local hint = {}

---Returns what ends such a message: the near name as a question, or else any advice.
---@param name any
---@param known table<string, any>
---@param advice string?
---@return string
function hint.near(name, known, advice)
  local names = {}
  for one in pairs(known) do
    names[#names + 1] = one
  end
  table.sort(names)
  local near = mud.suggest(tostring(name), names)
  return near and ("; did you mean %q?"):format(near) or advice and "; " .. advice or ""
end

---Says that there is no such thing.
---@param noun string
---@param name any
---@param known table<string, any>
---@param advice string?
---@return string
function hint.unknown(noun, name, known, advice)
  return ("there is no %s %q"):format(noun, tostring(name)) .. hint.near(name, known, advice)
end

return hint
