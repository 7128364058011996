-- The triggers that the files define, and the languages that they are in.
local catalog = {}

local NONE = {}

---@class Trigger
---@field id string
---@field place string the file and line of its definition
---@field events table<string, Manner>
---@field number number
---@field words string
---@field script string
---@field language Language
---@field steps TriggerStep[]? compiled on first use

---@class TriggerStep
---@field line integer of the script
---@field act fun(run: Run, step: TriggerStep): integer? returns the step to go to, if that is not the next

---How a trigger takes an event, where its language differs from the usual.
---@class Manner
---@field event string? the event, if the language has another name for it
---@field goes_on boolean? whether the owner's next trigger is asked too
---@field answer number? what it answers, unless it says otherwise

---@class Language
---@field compile fun(script: string): TriggerStep[]
---@field suits fun(trigger: Trigger, owner: Entity, event: string, facts: table): boolean whether it is to run
---@field variables fun(facts: table, owner: Entity, trigger: Trigger): table those that a run starts with
---@field manner (fun(name: string, kind: OwnerKind): Manner?)? of the event that the language has this name for

---@type table<string, Language>
catalog.languages = {}

---@type table<string, Trigger|false>
local triggers = {}

---Returns the trigger that a definition describes, or nil.
---@param id string
---@return Trigger?
function catalog.trigger(id)
  if triggers[id] ~= nil then return triggers[id] or nil end
  local definition = mud.definition(id)
  local fields = definition and definition.fields or NONE
  local language = catalog.languages[fields.trigger_language or ""]
  triggers[id] = false
  if not (language and type(fields.script) == "string" and type(fields.events) == "string") then
    mud.warn(tostring(id) .. " is no trigger: it needs to be defined, with is, events and script")
    return nil
  end
  local events = {}
  for name in fields.events:gmatch("[%w_]+") do
    local manner = NONE
    if language.manner then manner = language.manner(name, fields.trigger_owner) end
    if manner then events[manner.event or name] = manner end
  end
  triggers[id] = {
    id = id, place = definition.file .. ":" .. definition.line, language = language, events = events,
    number = tonumber(fields.number) or 100, words = tostring(fields.words or ""), script = fields.script,
  }
  return triggers[id]
end

---Returns a number that changes when the script does.
---@param trigger Trigger
---@return number
function catalog.version(trigger)
  if trigger.version then return trigger.version end
  local sum = 0
  for at = 1, #trigger.script, 4 do
    local a, b, c, d = trigger.script:byte(at, at + 3)
    sum = (sum * 8191 + a + 256 * ((b or 0) + 256 * ((c or 0) + 256 * (d or 0)))) % 549755813881
  end
  trigger.version = sum
  return sum
end

return catalog
