package health

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world"
)

func TestProblems(t *testing.T) {
	const day = 24 * time.Hour
	now := time.Now()
	certificate := func(age, left time.Duration) Status {
		return Status{Certificate: &Certificate{Starts: now.Add(-age), Expires: now.Add(left)}}
	}
	backup := func(every, age time.Duration) Status {
		return Status{Backup: Backups{Job: Job{LastSuccess: now.Add(-age)}, Every: SecondsOf(every)}}
	}
	for _, c := range []struct {
		status Status
		want   string
	}{
		{certificate(75*day, 15*day), ""},
		{certificate(77*day, 13*day), "the certificate expires "},
		{certificate(3*day, 3*day), ""},
		{certificate(91*day, -day), "the certificate expired "},
		{Status{Certificate: &Certificate{}}, ""},
		{backup(day, 25*time.Hour), ""},
		{backup(day, 27*time.Hour), "there has been no backup for 27 hours"},
		{backup(0, 100*day), ""},
		{Status{Uptime: 3000, Backup: Backups{Every: 3600}}, ""},
		{Status{Uptime: 4 * 3600, Backup: Backups{Every: 3600}}, "there has been no backup for 4 hours"},
		{Status{Database: 1e9, Disks: []Disk{{Folder: "data", Free: 3e9}}}, ""},
		{Status{Database: 1e9, Disks: []Disk{{Folder: "data", Free: 2e9}}}, "the disk of the data folder has 2.0 GB free, and should have 2.1 GB"},
		{Status{Saving: Saving{true, "no space"}, Disks: []Disk{{}}}, "the game cannot save: no space\nthe disk"},
	} {
		if got := strings.Join(c.status.problems(now), "\n"); !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestPercentiles(t *testing.T) {
	const s = time.Second
	got := timesOf(world.Histogram{Bounds: []time.Duration{s, 2 * s, 4 * s}, Counts: []uint64{80, 0, 15, 5}, Longest: 9 * s})
	for _, c := range [][2]Seconds{{got.P50, 50.0 / 80}, {got.P90, 2 + 2*10.0/15}, {got.P99, 4 + 5*4.0/5}} {
		if math.Abs(float64(c[0]-c[1])) > 1e-6 {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
}
