-- How effects show: their command, and their lines in score and look.
local act = require("lib.util.act")
local active = require("lib.rpg.effects.active")
local changes = require("lib.rpg.shared.changes")
local data = require("lib.rpg.effects.data")
local language = require("lib.util.language")
local pages = require("lib.util.pages")
local signal = require("lib.util.signal")
local text = require("lib.util.text")

local T, later = language.text, language.later

---@param one ActiveEffect
---@return string
local function title(one)
  return one.stacks > 1 and T("$effect x$stacks", T(one.name), one.stacks) or T(one.name)
end

---@param one ActiveEffect
---@return string
local function line_for(one)
  local effect, given = active.defined[one.name], changes(active.modifiers(one))
  local name = mud.fmt(effect.harmful and "{red}%s{/}" or "{green}%s{/}", title(one))
  local parts = { one.left and T("$effect, for $time.", name, text.duration(math.ceil(one.left - active.INSTANT)))
    or T("$effect, with no end.", name) }
  parts[#parts + 1] = effect.desc and T(effect.desc)
  parts[#parts + 1] = given and "(" .. given .. ")"
  return "  " .. table.concat(parts, " ")
end

mud.command("effects", function(player)
  local lines = { T("You are affected by:") }
  for i, one in ipairs(active.all(player)) do
    lines[i + 1] = line_for(one)
  end
  player:send(lines[2] and table.concat(lines, "\n") or T("Nothing affects you."))
end)
text.shorthand("affects", "effects")

signal.on("score", function(player, lines)
  local titles = {}
  for i, one in ipairs(active.all(player)) do
    titles[i] = title(one)
  end
  if titles[1] then lines[#lines + 1] = T("You are affected by: $effects.", table.concat(titles, ", ")) end
end)

signal.on("details", function(thing, lines, viewer)
  local titles, granted = {}, {}
  for _, one in ipairs(active.all(thing)) do
    local look = active.defined[one.name].look
    if look then
      lines[#lines + 1] = act.text(viewer, look, data.values(look, { actor = thing }))
    elseif look == nil then
      titles[#titles + 1] = title(one)
    end
  end
  if titles[1] then
    local sentence = later("$actor [are|is] affected by: $effects.")
    lines[#lines + 1] = act.text(viewer, sentence, thing, table.concat(titles, ", "))
  end
  for _, name in ipairs(active.names_in(thing, thing.grants)) do
    if active.defined[name].look ~= false then granted[#granted + 1] = T(name) end
  end
  if granted[1] then lines[#lines + 1] = T("In use it grants: $effects.", table.concat(granted, ", ")) end
end)

pages.add("Adventure", "effects", T([[
effects (or affects): list the spells, poisons and the like that are on you, and how long each has to run.
Their time stands still while you are away.]]), { "affects" })
