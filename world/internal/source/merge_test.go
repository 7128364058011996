package source

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestMergeLines(t *testing.T) {
	for name, c := range map[string]struct{ base, yours, theirs, want string }{
		"lines apart":        {"a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n", "A\nb\nC\n"},
		"neighbours":         {"a\nb\n", "A\nb\n", "a\nB\n", "A\nB\n"},
		"the same change":    {"a\nb\n", "A\nb\n", "A\nb\nc\n", "A\nb\nc\n"},
		"a removal":          {"a\nb\nc\n", "b\nc\n", "a\nb\nC\n", "b\nC\n"},
		"one line":           {"a\nb\n", "x\nb\n", "y\nb\n", clashStart + "x\n" + clashMiddle + "y\n" + clashEnd + "b\n"},
		"removed and edited": {"a\nb\n", "b\n", "y\nb\n", clashStart + clashMiddle + "y\n" + clashEnd + "b\n"},
		"no last line end":   {"a\n", "a\nx", "a\ny", "a\n" + clashStart + "x\n" + clashMiddle + "y\n" + clashEnd},
	} {
		got, clean := MergeLines(c.base, c.yours, c.theirs)
		if got != c.want || clean == HasClash(c.want) {
			t.Errorf("%s: got %q, clean: %v", name, got, clean)
		}
	}
}

// editLines drops, replaces and inserts lines at random, one in every so many. It returns
// the result, and the lines that only this side has.
func editLines(r *rand.Rand, base []string, side string, every int) (text string, added []string) {
	var lines []string
	for i := 0; i <= len(base); i++ {
		edit := r.IntN(4 * every)
		if edit == 0 || edit == 1 {
			added = append(added, fmt.Sprint(side, i))
			lines = append(lines, added[len(added)-1])
		}
		if edit == 2 {
			lines = append(lines, "end")
		}
		if i < len(base) && edit != 1 && edit != 3 {
			lines = append(lines, base[i])
		}
	}
	return joinLines(r, lines), added
}

func joinLines(r *rand.Rand, lines []string) string {
	if len(lines) == 0 || r.IntN(4) == 0 {
		return strings.Join(lines, "\n")
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestAMergeLosesNoLineThatEitherSideAdded(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(3000) {
		r, size := rand.New(rand.NewPCG(seed, 0)), 12
		if seed%50 == 0 {
			size = 600 // with more edits than the diff finds exactly
		}
		lines := make([]string, r.IntN(size))
		for i := range lines {
			lines[i] = []string{fmt.Sprint("line", i), "end", ""}[r.IntN(3)]
		}
		base := joinLines(r, lines)
		yours, yourLines := editLines(r, lines, "yours", 1+r.IntN(10))
		theirs, theirLines := editLines(r, lines, "theirs", 1+r.IntN(10))
		merged, clean := MergeLines(base, yours, theirs)
		outcomes[clean]++

		for _, added := range [][]string{yourLines, theirLines} {
			kept := slices.DeleteFunc(strings.Split(merged, "\n"), func(line string) bool { return !slices.Contains(added, line) })
			if !slices.Equal(kept, added) || clean == HasClash(merged) {
				t.Fatalf("seed %d:\nbase   %q\nyours  %q\ntheirs %q\nmerged %q, clean: %v", seed, base, yours, theirs, merged, clean)
			}
		}
		for _, sides := range [][2]string{{yours, base}, {base, yours}, {yours, yours}} {
			if got, clean := MergeLines(base, sides[0], sides[1]); got != yours || !clean {
				t.Fatalf("seed %d: one change of %q to %q gave %q", seed, base, yours, got)
			}
		}
	}
	if outcomes[true] < 300 || outcomes[false] < 300 {
		t.Errorf("too few of one kind were tried: %v", outcomes)
	}
}
