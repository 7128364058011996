-- The switch for everything in lib/mud/. A game with no rooms puts an empty file here.
return "on"
