-- How someone on another system is shown and stored.
local author = {}

-- No entity ever has this id, so a remote author has no player's rights.
local NOBODY = "fidonet#0"

---Returns the header of a post or letter. No account's name can end in an address.
---@param arrival FTNArrival
---@return Header
function author.header(arrival)
  return {
    author = arrival.from .. "@" .. arrival.address,
    author_id = NOBODY,
    subject = arrival.subject,
    time = arrival.time,
    msgid = arrival.id,
  }
end

---Takes Name@address apart. A local name comes back whole, as does a caller's such as Alice@rock.
---@param full string
---@return string name
---@return string? address
function author.split(full)
  local name, address = full:match("^(.*)@(%d+:[^@]*)$")
  return name or full, address
end

return author
