local discord = require("lib.util.discord")
local json = mud.json

local function same(got, want)
  if got ~= want then error(("got %s, want %s"):format(tostring(got), tostring(want)), 2) end
end

local function fails(want, fn, ...)
  local ok, problem = pcall(fn, ...)
  if ok or not problem:find(want, 1, true) then error(("got %s, want %s"):format(tostring(problem), want), 2) end
end

local function refuses(want, text)
  fails(want, function() assert(json.decode(text)) end)
end

same(json.encode({ 1 }), "[1]") -- at the top of a file too

mud.command("codec", function(player)
  same(json.encode({ b = { 1, 2.5, "x" }, a = true, c = {}, d = json.array(), e = json.null, f = player.location }),
    '{"a":true,"b":[1,2.5,"x"],"c":{},"d":[],"e":null,"f":"hall"}')
  same(json.encode(nil), "null")
  same(json.encode({ [1] = "a", [3] = "c" }), '{"1":"a","3":"c"}')
  same(json.encode(2 ^ 53), "9007199254740992")
  same(json.encode('<é>"\n\255'), '"<é>\\"\\n\\ufffd"')
  same(json.encode(json.array({ false })), "[false]")
  local cycle = {}
  cycle[1] = cycle
  fails("cyclic", json.encode, cycle)
  fails("cannot be written as JSON", json.encode, { 0 / 0 })
  fails("cannot be written as JSON", json.encode, math.huge)
  fails("a function cannot be written as JSON", json.encode, { print })
  fails("takes a list", json.array, { a = 1 })

  local text = '{"a":[],"b":[1,null,3],"c":null,"d":"\\u0007😀","e":{}}'
  same(json.encode(json.decode(text, { exact = true })), text)
  player.kept = json.decode(text)
  same(player.kept.c, nil)
  same(player.kept.b[3], 3)
  same(json.encode(json.array(player.kept.a)), "[]")
  same(json.decode("false"), false)
  same(tostring(json.null), "null")
  fails("cannot be stored", function() player.kept = json.null end)
  fails("no option 'exakt'", json.decode, "1", { exakt = true })
  same(json.encode(json.decode(("["):rep(32) .. "1" .. ("]"):rep(32))), ("["):rep(32) .. "1" .. ("]"):rep(32))
  refuses("over the limit of 32", ("["):rep(33) .. ("]"):rep(33))
  refuses("not JSON", "")
  refuses("at byte 6", '{"a":}')
  refuses("not JSON", "1 2")
  refuses("not JSON", "NaN")
  refuses("too large", "1e999")
  refuses("UTF-8", '"\255"')

  fails("'join' names a field", mud.webhook, "news", { text = "a" }, { join = "txet" })
  fails("'join_bytes' is from", mud.webhook, "news", { text = "a" }, { join = "text", join_bytes = 0 / 0 })
  same(select(2, mud.webhook("http://127.0.0.1/secret", {})), "unknown")

  same(discord.escape("à Å … ❤️ 👩‍🔬"), "à Å … ❤️ 👩‍🔬")
  same(discord.cut("aéééé", 7), "aé...")
  same(discord.cut("aéééé", 8), "aéé...")
  same(discord.cut("abc\\*defg", 7), "abc...")
  player:send("All as it should be.")
end)

mud.command("churn", function()
  local text = "[" .. ("0,"):rep(100000) .. "0]"
  for _ = 1, 1000 do pcall(json.decode, text) end
end)
