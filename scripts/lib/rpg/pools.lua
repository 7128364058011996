-- Pools such as mana and stamina, which are spent and come back with time.
--
-- What is stored is how much is lacking, so that putting on a ring of mana again and again gains nothing.
local hint = require("lib.util.hint")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local shape = require("lib.util.shape")
local signal = require("lib.util.signal")
local stats = require("lib.util.stats")
local text = require("lib.util.text")
local vitals = require("lib.util.vitals")

local T = language.text

local pools = {}

local STEP_SECONDS = 6
-- A timer may fire this much before a step is over, by rounding.
local INSTANT = 0.002
local SHAPE = { most = "number|function!", per_level = "number", regain = "number|function", code = "string" }
local NONE = {}

---@type string[]
local names = {}
---The prompt's letter for each pool, or false.
---@type table<string, string|false>
local codes = {}
local codes_taken = { h = true, l = true, x = true, g = true }

stats.define("recovery", { base = 100, least = 0 })

---Returns what is wrong with the name of a pool, or nil.
---@param name any
---@return string?
function pools.mistake(name)
  if codes[name] ~= nil then return nil end
  return hint.unknown("pool", name, codes, "first call pools.define")
end

---@param who Entity
---@param name string
---@return number
function pools.most(who, name)
  if codes[name] == nil then error(pools.mistake(name), 0) end
  return math.floor(stats.get(who, "max_" .. name))
end

---@param who Entity
---@return integer steps of recovery since what is stored was true
local function steps_due(who)
  return who.pools_at and math.max(0, math.floor((mud.now() - who.pools_at + INSTANT) / STEP_SECONDS)) or 0
end

---@param who Entity
---@param name string
---@return number
local function lack(who, name)
  local stored, steps = (who.pools_lack or NONE)[name], steps_due(who)
  if not stored or steps == 0 then return stored or 0 end
  return math.max(0, stored - steps * stats.get(who, name .. "_regain") * stats.get(who, "recovery") / 100)
end

---Returns what a pool holds, and the most.
---@param who Entity
---@param name string
---@return number
---@return number
local function level_of(who, name)
  local most = pools.most(who, name)
  return math.max(0, math.floor(most - lack(who, name) + 1e-6)), most
end

---@param who Entity
---@param name string
---@return number
function pools.get(who, name)
  return (level_of(who, name))
end

---Stores what each pool lacks now, after any change. A player who lacks any has a timer, to keep the prompt true.
---@param who Entity
---@param changes table<string, number> amounts to add, by pool
local function settle(who, changes)
  local lacking = {}
  for _, name in ipairs(names) do
    local amount = lack(who, name) - (changes[name] or 0)
    lacking[name] = amount > 1e-6 and amount or nil
  end
  local at = next(lacking) and (who.pools_at and who.pools_at + steps_due(who) * STEP_SECONDS or mud.now())
  who.pools_lack, who.pools_at = at and lacking, at and math.min(at, mud.now())
  if not who.is_player then return end
  who:cancel("pools_step")
  if at and who.session then who:after(who.pools_at + STEP_SECONDS - mud.now(), "pools_step") end
  signal.emit("vitals", who)
end

---Adds to a pool, or takes from it, keeping between 0 and the most. Returns what it now holds.
---@param who Entity
---@param name string
---@param amount number
---@return number
function pools.add(who, name, amount)
  if type(amount) ~= "number" or amount ~= amount then error("pools.add needs a number", 2) end
  settle(who, { [name] = math.max(amount, -pools.get(who, name)) })
  return pools.get(who, name)
end

---Takes an amount if all of it is there, and reports whether it was.
---@param who Entity
---@param name string
---@param amount number
---@return boolean
function pools.spend(who, name, amount)
  if type(amount) ~= "number" or amount ~= amount or amount < 0 then error("pools.spend takes 0 or more", 2) end
  if pools.get(who, name) < amount then return false end
  settle(who, { [name] = -amount })
  return true
end

---@param name string
---@param fields { most: number|function, per_level: number?, regain: number|function?, code: string? }
local function define_stats(name, fields)
  local most_stat = "max_" .. name
  stats.define(most_stat, { least = 0, base = function(who)
    local most = type(fields.most) == "function" and fields.most(who) or fields.most
    return tonumber(who[most_stat]) or most + (fields.per_level or 0) * (vitals.level(who) - 1)
  end })
  stats.define(name .. "_regain", { least = 0, fraction = true, base = function(who)
    if type(fields.regain) == "function" then return fields.regain(who) end
    return fields.regain or math.max(1, pools.most(who, name) / 20)
  end })
end

---@param name string
---@param fields { most: number|function, per_level: number?, regain: number|function?, code: string? }
function pools.define(name, fields)
  if type(name) ~= "string" or not name:find("^%l[%l_]*$") or name == "hp" then
    error('a pool\'s name is one word in lower case, other than "hp": pools.define("mana", { most = 20 })', 2)
  end
  local what = ("the pool %q"):format(name)
  if codes[name] ~= nil then error(what .. " is defined twice", 2) end
  shape(what, fields, SHAPE)
  if fields.code and (codes_taken[fields.code] or not fields.code:find("^%l$")) then
    local taken = table.concat(text.sorted_keys(codes_taken), ", ")
    error(what .. " needs code to be one letter in lower case, other than " .. taken, 2)
  end
  local code = fields.code or name:sub(1, 1)
  names[#names + 1], codes[name] = name, not codes_taken[code] and code
  codes_taken[code] = true
  define_stats(name, fields)
  local lines = { T('Some skills use up $pool, which comes back with time. "score" shows how much you have.', T(name)) }
  lines[2] = codes[name] and T("In your prompt, %$code is what you have, and %$most is the most.", code, code:upper())
    or nil
  pages.add("Adventure", name, table.concat(lines, "\n"), { mud.lower(T(name)) })
end

local player_kind = mud.extend("mud/player")

function player_kind:pools_step()
  if self.session then settle(self, NONE) end
end

signal.on("joined", function(player)
  if player.pools_at then settle(player, NONE) end
end)

mud.on("part", function(player)
  if player.pools_at then player:cancel("pools_step") end
end)

signal.on("leveled", function(player)
  player.pools_lack = nil
  settle(player, NONE)
end)

signal.on("gauges", function(player, gauges)
  for _, name in ipairs(names) do
    local value, most = level_of(player, name)
    if most > 0 then
      gauges[#gauges + 1] = { name = name, title = T(name), code = codes[name], value = value, most = most }
    end
  end
end)

signal.on("score", function(player, lines)
  for _, name in ipairs(names) do
    local value, most = level_of(player, name)
    if most > 0 then lines[#lines + 1] = T("You have $value of $most $pool.", value, most, T(name)) end
  end
end)

return pools
