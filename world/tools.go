package world

import (
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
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

// withGame calls use with a game that has no scripts yet, on a scratch database.
func withGame(cfg Config, use func(*game.Game) error) error {
	settings, err := cfg.gameConfig()
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "mudd-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if settings.Store, err = store.OpenScratch(filepath.Join(dir, "world.db")); err != nil {
		return err
	}
	defer settings.Store.Close()
	g, err := game.New(settings)
	if err != nil {
		return err
	}
	return use(g)
}

// WriteFolder makes dir hold files, by slash-separated path, all or nothing. It
// overwrites nothing: dir must be missing or empty.
func WriteFolder(dir string, files map[string]string) error {
	return source.Tree(files).WriteFolder(dir)
}
