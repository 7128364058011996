-- Tells builders of a can_ hook that seems to refuse, and does not.
local hooks = {}

local warned = {}

---Warns, once for each load, that a hook returned text. It is no error, as games may rely on its allowing.
---@param entity Entity
---@param hook string
---@param returned string
function hooks.returned_text(entity, hook, returned)
  local which = ("%s of %q"):format(hook, entity.definition)
  if warned[which] then return end
  warned[which] = true
  mud.warn(("%s returned text, which allows it; to refuse, return false, %q"):format(which, returned:sub(1, 60)))
end

return hooks
