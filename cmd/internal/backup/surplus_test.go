package backup

import (
	"slices"
	"testing"
	"time"
)

func TestBackupsByHandDoNotPushOutTheWeeks(t *testing.T) {
	const day = 24 * time.Hour
	now := time.Now()
	kept := []time.Time{now.Add(-3 * day), now.Add(-2 * day), now.Add(-day)}
	for i := range 10 {
		made := now.Add(time.Duration(i) * time.Second)
		gone := surplus(kept, made, 3, day/2)
		kept = append(slices.DeleteFunc(kept, func(t time.Time) bool { return slices.Contains(gone, t) }), made)
	}
	if want := []time.Time{now.Add(-2 * day), now.Add(-day), now.Add(9 * time.Second)}; !slices.Equal(kept, want) {
		t.Errorf("kept %v", kept)
	}
}
