package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/netcore"
)

// readDoors reads the [doors.NAME] tables of the settings file.
func readDoors(table any, data datadir.Dir) (map[string]netcore.Program, error) {
	tables, ok := table.(map[string]any)
	if !ok {
		return nil, errors.New("each door is a table of its own, such as [doors.chess]")
	}
	absolute, err := filepath.Abs(string(data)) // a door runs in another folder
	if err != nil {
		return nil, err
	}
	doors := map[string]netcore.Program{}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		keys, ok := tables[name].(map[string]any)
		if !ok {
			return nil, fmt.Errorf("doors.%s must be a table: write [doors.%[1]s], with command = \"...\" below it", name)
		}
		if doors[name], err = readDoor(keys, datadir.Dir(absolute)); err != nil {
			return nil, fmt.Errorf("[doors.%s]: %w", name, err)
		}
	}
	return doors, nil
}

func readDoor(keys map[string]any, data datadir.Dir) (netcore.Program, error) {
	p := netcore.Program{Charset: netcore.UTF8, Time: time.Hour, Count: 10}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if wanted, ok := setDoorKey(&p, key, keys[key]); wanted == "" {
			return p, fmt.Errorf("there is no setting %q; a door has command, args, dir, env, charset, max-time and max-players", key)
		} else if !ok {
			return p, fmt.Errorf("%s must be %s", key, wanted)
		}
	}
	if p.Command == "" {
		return p, errors.New(`it needs a program to run, as in command = "/usr/games/adventure"`)
	}
	if strings.Contains(p.Command, "/") {
		p.Command = data.Path(p.Command)
	}
	if p.Dir != "" {
		p.Dir = data.Path(p.Dir)
	}
	return p, nil
}

// setDoorKey returns what kind of value a key takes, if it is known, and whether it got one.
func setDoorKey(p *netcore.Program, key string, value any) (wanted string, ok bool) {
	text, isText := value.(string)
	switch strings.ReplaceAll(key, "_", "-") {
	case "command":
		p.Command = text
		return "the path of a program, in quotes; its arguments go in args", isText
	case "dir":
		p.Dir = text
		return "the path of a folder, in quotes", isText
	case "args":
		p.Args, ok = texts(value)
		return `a list of quoted texts, such as ["-d", "{dropfile}"]`, ok
	case "env":
		p.Env, ok = texts(value)
		unnamed := slices.ContainsFunc(p.Env, func(variable string) bool { return strings.Index(variable, "=") < 1 })
		return `a list such as ["NAME=value"]`, ok && !unnamed
	case "charset":
		p.Charset = netcore.Charset(strings.ToLower(text))
		return fmt.Sprintf("one of %q", netcore.Charsets()), slices.Contains(netcore.Charsets(), p.Charset)
	case "max-time":
		var err error
		p.Time, err = time.ParseDuration(fmt.Sprint(value))
		return `a time such as "30m", or 0 for any`, err == nil && p.Time >= 0
	case "max-players":
		return "a whole number, or 0 for any", number{&p.Count, 0, many}.Set(fmt.Sprint(value)) == nil
	}
	return "", false
}

// texts returns a TOML array as strings, and whether it is an array of strings.
func texts(value any) (all []string, ok bool) {
	items, ok := value.([]any)
	for _, item := range items {
		text, isText := item.(string)
		all, ok = append(all, text), ok && isText
	}
	return all, ok
}

// warnOfMissingDoors only warns, as a missing door is no reason to keep players out.
func warnOfMissingDoors(doors map[string]netcore.Program, log *slog.Logger) {
	for name, p := range doors {
		_, err := exec.LookPath(p.Command)
		if err == nil && p.Dir != "" {
			_, err = os.Stat(p.Dir)
		}
		if err != nil {
			log.Warn("a door cannot run", "door", name, "error", err)
		}
	}
}
