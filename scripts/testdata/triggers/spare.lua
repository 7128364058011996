-- A file of plain data, as a zone's is. Another trigger attaches this one.
mud.thing("trigger/900", {
  is = "lib/dg/room", events = "command", words = "hum",
  script = [[
%echo% A hum begins.
wait 10 sec
%echo% The first note.
]],
})
