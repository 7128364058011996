---@meta
-- Looking after accounts, and who may come in. The game never loads this file.

---@class Settings
---@field refuse_obvious_passwords? boolean A new password may not be a common word, a name, a run or a repetition.
---@field reserved_names? string[] More names that no new account or character may take.
---@field players_delete_accounts? boolean False leaves deleting an account to the admins.
---@field closed_message? string For someone who would sign up while registration is closed.
---@field invite_prompt? string Asks for an invitation's code.
---@field bad_invite_message? string

---@class AccountEntry
---@field name string
---@field role Role
---@field characters string[] Their names, oldest first.
---@field made? number
---@field last_login? number
---@field address? string Of the last login.

---@class Invitation
---@field id string The first four characters of its code.
---@field by string
---@field ends number

---Lists up to 20 accounts. It works only when an admin has typed "@accounts filter after name".
---@param filter? string A role, an address, a network or the start of a name.
---@param after? string
---@return AccountEntry[]?
---@return string? more The name to go on after; or else the reason "denied".
function mud.accounts(filter, after) end

---Renames an account or a character. It works only when an admin has typed "@rename-account old new".
---@param old string
---@param new string
---@return string? name As it is shown.
---@return ("denied"|"unknown"|"invalid"|"taken"|"banned")? reason
function mud.rename_account(old, new) end

---Deletes an account. It works only when an admin has typed "@delete-account name yes".
---@param name string
---@return true?
---@return ("denied"|"unconfirmed"|"unknown"|"character"|"last")? reason
function mud.delete_account(name) end

---Commits, checks the password, and deletes the account of the player whose command this is.
---@param player Player
---@param password string
---@return true?
---@return ("guest"|"last"|"wrong"|"throttled"|"busy")? reason
function mud.delete_own_account(player, password) end

---Returns whether a name would pass for the staff's, as Sysop or Admin2 would.
---@param name string
---@return boolean
function mud.reserved(name) end

---Returns the address that a player is connected from, or last logged in from. For IPv6 it is the /64.
---@param player Player
---@return string?
function mud.network(player) end

---Returns who may come in. While staff-only is on, staff_only is what others are told.
---@return { registration: "open"|"invite"|"closed", staff_only: string? }
function mud.access() end

---Says who may sign up. It works only when an admin has typed "@registration mode".
---@param mode "open"|"invite"|"closed"
---@return true?
---@return ("denied"|"invalid")? reason
function mud.set_registration(mode) end

---Keeps out all but the staff, or not. It works only when an admin has typed "@staff-only on reason" or "off".
---@param on boolean
---@param reason? string
---@return true?
---@return "denied"? reason
function mud.set_staff_only(on, reason) end

---Makes an invitation, and shows its code to the admin who has typed "@invite length".
---@param length? string Such as "2h" or "7d".
---@return Invitation?
---@return ("denied"|"invalid"|"full")? reason
function mud.invite(length) end

---Returns the invitations that can still be used.
---@return Invitation[]
function mud.invites() end

---Withdraws an invitation. It works only when an admin has typed "@uninvite id".
---@param id string
---@return true?
---@return ("denied"|"unknown")? reason
function mud.uninvite(id) end
