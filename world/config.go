package world

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	filestore "github.com/mudd/mudd/world/internal/files"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/webhook"
)

// Config holds a World's settings. A field that is left at zero means its default, here
// and in [Limits], so the zero Config hosts the starter world.
type Config struct {
	// Database is the file, which is made if it is missing. The default is "world.db".
	Database string
	// Library is the Lua that is loaded beneath the game. The default is the standard
	// library, unless the game logs players in by itself: such a game stands alone, and
	// gets none.
	Library fs.FS
	// Starter is the game that a new database gets if Scripts is empty. With the default
	// Library, the default is the starter world; with any other, a game with no files.
	Starter fs.FS
	// Scripts is a folder to take the game from, and to watch. By default there is none.
	Scripts string
	// WebURL is the address at which players reach the web port, such as
	// "https://game.example.org". Clients are sent there for sounds and the Mudlet package.
	// By default there is none.
	WebURL string
	// Webhooks are the URLs that mud.webhook posts to, by name. Only a World that has been
	// started sends anything, and not in a DryRun.
	Webhooks map[string]string
	// FTN, if set, has the game exchange FidoNet mail. Only a World that has been started
	// touches the folders, and not in a DryRun.
	FTN *FTN
	// Doors are what mud.doors lists, in order.
	Doors []Door
	// Files is where file areas keep their files, and how much they may.
	Files FileConfig
	// Modules add functions to Lua.
	Modules []Module
	Limits  Limits
	// KeepRevisions is how many of the newest revisions keep their files. A running World
	// prunes the older ones. By default all are kept.
	KeepRevisions int
	// SlowTask is how long a task may take before it is logged. The default is
	// DefaultSlowTask, and a negative time logs none.
	SlowTask time.Duration
	// Logger defaults to slog.Default.
	Logger *slog.Logger
	// DryRun keeps modules' [Call.AfterCommit] and [Call.Wait] from running anything. It
	// is for trying a copy of a live database.
	DryRun bool
	// SharedAddresses stops failed logins from slowing others at their address.
	SharedAddresses bool
	// Access is who may come in, from Start on. A field that is zero leaves what was last
	// chosen with [Accounts], unless it was set at the start before.
	Access Access
	// Restarted says that this run takes over from one that was suspended. Only what has
	// changed in Access then has any effect.
	Restarted bool
	// HashCommand, if set, is a program and arguments that run HashPasswords. The
	// hashing is then done there, at low priority in a rush, so that logins do not slow play.
	HashCommand []string
	// ReturnTime is how long after Start the sessions of an earlier run may take
	// to come back with their tickets. Its guests are removed then.
	ReturnTime time.Duration
	// Outlives, if set, picks the sessions that Close leaves open and logged in.
	Outlives func(netcore.SessionID) bool
}

// DefaultSlowTask is about the shortest pause that players notice.
const DefaultSlowTask = 100 * time.Millisecond

// HashPasswords does the work of a HashCommand, given its standard input and output.
func HashPasswords(in io.Reader, out io.Writer) error { return account.Help(in, out) }

// Limits bound what scripts can use. One that is zero has its value in DefaultLimits.
// docs/settings.md explains each.
type Limits struct {
	Instructions    int // of one task
	StringBytes     int
	MemoryBytes     int // allocated by one task
	TaskOutputBytes int // from one task to one session
	RecordBytes     int // of one entity, or one item of a mud.store
	Entities        int
	EntityTimers    int
	FamilyTimers    int // waiting timers that descend from one timer
}

// DefaultLimits returns limits that only accidents reach.
func DefaultLimits() Limits {
	return Limits{
		Instructions:    5_000_000,
		StringBytes:     1 << 20,
		MemoryBytes:     32 << 20,
		TaskOutputBytes: 768 << 10,
		RecordBytes:     4 << 20,
		Entities:        5_000_000,
		EntityTimers:    1000,
		FamilyTimers:    10_000,
	}
}

// withDefaults returns the limits with those that are zero filled in.
func (l Limits) withDefaults() (Limits, error) {
	given, defaults := reflect.ValueOf(&l).Elem(), reflect.ValueOf(DefaultLimits())
	for i := range given.NumField() {
		switch limit := given.Field(i); {
		case limit.Int() < 0:
			return l, fmt.Errorf("the limit %s is %d; give a positive number, or 0 for the default", given.Type().Field(i).Name, limit.Int())
		case limit.Int() == 0:
			limit.Set(defaults.Field(i))
		}
	}
	return l, nil
}

func (cfg Config) database() string { return cmp.Or(cfg.Database, "world.db") }

// gameConfig returns the part of a game's settings that cfg decides. files is called for
// the game's own files, if the default library is in question.
func (cfg Config) gameConfig(files func() source.Tree) (game.Config, error) {
	l, err := cfg.Limits.withDefaults()
	if err != nil {
		return game.Config{}, err
	}
	network, err := cfg.FTN.network()
	if err != nil {
		return game.Config{}, err
	}
	if cfg.Library == nil && !standsAlone(files()) {
		cfg.Library = scripts.Library()
	}
	library, err := source.ReadLibrary(cfg.Library)
	return game.Config{
		Config: engine.Config{
			DataDir:  filepath.Dir(cfg.database()),
			Library:  library,
			Catalogs: cfg.Library,
			WebURL:   withFinalSlash(cfg.WebURL),
			Webhooks: webhook.Config{URLs: cfg.Webhooks},
			FTN:      network,

			FileConfig: filestore.Config(cfg.Files),
			Limits: engine.Limits{
				Task:        sandbox.Budget{Instructions: l.Instructions, StringBytes: l.StringBytes, MemoryBytes: l.MemoryBytes},
				State:       state.Limits{RecordBytes: l.RecordBytes, Entities: l.Entities, EntityTimers: l.EntityTimers, FamilyTimers: l.FamilyTimers},
				OutputBytes: l.TaskOutputBytes,
			},
			Log:        cmp.Or(cfg.Logger, slog.Default()),
			Now:        time.Now,
			Seed:       rand.Uint64(),
			KeepGuests: cfg.ReturnTime > 0,
			DryRun:     cfg.DryRun,
		},
		Auth: auth.Config{
			Hasher:            &account.Hasher{Cost: account.DefaultCost, Helper: cfg.HashCommand},
			ThrottleAddresses: !cfg.SharedAddresses,
			ThrottleAccounts:  true,
		},
		Doors:   bindDoors(cfg.Doors),
		Modules: bindModules(cfg.Modules),
	}, err
}

func withFinalSlash(url string) string {
	if url == "" {
		return ""
	}
	return strings.TrimRight(url, "/") + "/"
}

// logsIn matches a "login" listener, or a call that gives a session its player.
var logsIn = regexp.MustCompile(`mud\.on\s*\(\s*["']login["']|:(enter_as_guest|log_in|sign_up)\s*\(`)

// standsAlone reports whether a game logs players in by itself. Such a game can run with
// no library, which would only get in its way.
func standsAlone(files source.Tree) bool {
	return slices.ContainsFunc(files.Paths(), func(path string) bool {
		return source.IsScript(path) && logsIn.MatchString(files[path])
	})
}

// starter returns the game that a new database gets.
func (cfg Config) starter() (source.Tree, error) {
	if cfg.Starter == nil && cfg.Library == nil {
		return read(scripts.Starter())
	}
	return read(cfg.Starter)
}

// files returns the game that a World on db will run, as far as it can be read. Start
// says what is wrong with the rest.
func (cfg Config) files(db *store.Store) source.Tree {
	if folder, err := source.ReadFolder(cfg.Scripts); cfg.Scripts != "" && err == nil {
		return folder
	}
	history := source.NewHistory(db)
	if latest, _ := history.Latest(); latest > 0 {
		stored, _ := history.Tree(latest)
		return stored
	}
	starter, _ := cfg.starter()
	return starter
}

func read(files fs.FS) (source.Tree, error) {
	if files == nil {
		return source.Tree{}, nil
	}
	return source.Read(files)
}
