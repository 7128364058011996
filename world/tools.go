package world

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/atlas"
	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/lint"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/messages"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/transcript"
)

// Check looks for mistakes in the game in cfg.Scripts. It writes a line for each
// to out, and returns an error if any is worse than a warning.
func Check(cfg Config, out io.Writer) error {
	tree, err := source.ReadFolder(cfg.Scripts)
	if err != nil {
		return err
	}
	return withGame(cfg, tree, func(g *game.Game) error {
		problems, rooms := lint.Check(g, tree, trialStart(cfg, tree))
		warnings := 0
		for _, p := range problems {
			fmt.Fprintln(out, p)
			if p.Warning {
				warnings++
			}
		}
		if faults := len(problems) - warnings; faults > 0 {
			return fmt.Errorf("%s has %s and %s", cfg.Scripts, count(faults, "error"), count(warnings, "warning"))
		}
		_, err := fmt.Fprintf(out, "%s, no errors, %s\n", count(rooms, "room"), count(warnings, "warning"))
		return err
	})
}

// trialStart returns a start of the game that does nothing outside a scratch database.
func trialStart(cfg Config, tree source.Tree) lint.Trial {
	cfg.DryRun, cfg.Logger = true, slog.New(slog.DiscardHandler)
	return func() (warnings []string, failures []*sandbox.Error) {
		err := withGame(cfg, tree, func(g *game.Game) error {
			defer g.Jobs.Close()
			g.OnWarning = func(message string) { warnings = append(warnings, message) }
			g.OnError = func(failure *sandbox.Error) { failures = append(failures, failure) }
			g.SendTo(nowhere{})
			return g.Start(nil, tree)
		})
		if err != nil {
			warnings = append(warnings, "the game does not start: "+err.Error())
		}
		return warnings, failures
	}
}

func doesNotLoad(cfg Config, err error) error {
	return fmt.Errorf("the game does not load (mudd check %s lists every problem): %w", cfg.Scripts, err)
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Map writes to out an SVG of the rooms of the game in cfg.Scripts whose ids start
// with prefix, or whose area is prefix.
func Map(cfg Config, prefix string, out io.Writer) error {
	tree, err := source.ReadFolder(cfg.Scripts)
	if err != nil {
		return err
	}
	return withGame(cfg, tree, func(g *game.Game) error {
		p, err := g.Scripts.Inspect(tree)
		if err != nil {
			return doesNotLoad(cfg, err)
		}
		rooms := roomsToDraw(p, prefix)
		switch {
		case len(rooms) == 0:
			return fmt.Errorf("%s has no rooms to draw; define one with mud.room", cfg.Scripts)
		case !slices.ContainsFunc(rooms, func(r atlas.Room) bool { return !r.Hidden }):
			return fmt.Errorf("no room has the area %q, or an id that starts so; the first id is %q", prefix, rooms[0].ID)
		}
		return atlas.Draw(out, strings.TrimSuffix(markup.Plain(p.Setting("name"))+": "+prefix, ": "), rooms)
	})
}

func roomsToDraw(p *program.Program, prefix string) (rooms []atlas.Room) {
	all, start, entered := outline.Read(p, p.Tree).Rooms(p), outline.Start(p), map[string]bool{}
	for _, r := range all {
		for _, exit := range r.Exits {
			entered[exit.To] = true
		}
	}
	for _, r := range all {
		if r.Template && !entered[r.ID] && r.ID != start {
			continue
		}
		shown := strings.HasPrefix(r.ID, prefix) || r.Text("area") == prefix
		room := atlas.Room{ID: r.ID, Name: cmp.Or(markup.Plain(r.Text("name")), r.ID), Area: areaTitle(p, r),
			Source: fmt.Sprintf("%s:%d", r.File, r.Line), Start: r.ID == start, Hidden: !shown}
		for _, exit := range r.Exits {
			room.Exits = append(room.Exits, atlas.Exit{Name: exit.Name, To: exit.To, Scripted: exit.Scripted})
		}
		rooms = append(rooms, room)
	}
	return rooms
}

// areaTitle is the same for keep/vault as for a room whose area is "keep/area".
func areaTitle(p *program.Program, r *outline.Room) string {
	area := r.Text("area")
	if def := p.Definitions[area]; def != nil && path.Base(area) != "area" {
		return strings.TrimSuffix(area+": "+markup.Plain((&outline.Room{Definition: def}).Text("name")), ": ")
	}
	return cmp.Or(strings.TrimSuffix(area, "/area"), r.ID[:max(strings.LastIndex(r.ID, "/"), 0)])
}

// MessageOptions choose what Messages writes.
type MessageOptions struct {
	// All adds the messages of the library's systems that the game has not turned on.
	All bool
	// Missing is the code of a language. Only the messages that it has no translation for are written.
	Missing string
}

// Messages writes to out a gettext template of the sentences and words of the game in
// cfg.Scripts, and of the parts of the library that it uses.
func Messages(cfg Config, options MessageOptions, out io.Writer) error {
	if options.Missing != "" && catalog.Lineage(options.Missing) == nil {
		return fmt.Errorf("%q is not the code of a language, such as de or pt_BR", options.Missing)
	}
	tree, err := source.ReadFolder(cfg.Scripts)
	if err != nil {
		return err
	}
	return withGame(cfg, tree, func(g *game.Game) error {
		loaded, found := tree, messages.NewList()
		if options.All {
			loaded = messages.WithEverySystem(tree, g.Library)
		}
		p, err := g.Scripts.InspectMessages(loaded, found.AddAsked)
		if err != nil {
			return doesNotLoad(cfg, err)
		}
		found.AddFiles(lint.InForce(g.Library, p))
		found.AddFiles(tree)
		found.AddProgram(p)
		list := found.Messages()
		if options.Missing != "" {
			known := catalog.Load(options.Missing, g.Catalogs, tree)
			list = slices.DeleteFunc(list, func(m po.Message) bool { return known.Entry(m.Key) != nil })
		}
		return po.WriteTemplate(out, markup.Plain(p.Setting("name")), list)
	})
}

// Test plays the transcripts of the game in cfg.Scripts whose paths contain
// match, each on a new database. It writes a line for each to out, and returns an
// error unless all pass.
func Test(cfg Config, match string, out io.Writer) error {
	tree, err := source.ReadFolder(cfg.Scripts)
	if err != nil {
		return err
	}
	settings, err := cfg.gameConfig(func() source.Tree { return tree })
	if err != nil {
		return err
	}
	passed, failed := 0, 0
	for _, name := range tree.Paths() {
		if !strings.EqualFold(path.Ext(name), ".test") || !strings.Contains(name, match) {
			continue
		}
		var broken program.Errors
		if err := transcript.Run(settings, tree, name); errors.As(err, &broken) {
			return doesNotLoad(cfg, broken)
		} else if err != nil {
			failed++
			fmt.Fprintf(out, "FAIL %s\n%v\n\n", name, err)
		} else {
			passed++
			fmt.Fprintf(out, "ok   %s\n", name)
		}
	}
	if passed+failed == 0 && match != "" {
		return fmt.Errorf("%s has no transcript whose path holds %q", cfg.Scripts, match)
	}
	if passed+failed == 0 {
		return fmt.Errorf("%s has no transcripts to play; write one as tests/NAME.test", cfg.Scripts)
	}
	fmt.Fprintf(out, "%d passed, %d failed\n", passed, failed)
	if failed > 0 {
		return fmt.Errorf("%d of %d transcripts failed", failed, passed+failed)
	}
	return nil
}

// withGame calls use with a game that is to load tree and has no scripts yet, on a scratch database.
func withGame(cfg Config, tree source.Tree, use func(*game.Game) error) error {
	settings, err := cfg.gameConfig(func() source.Tree { return tree })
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
	settings.Webhooks.AnyName = true
	settings.FTN = ftn.Pretend()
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
