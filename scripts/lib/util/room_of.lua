-- The room around something.

---Returns the room that something is in at any depth, or is.
---@param entity Entity?
---@return Entity?
return function(entity)
  while entity and not entity.is_room do
    entity = entity.location
  end
  return entity
end
