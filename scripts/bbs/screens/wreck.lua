-- The Wreck, a door game. It is in the folder wreck.
return require("wreck.boat")
