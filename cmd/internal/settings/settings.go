// Package settings holds everything that an operator can choose, and turns it into
// the configurations of packages world and netcore.
//
// The flags define the settings (flags.go). The environment and mudd.toml set the
// same flags, unless the command line has (load.go). Only doors (doors.go), FidoNet (ftn.go), boards
// (rlogin.go), and webhooks and tokens (webhooks.go), are not flags.
package settings

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/relay"
	"github.com/mudd/mudd/world"
)

// A Build is what the program's author has chosen, and no operator can change.
type Build struct {
	Version string
	// World is the base of every world.Config that any command uses.
	World world.Config
}

// Settings are a Build together with the operator's choices.
type Settings struct {
	Build Build

	Data        datadir.Dir
	Listen      Listen
	Metrics     Metrics
	Backups     Backups
	NATS        relay.Config // there are no gateways if its URL is empty
	GatewayName string

	Tokens   map[string]string // for /api/, by their callers' names
	webhooks map[string]string // URLs, by name
	ftn      *world.FTN

	scripts    string
	files      fileSettings
	revisions  int
	slowTask   time.Duration
	access     world.Access
	logFormat  string
	logLevel   string
	netLimits  netcore.Limits
	gameLimits world.Limits
	doors      map[string]netcore.Program
	doorMenu   []world.Door
}

// Metrics says where to serve the metrics, the health check and pprof.
type Metrics struct {
	Host string
	Port OptionalPort

	gatewayPort OptionalPort // apart from Port, as a gateway may share mudd.toml with its world
	ofGateway   bool
}

// Flag returns the flag that has set Port.
func (m Metrics) Flag() string {
	if m.ofGateway {
		return "--gateway-metrics-port"
	}
	return "--metrics-port"
}

// OfGateway returns the settings as a gateway uses them.
func (m Metrics) OfGateway() Metrics {
	m.Port, m.ofGateway = m.gatewayPort, true
	return m
}

// Backups is the schedule of a running server's backups.
type Backups struct {
	Every time.Duration // 0 for none
	Keep  int
	Dir   string // if empty, a folder in the data folder

	Command        Command       // is run on each; may be empty
	CommandTimeout time.Duration // 0 for none
}

// New returns the default settings.
func New(build Build) *Settings {
	return &Settings{
		Build:      build,
		Data:       "data",
		access:     build.World.Access,
		Listen:     Listen{Port: 4000},
		Metrics:    Metrics{Host: "127.0.0.1"},
		Backups:    Backups{Every: 24 * time.Hour, Keep: 7, CommandTimeout: time.Hour},
		NATS:       relay.Config{Game: "mudd", Timeout: relay.DefaultTimeout},
		files:      defaultFiles(build.World.Files),
		revisions:  build.World.KeepRevisions,
		slowTask:   max(cmp.Or(build.World.SlowTask, world.DefaultSlowTask), 0),
		logFormat:  "text",
		logLevel:   "info",
		netLimits:  netcore.DefaultLimits(),
		gameLimits: world.DefaultLimits(),
	}
}

// Logger returns a logger that writes to standard error.
func (s *Settings) Logger() (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(s.logLevel)) != nil {
		return nil, fmt.Errorf("log-level is debug, info, warn or error, not %q", s.logLevel)
	}
	options := &slog.HandlerOptions{Level: level}
	switch s.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(os.Stderr, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(os.Stderr, options)), nil
	}
	return nil, fmt.Errorf("log-format is text or json, not %q", s.logFormat)
}

// WorldConfig returns the Build's configuration, with the operator's choices added.
func (s *Settings) WorldConfig(log *slog.Logger) world.Config {
	cfg := s.Build.World
	cfg.Database = string(s.Data.Database())
	cfg.Scripts = s.scripts
	cfg.Access = s.access
	cfg.WebURL = cmp.Or(s.Listen.WebURL, cfg.WebURL)
	if s.webhooks != nil {
		cfg.Webhooks = s.webhooks
	}
	cfg.FTN = cmp.Or(s.ftn, cfg.FTN)
	cfg.Doors = slices.Concat(cfg.Doors, s.doorMenu)
	cfg.Files = s.fileConfig()
	cfg.Limits = s.gameLimits
	cfg.KeepRevisions = s.revisions
	cfg.SlowTask = cmp.Or(s.slowTask, -1) // to a Config, 0 is the default
	cfg.Logger = log
	cfg.SharedAddresses = s.netLimits.PerAddress == 0
	cfg.Outlives = relay.Remote // a gateway's sessions stay open when the world stops
	if s.NATS.URL != "" {
		cfg.ReturnTime = 6 * cmp.Or(s.NATS.Timeout, relay.DefaultTimeout)
	}
	return cfg
}

// FolderConfig returns the configuration for working on a game's folder, with no server.
func (s *Settings) FolderConfig(dir string) world.Config {
	cfg := s.Build.World
	cfg.Scripts = dir
	cfg.Limits = s.gameLimits
	cfg.Logger = slog.New(slog.DiscardHandler)
	return cfg
}

// MediaFolder returns the folder of sounds that the web port serves, or "".
func (s *Settings) MediaFolder() string {
	if s.Listen.Media == "" && s.scripts != "" {
		return filepath.Join(s.scripts, "media")
	}
	return s.Listen.Media
}

// NetConfig returns the configuration for sessions. It logs a warning for each
// door that cannot run.
func (s *Settings) NetConfig(log *slog.Logger) netcore.Config {
	warnOfMissingDoors(s.doors, log)
	return netcore.Config{Limits: s.netLimits, Logger: log, Proxies: s.Listen.Proxies, Doors: s.doors}
}

// RelayConfig returns the configuration for reaching NATS.
func (s *Settings) RelayConfig(log *slog.Logger) relay.Config {
	cfg := s.NATS
	cfg.Logger = log
	return cfg
}
