-- The menus and the logon sequence that a game has defined, and the mistakes in them.
local access = require("lib.bbs.access")
local codes = require("lib.bbs.codes")
local hint = require("lib.util.hint")
local shape = require("lib.util.shape")
local text = require("lib.util.text")

local book = {}

---@type table<string, MenuDefinition>
book.menus = {}
---@type MenuEntry[]
book.logon = {}

local NEEDS = "number|string"
local MENU = {
  title = "string!", prompt = "string", art = "string", text = "string", needs = NEEDS,
  drawn = "boolean", lightbar = "boolean", at = "table", bulletins = "boolean",
}
local ITEM = {
  key = "string!", label = "string", needs = NEEDS, pause = "boolean",
  screen = "string", show = "string", command = "string", menu = "string", back = "boolean",
}
local STEP = {
  needs = NEEDS, first_call = "boolean", pause = "boolean", screen = "string", show = "string", command = "string",
}
local ACTIONS = { "screen", "show", "command", "menu", "back" }

---Each menu, item and step, in order, with the file and line that it is on.
---@type { where: string, entry: table }[]
local written = {}
---Those that name something which is not there.
local broken = {}

---Checks what can be known as a file loads. It must be called by the function that the file calls.
---@param what string
---@param entry table
---@param fields table<string, string>
local function note(what, entry, fields)
  shape(what, entry, fields)
  if entry.needs ~= nil and not access.is_requirement(entry.needs) then
    error(("%s: needs must be %s"):format(what, access.REQUIREMENTS), 0)
  end
  local possible, given = {}, 0
  for _, action in ipairs(ACTIONS) do
    if fields[action] then possible[#possible + 1] = action end
    if entry[action] then given = given + 1 end
  end
  if possible[1] and given ~= 1 then error(what .. " needs exactly one of: " .. table.concat(possible, ", "), 0) end
  local _, where = pcall(error, "", 4)
  written[#written + 1] = { where = where, entry = entry }
end

---@param menu MenuDefinition
---@param item MenuEntry
local function check_key(menu, item)
  item.key = item.key:lower()
  if item.key ~= "enter" and not item.key:find("^[!-~]$") or item.key:find("[?#]") then
    error(('the key %q must be "enter", or one letter, digit or sign other than ? and #'):format(item.key), 0)
  end
  for _, other in ipairs(menu.items) do
    if other.key == item.key then error(("the menu %q has the key %q already"):format(menu.name, item.key), 0) end
  end
end

---@param number any
---@return boolean
local function is_place(number) return type(number) == "number" and number >= 1 and number % 1 == 0 end

---Defines a menu, and returns the function that adds an item to it.
---@param name string
---@param menu MenuDefinition
---@return fun(item: MenuEntry)
function book.define(name, menu)
  if type(name) ~= "string" then error('a menu needs a name: menus.define("main", { title = "Main" })', 0) end
  if book.menus[name] then error(("the menu %q is defined twice"):format(name), 0) end
  note(("the menu %q"):format(name), menu, MENU)
  if menu.at and not (is_place(menu.at[1]) and is_place(menu.at[2])) then
    error("at is a row and a column, which count from 1, such as { 8, 30 }", 0)
  end
  if (menu.at or menu.drawn) and not menu.art then error("at and drawn are for a menu that has art", 0) end
  if menu.at and not menu.lightbar then error("at places a lightbar, so it needs lightbar = true", 0) end
  if name == "main" and menu.needs then error("everyone gets the main menu; put needs on its items", 0) end
  menu.name, menu.items = name, {}
  book.menus[name] = menu
  return function(item)
    note("an item", item, ITEM)
    check_key(menu, item)
    menu.items[#menu.items + 1] = item
  end
end

---Adds a step to the logon sequence.
---@param step MenuEntry
function book.add_step(step)
  note("a step of the logon", step, STEP)
  book.logon[#book.logon + 1] = step
end

---Returns what screens/NAME.lua returns, or for "NAME.part" that part of it, if it is a function.
---@param name string
---@return (fun(player: Player))?
function book.screen(name)
  local file, part = name:match("^([^.]*)%.?(.*)")
  local found = mud.file("screens/" .. file .. ".lua") and require("screens/" .. file)
  if part ~= "" then found = type(found) == "table" and found[part] end
  return type(found) == "function" and found or nil
end

---@param name string
---@return string
local function no_screen(name)
  local known = {}
  for _, path in ipairs(mud.scripts.list()) do
    local file = path:match("^screens/([^.]*)%.lua$")
    local screens = file and require(path)
    if type(screens) == "function" then known[file] = true end
    for part, value in pairs(type(screens) == "table" and screens or {}) do
      if type(value) == "function" then known[file .. "." .. tostring(part)] = true end
    end
  end
  local names = table.concat(text.sorted_keys(known), ", ")
  return hint.unknown("screen", name, known, names ~= "" and "there are " .. names or "the folder screens has none")
end

---Returns why an entry cannot work, or nil.
---@param entry MenuEntry|MenuDefinition
---@return string?
local function fault(entry)
  local path = entry.show or entry.art
  if path and not mud.file(path) then return ("there is no file %q"):format(path) end
  if entry.menu and not book.menus[entry.menu] then return hint.unknown("menu", entry.menu, book.menus) end
  if entry.screen and not book.screen(entry.screen) then return no_screen(entry.screen) end
  return nil
end

---Returns what else is wrong with an entry, or nil.
---@param entry MenuEntry|MenuDefinition
---@return string?
local function slip(entry)
  local path = entry.show or entry.art
  local code = path and codes.unknown(mud.file(path))
  if code then return ("there is no code @%s@, in %s"):format(code, path) end
  code = codes.unknown((entry.label or entry.title or "") .. " " .. (entry.text or "") .. " " .. (entry.prompt or ""))
  if code then return ("there is no code @%s@"):format(code) end
  if not entry.items or entry.name == "main" then return nil end
  for _, item in ipairs(entry.items) do
    if item.back or item.menu then return nil end
  end
  return ('the menu %q has no way out; add { key = "q", label = "Back", back = true }'):format(entry.name)
end

---Reports whether an item or a step, or the art of a menu, is to be left out.
---@param entry MenuEntry|MenuDefinition
---@return boolean
function book.is_broken(entry) return broken[entry] == true end

mud.on("load", function()
  for _, each in ipairs(written) do
    local problem = fault(each.entry)
    broken[each.entry] = problem ~= nil
    problem = problem or slip(each.entry)
    if problem then mud.warn(each.where .. problem) end
  end
  if written[1] and not book.menus.main then mud.warn(written[1].where .. 'there is no menu "main" to start at') end
end)

return book
