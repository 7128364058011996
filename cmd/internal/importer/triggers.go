package importer

import (
	"os"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/emit"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
	"github.com/mudd/mudd/world"
)

// judgeTriggers has mudd check say what each trigger lacks, so that the report has no
// list of its own of what is supported.
func judgeTriggers(w *areas.World, codes prose.Codes) error {
	files := emit.Trial(w, codes)
	if files == nil {
		return nil
	}
	dir, err := os.MkdirTemp("", "mudd-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := world.WriteFolder(dir, files); err != nil {
		return err
	}
	// Errors that it lists are about the rooms and things that the trial leaves out.
	var checked strings.Builder
	if err := world.Check(world.Config{Scripts: dir}, &checked); err != nil && checked.Len() == 0 {
		return err
	}
	emit.JudgeTriggers(w, checked.String())
	return nil
}
