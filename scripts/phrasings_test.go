package scripts_test

import (
	"strings"
	"testing"
)

func TestPhrasings(t *testing.T) {
	t.Parallel()
	rows := 0
	for _, section := range strings.Split(readFile(t, "testdata/phrasings/phrasings.txt"), "\n[")[1:] {
		scene, table, _ := strings.Cut(section, "]\n")
		lines := []string{"join alice", "join bob", "grant alice builder"}
		for row := range strings.SplitSeq(strings.TrimSpace(table), "\n") {
			typed, seen, ok := strings.Cut(row, " => ")
			if !ok {
				t.Fatalf("%q is not a row", row)
			}
			rows++
			lines = append(lines, "alice> scene "+scene)
			for line := range strings.SplitSeq(typed, " | ") {
				lines = append(lines, "alice> "+line)
			}
			for text := range strings.SplitSeq(seen, " | ") {
				if absent, ok := strings.CutPrefix(text, "!"); ok {
					lines = append(lines, "alice! "+absent)
				} else {
					lines = append(lines, "alice: "+text)
				}
			}
		}
		t.Run(scene, func(t *testing.T) {
			t.Parallel()
			playWith(t, "testdata/phrasings", nil, strings.Join(lines, "\n"))
		})
	}
	if rows < 300 {
		t.Errorf("only %d rows were read", rows)
	}
}
