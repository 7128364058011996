package netcore

// idsInARow is how many ids go to one loop before the next has its share, so that a
// small server's sessions are mostly on one. A loop keeps one of Go's processors while it
// waits for input. When every processor is kept so, the runtime keeps waking to take
// them back, which adds a third to what a quiet server spends on a command.
const idsInARow = 1024

// A placement tells from a session's id which loop runs it.
type placement struct{ inARow, loops SessionID }

func (p *placement) indexOf(id SessionID) int { return int(id / p.inARow % p.loops) }
