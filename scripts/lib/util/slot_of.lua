-- Where a thing is worn.

---Returns its place on the body, which for a weapon is "weapon", or nil.
---@param thing Entity|table an entity, or a definition's fields
---@return string?
return function(thing)
  return thing.weapon and "weapon" or type(thing.wear) == "string" and thing.wear or nil
end
