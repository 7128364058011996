package scripts_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

// Each folder here or in testdata that has a tests folder is a game whose
// transcripts must pass.
func TestTranscripts(t *testing.T) {
	starters, _ := filepath.Glob("*/tests")
	fixtures, _ := filepath.Glob("testdata/*/tests")
	if len(starters) == 0 {
		t.Fatal("found no starter")
	}
	for _, tests := range append(starters, fixtures...) {
		game := filepath.Dir(tests)
		t.Run(filepath.Base(game), func(t *testing.T) {
			t.Parallel()
			var report strings.Builder
			if err := world.Test(world.Config{Library: scripts.Library(), Scripts: game}, "", &report); err != nil {
				t.Errorf("%v\n%s", err, &report)
			}
		})
	}
}
