package world

import (
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/timing"
)

// A Histogram says how long things have taken in this run.
type Histogram struct {
	// Bounds are the upper ends of the buckets, shortest first.
	Bounds []time.Duration
	// Counts has how many fell in each bucket, and then how many were past them all.
	Counts       []uint64
	Sum, Longest time.Duration
}

// Timings returns how long commands have held up the game, each with its prompt, and
// how long groups of transactions have taken to write and sync.
func (w *World) Timings() (commands, syncs Histogram) {
	var c, s timing.Histogram
	w.call(func() { c, s = w.commandTimes, w.game.Store.SyncTimes() })
	return exportHistogram(c), exportHistogram(s)
}

func exportHistogram(h timing.Histogram) Histogram {
	return Histogram{Bounds: slices.Clone(timing.Bounds[:]), Counts: h.Counts[:], Sum: h.Sum, Longest: h.Longest}
}
