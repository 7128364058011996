package world

import (
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/transcript"
)

// Test plays the transcripts of the game in cfg.Scripts whose paths contain
// match, each on a new database. It writes a line for each to out, and returns an
// error unless all pass.
func Test(cfg Config, match string, out io.Writer) error {
	settings, err := cfg.gameConfig()
	if err != nil {
		return err
	}
	tree, err := source.ReadFolder(cfg.Scripts)
	if err != nil {
		return err
	}
	passed, failed := 0, 0
	for _, name := range tree.Paths() {
		if !strings.EqualFold(path.Ext(name), ".test") || !strings.Contains(name, match) {
			continue
		}
		if err := transcript.Run(settings, tree, name); err != nil {
			failed++
			fmt.Fprintf(out, "FAIL %s\n%v\n\n", name, err)
		} else {
			passed++
			fmt.Fprintf(out, "ok   %s\n", name)
		}
	}
	if passed+failed == 0 {
		return fmt.Errorf("%s has no transcripts to play; write one as tests/NAME.test", cfg.Scripts)
	}
	if fmt.Fprintf(out, "%d passed, %d failed\n", passed, failed); failed > 0 {
		return fmt.Errorf("%d of %d transcripts failed", failed, passed+failed)
	}
	return nil
}

// WriteFolder makes dir hold files, by slash-separated path, all or nothing. It
// overwrites nothing: dir must be missing or empty.
func WriteFolder(dir string, files map[string]string) error {
	return source.Tree(files).WriteFolder(dir)
}
