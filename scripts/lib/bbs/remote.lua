-- Where a network joins boards and mail. It stays empty unless the game requires lib.bbs.fidonet.

---@class RemoteBoards
---@field refusal fun(player: Player, board: string): string? why the player may not post just now
---@field posted fun(player: Player, board: string, number: integer)
---@field removed fun(board: string, number: integer, post: Post)

---@class RemoteMail
---@field split fun(line: string): string?, string? a name with an address, if the line starts with one, and the rest
---@field write fun(player: Player, to: string, subject: string?, answered: Letter?, quoted: Quoted?): string?

---@type { boards: RemoteBoards?, mail: RemoteMail? }
return {}
