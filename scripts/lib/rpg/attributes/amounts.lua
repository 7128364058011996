-- Multiplies and words tables of modifiers, for what gives so much for each point or level.
local language = require("lib.util.language")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local wording = require("lib.rpg.shared.wording")

local T = language.text

local amounts = {}

---Raises unless a table has an amount for each name. Whether those are stats is known only once all files have run.
---@param what string names the table in an error
---@param modifiers table?
function amounts.check(what, modifiers)
  for name, amount in pairs(modifiers or {}) do
    if type(name) ~= "string" or not (type(amount) == "number" or stats.percent(amount)) then
      error(what .. ' needs a number or a share for each stat, such as { armor = 2, damage = "10%" }', 0)
    end
  end
end

---@param amount Amount?
---@param factor number
---@return Amount?
function amounts.times(amount, factor)
  if not amount or factor == 0 then return nil end
  local share = stats.percent(amount)
  return share and math.floor(share * factor * 1000 + 0.5) / 1000 .. "%" or amount * factor
end

---Returns "+2 armor, -10% damage", or nil for no modifiers.
---@param modifiers table<string, Amount>?
---@return string?
function amounts.describe(modifiers)
  local parts = {}
  for i, name in ipairs(text.sorted_keys(modifiers)) do
    parts[i] = T("$amount $stat", tostring(modifiers[name]):gsub("^%d", "+%0"), wording.stat(name))
  end
  return parts[1] and table.concat(parts, ", ")
end

return amounts
