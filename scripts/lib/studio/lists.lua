-- Answers what the studio asks of the library. The engine has checked the role already.
local forms = require("lib.util.forms")
local vetting = require("lib.util.vetting")

local PAGE = 50

---@type table<string, fun(player: Player, request: table, reply: table)>
local topics = {}

function topics.forms(_, _, reply)
  for name, fields in pairs(forms.all) do
    reply[name] = fields
  end
end

function topics.vet(player, request, reply)
  for _, field in ipairs(request.fields) do
    local problem = vetting.problem(player, field.room, field.name, field.new, field.old)
    reply.problem = reply.problem or problem and field.id .. ": " .. problem or nil
  end
end

for topic, name in pairs({ reports = "lib/reports", audit = "lib/audit" }) do
  local store = mud.store(name)
  topics[topic] = function(_, request, reply)
    reply.items = store:page({ reverse = true, after = tonumber(request.after), limit = PAGE })
    reply.next = reply.items[PAGE] and reply.items[PAGE].key
  end
end

mud.on("studio", function(player, topic, request, reply)
  if topics[topic] then topics[topic](player, request, reply) end
end)
