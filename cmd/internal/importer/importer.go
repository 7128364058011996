// Package importer is mudd import: it makes a game's folder from the area files of
// DikuMUD or one of its descendants.
//
// Package areas reads the files into one model, package prose tidies their text, and
// package emit turns the model into Lua. This package writes the result, and never
// loses what the author has added to an earlier import (folder.go).
package importer

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/emit"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// Options are the flags of mudd import.
type Options struct {
	Overwrite     bool   // replace the unedited files of an earlier import
	SkipMalformed bool   // leave out malformed records, rather than fail
	Colors        string // the mark that starts a colour code; if empty, the format's usual one
	Encoding      string // of files that are not Unicode; if empty, Latin-1
}

// Import makes a game in dir from the sources, which are folders, archives, area lists
// or area files. It writes a summary to out, and its progress and warnings to status.
func Import(sources []string, dir string, options Options, out, status io.Writer) error {
	codes := prose.Codes(options.Colors)
	if !slices.Contains([]prose.Codes{"", prose.NoCodes, prose.At, prose.Brace, prose.Ampersand}, codes) {
		return fmt.Errorf("--colors is %q; give @, {, & or none", options.Colors)
	}
	legacy, err := htmlindex.Get(options.Encoding)
	if err != nil && options.Encoding != "" {
		return fmt.Errorf("there is no encoding %q; give one such as windows-1251, koi8-r, gbk, big5 or shift_jis", options.Encoding)
	}
	earlier, err := earlierImport(dir, options.Overwrite)
	if err != nil {
		return err
	}
	w, err := areas.Read(sources, legacy, readingProgress(status))
	if err != nil {
		return err
	}
	if len(w.Latin1) > 0 {
		fmt.Fprintf(status, "%s is not UTF-8, so it and any like it were read as Latin-1; if letters came out wrong, give --encoding\n", w.Latin1[0])
	}
	warnOfCutFiles(w, status)
	if len(w.Malformed) > 0 && (!options.SkipMalformed || w.Start == nil) {
		return refuseMalformed(w, status)
	}
	if w.Start == nil {
		return fmt.Errorf("%s has no rooms; give the whole world, or at least a .wld file or an area with #ROOMS", sources[0])
	}
	if err := judgeTriggers(w, codes); err != nil {
		return err
	}
	files := emit.Files(w, codes)
	fmt.Fprintf(status, "Writing %d files\n", len(files))

	// Writing takes a moment, and to stop in the middle would leave half a game.
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(held)
	if err := writeImport(dir, files, earlier); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s\n%s lists them.\nMade a game in %[3]s.\n  mudd --scripts %[3]s    hosts it\n  mudd check %[3]s        looks for mistakes in it\n",
		emit.Summary(w), filepath.Join(dir, emit.ReportFile), dir)
	return nil
}

// readingProgress counts up in place on a terminal, and elsewhere by quarters.
func readingProgress(status io.Writer) func(done, total int) {
	terminal := false
	if file, ok := status.(*os.File); ok {
		info, err := file.Stat()
		terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return func(done, total int) {
		if done == total || !terminal && total >= 20 && 4*done/total > 4*(done-1)/total {
			fmt.Fprintf(status, "Read %d of %d files\n", done, total)
		} else if terminal {
			fmt.Fprintf(status, "Read %d of %d files\r", done, total)
		}
	}
}

// mostShown is how many faults of a kind are printed. The report has them all.
const mostShown = 20

func warnOfCutFiles(w *areas.World, status io.Writer) {
	shown := 0
	for _, note := range w.Notes {
		if note.Topic == areas.CutShort && shown < mostShown {
			fmt.Fprintln(status, prose.WithoutControls(fmt.Sprintf("%s: %s", note.At, note.Text)))
			shown++
		}
	}
}

// refuseMalformed lists the first malformed records, and returns the error for them.
func refuseMalformed(w *areas.World, status io.Writer) error {
	first, advice := w.Malformed[0], "correct the source"
	if len(w.Malformed) == w.Foreign && w.Start == nil {
		return fmt.Errorf("%s: %s", first.At, first.Text)
	}
	if found := w.Found; len(w.Malformed) > mostShown && 2*len(w.Malformed) > min(found.Rooms, max(found.Mobs, found.Objects)) {
		advice = "this may be " + w.Unreadable() + "; " + advice
	}
	if w.Start != nil {
		advice += ", or add --skip-malformed to import the rest"
	}
	if len(w.Malformed) == 1 {
		return fmt.Errorf("%s: %s; %s", first.At, prose.WithoutControls(first.Text), advice)
	}
	for _, bad := range w.Malformed[:min(len(w.Malformed), mostShown)] {
		fmt.Fprintln(status, prose.WithoutControls(fmt.Sprintf("%s: %s", bad.At, bad.Text)))
	}
	return fmt.Errorf("%d records are malformed, the first at %s; %s", len(w.Malformed), first.At, advice)
}
