-- Words what modifiers do.
local text = require("lib.util.text")
local wording = require("lib.rpg.shared.wording")

---Returns text such as "+2 armor, -10% damage", or nil if there are none.
---@param modifiers table<string, Amount>
---@return string?
return function(modifiers)
  local changes = {}
  for i, stat in ipairs(text.sorted_keys(modifiers)) do
    changes[i] = tostring(modifiers[stat]):gsub("^%d", "+%0") .. " " .. wording.stat(stat)
  end
  return changes[1] and table.concat(changes, ", ")
end
