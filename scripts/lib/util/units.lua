-- What the library asks so that one entity may stand for many like things. Here each stands for one.
-- A module that counts otherwise, as lib/rpg/stacks does, assigns its own functions to this table.
local units = {}

---Returns how many things an entity stands for.
---@type fun(thing: Named): integer
function units.count()
  return 1
end

---Reports whether an entity, or one made from a definition's fields, could stand for several.
---@type fun(thing: Entity|table): boolean
function units.divisible()
  return false
end

---Returns the name of just one, and the other words that find it.
---@param thing Entity|table
---@return string? name
---@return string|string[]|nil aliases
function units.names(thing)
  return thing.name, thing.aliases
end

---Reports whether words name several of a thing, and not one of them.
---@type fun(thing: Named, words: string?): boolean
function units.is_plural()
  return false
end

---Returns an entity in the same place that stands for so many of a thing. The thing keeps the rest.
---@type fun(thing: Entity, count: integer): Entity
function units.split(thing)
  return thing
end

---Makes a new, divisible thing stand for so many.
---@type fun(thing: Entity, count: integer)
function units.resize() end

---Returns the things of a list as entities that stand for one each, for a player's command.
---@type fun(player: Entity, things: Entity[], most: integer?): Entity[]
function units.singly(_, things)
  return things
end

---Turns the values of a parsed line into as many of each thing as it asks for. False refuses the line.
---@type fun(player: Entity, grammar: Grammar, slots: string[], division: Division): boolean
function units.portion()
  return true
end

---Is told that the library has made or moved a thing.
---@type fun(thing: Entity)
function units.placed() end

---Reports whether a place that takes so many entities has no room for a thing, or a new one of an id.
---@type fun(place: Entity, most: number, thing: Entity|string|nil): boolean
function units.crowded(place, most)
  return place:thing_count() >= most
end

---Carries out an entry of resets or carries and returns what it added, or returns nil to leave it to the library.
---There is no run when the place is new.
---@type fun(entry: Entry, place: Entity, run: table?): Entity[]?
function units.restock()
  return nil
end

return units
