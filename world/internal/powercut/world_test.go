package powercut_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/powercut"
)

const childVariable = "MUDD_POWERCUT_CHILD"

// TestMain is also the program that is traced.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		m.Run()
		return
	}
	if err := runChild(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func child(dir, job string) *exec.Cmd {
	command := exec.Command(os.Args[0], dir, job)
	command.Env = append(os.Environ(), childVariable+"=1", "GORACE=atexit_sleep_ms=0")
	return command
}

// runChild plays a number of rounds, or does the job "upkeep" or "upgrade".
func runChild(dir, job string) error {
	switch job {
	case "upkeep":
		return upkeep(dir)
	case "upgrade":
		return upgrade(dir)
	}
	rounds, err := strconv.Atoi(job)
	if err != nil {
		return err
	}
	return withBank(dir, func(address string) error { return play(address, rounds) })
}

func upkeep(dir string) error {
	db := world.Database(database(dir))
	if err := db.CopyTo(database(filepath.Join(dir, "backup"))); err != nil {
		return err
	}
	fmt.Println("copied")
	return db.Compact()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// cutAt cuts the power before each of some steps, and returns the first fault that
// an audit finds.
func cutAt(t *testing.T, trace powercut.Trace, points []int) error {
	image := t.TempDir()
	for i, at := range points {
		trace.Cut(t, at, rand.New(rand.NewPCG(uint64(at), uint64(i))), image)
		if err := audit(image, trace.Said(at)); err != nil {
			return fmt.Errorf("cut before step %d of %d: %w", at, len(trace.Steps), err)
		}
	}
	return nil
}

// stepsOf returns the places of the steps of one kind.
func stepsOf(trace powercut.Trace, kind powercut.Kind) (points []int) {
	for i, s := range trace.Steps {
		if s.Kind == kind {
			points = append(points, i)
		}
	}
	return points
}

// next returns the place of the first step of a kind, starting at from.
func next(trace powercut.Trace, kind powercut.Kind, from int) int {
	return from + slices.IndexFunc(trace.Steps[from:], func(s powercut.Step) bool { return s.Kind == kind })
}

// largestCommits returns the ends of both syncs of the n commits that write the
// most pages. Those are the ones that fold the journal.
func largestCommits(trace powercut.Trace, n int) (points []int) {
	ends := stepsOf(trace, powercut.EndSync)
	writes := map[int]int{}
	for _, at := range stepsOf(trace, powercut.Write) {
		writes[next(trace, powercut.EndSync, at)]++
	}
	slices.SortStableFunc(ends, func(a, b int) int { return writes[b] - writes[a] })
	for _, at := range ends[:n] {
		points = append(points, at, next(trace, powercut.EndSync, at+1))
	}
	return points
}

// span returns the numbers from first to last.
func span(first, last int) (points []int) {
	for at := first; at <= last; at++ {
		points = append(points, at)
	}
	return points
}

// sample picks up to n points.
func sample(points []int, n int) []int {
	points = slices.Clone(points)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points[:min(n, len(points))]
}

// oldestEntry returns the number of the first entry that is still in the journal.
func oldestEntry(t *testing.T, dir string) (number uint64) {
	db, err := bolt.Open(database(dir), 0, &bolt.Options{ReadOnly: true})
	must(t, err)
	defer db.Close()
	must(t, db.View(func(tx *bolt.Tx) error {
		key, _ := tx.Bucket([]byte("journal")).Cursor().First()
		number = binary.BigEndian.Uint64(key)
		return nil
	}))
	return number
}

func TestAPowerCutLosesNothingThatAPlayerWasTold(t *testing.T) {
	const rounds = 130
	dir := t.TempDir()
	trace := powercut.Record(t, dir, child(dir, strconv.Itoa(rounds)))
	end := len(trace.Steps)
	facts, growths := len(factPattern.FindAllString(trace.Said(end), -1)), stepsOf(trace, powercut.Resize)
	if oldest := oldestEntry(t, dir); facts < 3*rounds || len(growths) < 10 || oldest == 1 {
		t.Fatalf("too little happened: %d facts, %d growths, and the journal starts at %d", facts, len(growths), oldest)
	}
	var afterGrowth []int
	for _, at := range growths {
		afterGrowth = append(afterGrowth, at+1)
	}
	for name, points := range map[string][]int{
		"while the database is made": span(0, next(trace, powercut.Say, 0)),
		"while the file grows":       sample(afterGrowth, 6),
		"while the journal folds":    largestCommits(trace, 6),
		"just before a sync ends":    sample(stepsOf(trace, powercut.EndSync), 20),
		"at any step":                append(sample(span(0, end), 15), end),
	} {
		t.Run(name, func(t *testing.T) { must(t, cutAt(t, trace, points)) })
	}
}

// A server that is killed may leave a commit that the next one can read, though it
// is not yet on the disk.
func TestAPowerCutAfterAKillLosesNothing(t *testing.T) {
	dir := t.TempDir()
	first := powercut.Record(t, dir, child(dir, "5"))
	syncs := stepsOf(first, powercut.BeginSync)
	named := slices.IndexFunc(first.Steps, func(s powercut.Step) bool { return s.Kind == powercut.Name && s.Path == "world.db" })
	middle := len(syncs) * 3 / 4
	for name, killedAt := range map[string]int{
		"as the database gets its name": named + 1,
		"before one sync":               syncs[middle],
		"before the next":               syncs[middle+1],
		"before a third":                syncs[middle+2],
	} {
		t.Run(name, func(t *testing.T) {
			trace := first.Restart(t, killedAt, child(dir, "1"))
			greeting := next(trace, powercut.Say, killedAt)
			firstSync := next(trace, powercut.EndSync, next(trace, powercut.Write, killedAt))
			must(t, cutAt(t, trace, slices.Repeat([]int{greeting + 1, firstSync, len(trace.Steps)}, 3)))
		})
	}
}

func TestAPowerCutDuringUpkeepLosesNothing(t *testing.T) {
	dir := t.TempDir()
	played := powercut.Record(t, dir, child(dir, "5"))
	said := played.Said(len(played.Steps))
	must(t, os.Mkdir(filepath.Join(dir, "backup"), 0o700))
	trace := powercut.Record(t, dir, child(dir, "upkeep"))
	image := t.TempDir()
	backup := filepath.Join(image, "backup")
	dice := rand.New(rand.NewPCG(3, 4))
	for _, at := range slices.Repeat(append(stepsOf(trace, powercut.EndSync), len(trace.Steps)), 3) {
		trace.Cut(t, at, dice, image)
		err := audit(image, said)
		if _, missing := os.Stat(database(backup)); missing == nil || trace.Said(at) != "" {
			err = errors.Join(err, audit(backup, said))
		}
		if err != nil {
			t.Fatalf("cut before step %d of %d: %v", at, len(trace.Steps), err)
		}
	}
}

func isSync(s powercut.Step) bool { return s.Kind == powercut.BeginSync || s.Kind == powercut.EndSync }

// Each fault turns the steps of the real server into those of a careless one.
var faults = map[string]func([]powercut.Step) []powercut.Step{
	"the database is never synced": func(steps []powercut.Step) []powercut.Step {
		return slices.DeleteFunc(steps, func(s powercut.Step) bool { return isSync(s) && s.Path == "world.db" })
	},

	"the folder is never synced": func(steps []powercut.Step) []powercut.Step {
		return slices.DeleteFunc(steps, func(s powercut.Step) bool { return isSync(s) && s.Path == "." })
	},

	"output leaves just before its sync ends": func(steps []powercut.Step) []powercut.Step {
		lastSync := -1
		for i, s := range steps {
			if s.Kind == powercut.EndSync {
				lastSync = i
			} else if s.Kind == powercut.Say && lastSync >= 0 {
				copy(steps[lastSync+1:], steps[lastSync:i])
				steps[lastSync] = s
				lastSync++
			}
		}
		return steps
	},
}

func TestAPowerCutFindsOutACarelessServer(t *testing.T) {
	dir := t.TempDir()
	trace := powercut.Record(t, dir, child(dir, "10"))
	must(t, cutAt(t, trace, sample(stepsOf(trace, powercut.Say), 3)))
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			careless := trace
			careless.Steps = fault(slices.Clone(trace.Steps))
			var points []int
			for _, at := range stepsOf(careless, powercut.Say) {
				points = append(points, at+1)
			}
			err := cutAt(t, careless, slices.Repeat(sample(points, 100), 5))
			if err == nil {
				t.Error("every audit passed")
			}
			t.Log(err)
		})
	}
}
