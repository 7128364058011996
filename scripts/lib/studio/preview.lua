-- Shows the studio what a player would see of a form that is not saved yet. It tries the
-- change, looks, and rolls it all back.
local stock = require("lib.util.stock")

-- Starts a message that stands for a typed line. No text of a game has it.
local TYPED = "\0"
local STAGE = "lib/preview"

---@param entity Entity
---@param fields table<string, any>? false stands for a field that is to go
local function change(entity, fields)
  for name, value in pairs(fields or {}) do
    entity[name] = value or nil
  end
end

---Makes the change, and returns the room to see it from and the lines to type there.
---@param request { id: string, fields: table?, door: string?, reset: Entry? }
---@return Entity
---@return string[]
local function arrange(request)
  local room = mud.get(request.id)
  if room and room.is_room then
    change(room, request.fields)
    if request.reset and request.reset.spawn then
      request.reset.room = room.id
      stock.reset({ request.reset }, false)
    end
    return room, request.door and { "look " .. request.door, "open " .. request.door } or { "look" }
  end
  room = mud.dig(STAGE, { name = "A Room" })
  local thing = mud.spawn(request.id, room)
  change(thing, request.fields)
  local lines, name = { thing.shop and "list" or nil }, mud.plain(thing.name)
  lines[#lines + 1] = "look " .. name
  lines[#lines + 1] = thing.text and "read " .. name or nil
  lines[#lines + 1] = thing.talk and "talk " .. name or nil
  lines[#lines + 1] = "look"
  return room, lines
end

mud.on("studio", function(player, topic, request, reply)
  if topic ~= "preview" then return end
  local trial = mud.try(function()
    local room, lines = arrange(request)
    room.dark = nil -- as to one who has a light
    player:move(room)
    for _, line in ipairs(lines) do
      player:send(TYPED .. line)
      player:perform(line)
    end
  end)
  local lines = {}
  for _, message in ipairs(trial.messages) do
    local typed = message.text:sub(1, 1) == TYPED and message.text:sub(2)
    if message.to == player and (typed or lines[1]) then
      lines[#lines + 1] = typed and { typed = typed } or { text = message.text }
    end
  end
  reply.lines, reply.error = lines, trial.error
end)
