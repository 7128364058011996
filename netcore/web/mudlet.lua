-- The package for Mudlet: a map drawn from Room.Info, and gauges from Char.Vitals.
-- This runs in Mudlet, not in the game. After a change, give it a new version in
-- scripts/lib/gmcp.lua, so that players who have it fetch it again.

-- luacheck: globals mudlet mudd_panel doSpeedWalk
-- luacheck: read globals gmcp Geyser speedWalkDir send getMainWindowSize setBorderRight
-- luacheck: read globals registerNamedEventHandler deleteAllNamedEventHandlers killAnonymousEventHandler map
-- luacheck: read globals addRoom roomExists createRoomID getRoomIDbyHash setRoomIDbyHash setRoomName centerview
-- luacheck: read globals addAreaName getAreaTable getRoomArea setRoomArea getRoomsByPosition
-- luacheck: read globals getRoomCoordinates setRoomCoordinates setRoomChar
-- luacheck: read globals setExit addSpecialExit clearSpecialExits updateMap setMapZoom

local PACKAGE = "mudd"
local PANEL_PERCENT, GAUGE_PIXELS, ROOMS_ACROSS = 30, 28, 9
local COMPASS = {
  n = { 0, 1, 0 }, ne = { 1, 1, 0 }, e = { 1, 0, 0 }, se = { 1, -1, 0 },
  s = { 0, -1, 0 }, sw = { -1, -1, 0 }, w = { -1, 0, 0 }, nw = { -1, 1, 0 },
  u = { 0, 0, 1 }, d = { 0, 0, -1 },
}
-- Where a room goes that no compass direction leads to.
local ASIDE = { 2, 1, 0 }
local GAUGE_COLORS = { "#a83232", "#3259a8", "#2f7d46", "#8a6d1f" }

-- Else Mudlet tells the player to find a mapping script.
mudlet.mapper_script = true

-- Every new profile has the package generic_mapper. When a map opens, that types "look",
-- even at the login prompt, and prints its manual. It is left installed, but deaf.
for _, id in ipairs(type(map) == "table" and map.registeredEvents or {}) do
  killAnonymousEventHandler(id)
end

-- Mudlet may run this script again, and its windows last until the profile is closed.
mudd_panel = mudd_panel or { gauges = {} }
local panel = mudd_panel

-- The map

local last_room

---Returns Mudlet's id for the room with a number, if it is on the map. The numbers are
---not used as ids, as the profile may have a map already.
local function find_room(number)
  local id = getRoomIDbyHash("mudd " .. number)
  return id > 0 and roomExists(id) and id or nil
end

---Puts a room one step from another, or further that way if the place is taken.
local function place(id, area, from, step)
  local x, y, z = 0, 0, 0
  if from and getRoomArea(from) == area then x, y, z = getRoomCoordinates(from) end
  while next(getRoomsByPosition(area, x, y, z) or {}) do
    x, y, z = x + step[1], y + step[2], z + step[3]
  end
  setRoomArea(id, area)
  setRoomCoordinates(id, x, y, z)
end

---Adds a room that has not been visited, and returns its id.
local function add_room(number, area, from, step)
  local id = createRoomID()
  addRoom(id)
  setRoomIDbyHash(id, "mudd " .. number)
  setRoomChar(id, "?")
  place(id, area, from, step)
  return id
end

local function draw_exits(id, area, exits)
  clearSpecialExits(id)
  for way in pairs(COMPASS) do
    if not exits[way] then setExit(id, -1, way) end
  end
  for way, number in pairs(exits) do
    local to = find_room(number) or add_room(number, area, id, COMPASS[way] or ASIDE)
    if COMPASS[way] then setExit(id, to, way) else addSpecialExit(id, to, "go " .. way) end
  end
end

local function show_room()
  local info = gmcp.Room and gmcp.Room.Info
  if not info or info.num < 0 then return end -- it is too dark to tell
  local known_area = getAreaTable()[info.area]
  local area = known_area or addAreaName(info.area) or -1
  local id = find_room(info.num) or add_room(info.num, area, last_room, ASIDE)
  -- Until it is visited, a room is taken to be in its neighbour's area.
  if getRoomArea(id) ~= area then place(id, area, nil, ASIDE) end
  setRoomName(id, info.name)
  setRoomChar(id, "")
  draw_exits(id, area, info.exits)
  last_room = id
  centerview(id)
  if not known_area then setMapZoom(ROOMS_ACROSS, area) end
  updateMap()
end

---Mudlet calls this when a room on the map is double-clicked.
function doSpeedWalk()
  for _, way in ipairs(speedWalkDir) do
    send(way)
  end
end

-- The gauges

---Returns the names in Char.Vitals that have a maximum, as hp has maxhp.
local function gauge_names(vitals)
  local names = {}
  for name, value in pairs(vitals) do
    if name:find("^%a+$") and tonumber(value) and tonumber(vitals["max" .. name]) then names[#names + 1] = name end
  end
  table.sort(names, function(a, b) return b ~= "hp" and (a == "hp" or a < b) end)
  return names
end

local function gauge_at(row)
  if not panel.gauges[row] then
    local gauge = Geyser.Gauge:new({
      name = "mudd gauge " .. row, x = 0, y = (row - 1) * GAUGE_PIXELS, width = "100%", height = GAUGE_PIXELS - 2,
    }, panel.box)
    gauge.front:setStyleSheet("background-color: " .. GAUGE_COLORS[(row - 1) % #GAUGE_COLORS + 1])
    gauge.back:setStyleSheet("background-color: #333333")
    panel.gauges[row] = gauge
  end
  return panel.gauges[row]
end

local function show_vitals()
  local vitals = gmcp.Char and gmcp.Char.Vitals or {}
  local names = gauge_names(vitals)
  for row, name in ipairs(names) do
    local value, most, gauge = tonumber(vitals[name]), tonumber(vitals["max" .. name]), gauge_at(row)
    gauge:setValue(math.max(0, math.min(value, most)), math.max(most, 1))
    gauge.text:echo(("%s %s / %s"):format(name:upper(), value, most), "white", "c11")
    gauge:show()
  end
  for row = #names + 1, #panel.gauges do
    panel.gauges[row]:hide()
  end
  panel.map:move(0, #names * GAUGE_PIXELS)
  panel.map:resize("100%", "100%-" .. #names * GAUGE_PIXELS .. "px")
end

-- The panel that holds both

local function make_room_for_panel()
  setBorderRight(math.ceil(getMainWindowSize() * PANEL_PERCENT / 100))
end

local function remove(_, name)
  if name ~= PACKAGE then return end
  deleteAllNamedEventHandlers(PACKAGE)
  panel.box:hide()
  setBorderRight(0)
end

if not panel.box then
  panel.box = Geyser.Container:new({
    name = "mudd panel", x = 100 - PANEL_PERCENT .. "%", y = 0, width = PANEL_PERCENT .. "%", height = "100%",
  })
  panel.map = Geyser.Mapper:new({ name = "mudd map", x = 0, y = 0, width = "100%", height = "100%" }, panel.box)
end
panel.box:show()
make_room_for_panel()

registerNamedEventHandler(PACKAGE, "room", "gmcp.Room.Info", show_room)
registerNamedEventHandler(PACKAGE, "vitals", "gmcp.Char.Vitals", show_vitals)
registerNamedEventHandler(PACKAGE, "resize", "sysWindowResizeEvent", make_room_for_panel)
registerNamedEventHandler(PACKAGE, "remove", "sysUninstallPackage", remove)

-- The player may have logged in while this was being fetched.
show_vitals()
show_room()
