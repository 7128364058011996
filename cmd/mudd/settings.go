package main

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

const (
	settingsFile = "mudd.toml"
	databaseFile = "world.db"
)

// settings are everything that an operator can choose. The flags define them;
// the file and the environment set the same flags.
type settings struct {
	ways       ways
	nats       natsSettings
	doors      doorSettings
	backups    backupSettings
	metrics    metricsSettings
	data       string
	scripts    string
	logFormat  string
	logLevel   string
	netLimits  netcore.Limits
	gameLimits world.Limits
}

func defaultSettings() *settings {
	return &settings{ways: defaultWays(), backups: defaultBackups(), metrics: defaultMetrics(),
		data: "data", logFormat: "text", logLevel: "info",
		netLimits: netcore.DefaultLimits(), gameLimits: world.DefaultLimits()}
}

// A number is a flag with a range.
type number struct {
	value       *int
	least, most int
}

func (n number) String() string { return strconv.Itoa(*n.value) }
func (number) Type() string     { return "N" }

func (n number) Set(text string) error {
	value, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || value < n.least || value > n.most {
		return fmt.Errorf("give a whole number from %d to %d", n.least, n.most)
	}
	*n.value = value
	return nil
}

// isPath marks a flag whose value in the file is relative to the file.
const isPath = "path"

func (s *settings) addFlags(f *pflag.FlagSet) {
	s.addDataFlag(f)
	f.StringVar(&s.scripts, "scripts", "", "take the game from `DIR`, and reload it on each save")
	f.Lookup("scripts").Annotations = map[string][]string{isPath: nil}
	s.backups.addFlags(f)
	s.metrics.addFlags(f)
	s.addSessionFlags(f)
	s.addGameFlags(f)
}

// many is the top of the range for a limit.
const many = 1 << 30

// addSessionFlags adds the flags that a gateway has too.
func (s *settings) addSessionFlags(f *pflag.FlagSet) {
	s.ways.addFlags(f)
	s.nats.addFlags(f)
	f.StringVar(&s.logFormat, "log-format", s.logFormat, "`FORMAT` of the log: text or json")
	f.StringVar(&s.logLevel, "log-level", s.logLevel, "least `LEVEL` to log: debug, info, warn or error")

	n := &s.netLimits
	f.Var(number{&n.PerAddress, 0, many}, "max-per-ip", "connections from one address; 0 turns off every per-address limit")
	f.Var(number{&n.Rate, 0, many}, "max-rate", "commands a second from one session; 0 for any rate")
	f.Var(number{&n.Burst, 1, many}, "max-burst", "commands that may come at once")
	f.DurationVar(&n.LoginTime, "max-login-time", n.LoginTime, "`TIME` to log in; 0 for any")
	f.Var(number{&n.LineBytes, 80, many}, "max-line", "bytes in a line")
	f.Var(number{&n.SubnegotiationBytes, 256, many}, "max-subnegotiation", "bytes in a telnet subnegotiation")
	f.Var(number{&n.TypeAheadLines, 1, many}, "max-typeahead-lines", "lines that may wait to run")
	f.Var(number{&n.TypeAheadBytes, 80, many}, "max-typeahead-bytes", "bytes that may wait to run")
	f.Var(number{&n.OutputBytes, 4096, many}, "max-unread", "bytes of unread output, past which a session is closed")
}

func (s *settings) addGameFlags(f *pflag.FlagSet) {
	g := &s.gameLimits
	f.Var(number{&g.Instructions, 100_000, many}, "max-instructions", "Lua instructions in one task")
	f.Var(number{&g.StringBytes, 1 << 16, many}, "max-string", "bytes in a Lua string")
	f.Var(number{&g.MemoryBytes, 1 << 20, many}, "max-task-memory", "bytes that one task may allocate")
	f.Var(number{&g.TaskOutputBytes, 4096, many}, "max-task-output", "bytes from one task to one player")
	f.Var(number{&g.RecordBytes, 4096, many / 4}, "max-record", "bytes in one entity or one item of a mud.store")
	f.Var(number{&g.Entities, 1, many}, "max-entities", "things and players in the world")
	f.Var(number{&g.EntityTimers, 1, many}, "max-entity-timers", "timers on one entity")
	f.Var(number{&g.FamilyTimers, 1, many}, "max-family-timers", "waiting timers that descend from one timer")
}

func (s *settings) addDataFlag(f *pflag.FlagSet) {
	f.StringVar(&s.data, "data", s.data, "keep the database and settings in `DIR`")
}

// load fills in what the command line left out: from the environment, or else
// from the file.
func (s *settings) load(given *pflag.FlagSet) error {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	chosen := *s
	s.addFlags(all)
	*s = chosen // defining a flag resets its variable
	decided := map[string]bool{}
	var err error
	all.VisitAll(func(flag *pflag.Flag) {
		variable := "MUDD_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		value := os.Getenv(variable)
		if decided[flag.Name] = given.Changed(flag.Name) || value != ""; value != "" && !given.Changed(flag.Name) && err == nil {
			if err = flag.Value.Set(value); err != nil {
				err = fmt.Errorf("%s=%q: %w", variable, value, err)
			}
		}
	})
	if err != nil {
		return err
	}
	return s.loadFile(filepath.Join(s.data, settingsFile), all, decided)
}

func (s *settings) loadFile(path string, flags *pflag.FlagSet, decided map[string]bool) error {
	values, err := readTOML(path)
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		flag := flags.Lookup(strings.ReplaceAll(key, "_", "-"))
		switch {
		case key == "doors":
			if err := s.doors.load(values[key], s.data); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			continue
		case flag == nil:
			return fmt.Errorf("%s: there is no setting %q; %s", path, key, nearestSetting(key, decided))
		case flag.Name == "data":
			return fmt.Errorf("%s: the data folder cannot be set from inside it; use --data", path)
		case key != flag.Name && values[flag.Name] != nil:
			return fmt.Errorf("%s: %s is set twice, once as %s", path, flag.Name, key)
		case decided[flag.Name]:
			continue
		}
		items, isList := values[key].([]any)
		if _, takesList := flag.Value.(pflag.SliceValue); !isList || !takesList {
			items = []any{values[key]}
		}
		for _, item := range items {
			switch item.(type) {
			case []any, map[string]any:
				return fmt.Errorf("%s: %s takes one value, not a list or a table", path, key)
			}
			text := fmt.Sprint(item)
			if _, relative := flag.Annotations[isPath]; relative && text != "" && !filepath.IsAbs(text) {
				text = filepath.Join(s.data, text)
			}
			if err := flag.Value.Set(text); err != nil {
				return fmt.Errorf("%s: %s = %v: %w", path, key, item, err)
			}
		}
	}
	return nil
}

// readTOML reads a file however an editor saved it. A missing one is empty.
func readTOML(path string) (values map[string]any, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	fallback := encoding.Nop
	if !utf8.Valid(data) {
		fallback = charmap.Windows1252
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data); err != nil {
		return nil, fmt.Errorf("%s: %w; save it as UTF-8", path, err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(string(data))
	var syntax *toml.DecodeError
	if err := toml.Unmarshal([]byte(text), &values); errors.As(err, &syntax) {
		line, _ := syntax.Position()
		return nil, fmt.Errorf(`%s:%d: %s; a line is name = 123 or name = "text"`, path, line, strings.TrimPrefix(err.Error(), "toml: "))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}

func nearestSetting(key string, names map[string]bool) string {
	distance := func(name string) int { return levenshtein.ComputeDistance(strings.ToLower(key), name) }
	nearest := slices.MinFunc(slices.Sorted(maps.Keys(names)), func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) > max(2, len(key)/3) {
		return "mudd --help lists them"
	}
	return fmt.Sprintf("did you mean %q?", nearest)
}

func (s *settings) logger() (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(s.logLevel)) != nil {
		return nil, fmt.Errorf("log-level is debug, info, warn or error, not %q", s.logLevel)
	}
	switch options := (&slog.HandlerOptions{Level: level}); s.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(os.Stderr, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(os.Stderr, options)), nil
	}
	return nil, fmt.Errorf("log-format is text or json, not %q", s.logFormat)
}

func (s *settings) database() world.Database {
	return world.Database(filepath.Join(s.data, databaseFile))
}

func (s *settings) netConfig(log *slog.Logger) netcore.Config {
	cfg := netcore.Config{Limits: s.netLimits, Logger: log}
	s.ways.configure(&cfg)
	s.doors.configure(&cfg)
	return cfg
}

func (s *settings) worldConfig(log *slog.Logger) world.Config {
	return world.Config{
		Database:        string(s.database()),
		Library:         scripts.Library(),
		Starter:         scripts.Starter(),
		Scripts:         s.scripts,
		Limits:          s.gameLimits,
		Logger:          log,
		ReturnTime:      s.nats.returnTime(),
		Outlives:        s.nats.outlives,
		HashCommand:     hashCommandLine(),
		SharedAddresses: s.netLimits.PerAddress == 0,
	}
}
