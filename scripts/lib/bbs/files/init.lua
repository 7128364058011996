-- File areas. Requiring this turns on their commands, and area declares one.
require("lib.bbs.files.commands")

return { area = require("lib.bbs.files.areas").declare }
