package engine

// The pruner drops the files of old revisions, between tasks. It goes through the history
// once at each start, which finishes what a crash cut short, and once after each revision.
type pruner struct {
	began int // the revision that was running when it last set out
	busy  bool
}

// Pruning reports whether Prune has work that it can do now. Work that waits for the
// disk can go on after Accept.
func (e *Engine) Pruning() bool {
	due := e.pruner.busy || e.pruner.began != e.Scripts.revision
	return e.KeepRevisions > 0 && due && e.Store.Backlog() < sweepBacklog
}

// Prune takes the pruning of old revisions one short step. Call it only while Pruning.
func (e *Engine) Prune() {
	if !e.pruner.busy {
		e.pruner.began = e.Scripts.revision
	}
	done, err := e.Scripts.history.Prune(e.KeepRevisions)
	e.pruner.busy = !done
	if err := e.Commit(err); err != nil {
		e.Log.Error("cannot prune old revisions; it is tried again after the next", "error", err)
	}
}
