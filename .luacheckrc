std = "lua51"
read_globals = { "mud" }
-- A method keeps its "self" even where it has no use for it.
self = false
include_files = { "**/*.lua", ".luacheckrc" }
exclude_files = { "bin/", "data/" }

-- Definitions for editors declare the globals, and their functions have no bodies.
files["scripts/luals"] = { globals = { "mud", "os", "require" }, unused = false }
