package settings

import (
	"cmp"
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
	"unicode"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// A door is one [doors.NAME] table.
type door struct {
	netcore.Program
	title, description string
}

// The keys of any door, of one that runs a command, and of one that calls a server.
var (
	doorKeys    = []string{"title", "description", "charset", "max-time", "max-players", "min-level", "guests"}
	commandKeys = []string{"command", "args", "dir", "env", "io", "dropfile", "user-number", "com-port", "graphics"}
	remoteKeys  = []string{"rlogin", "password", "user", "terminal"}
)

// readDoors reads the [doors.NAME] tables of the settings file. The menu has those with a title.
func readDoors(table any, data datadir.Dir) (programs map[string]netcore.Program, menu []world.Door, err error) {
	tables, ok := table.(map[string]any)
	if !ok {
		return nil, nil, errors.New("each door is a table of its own, such as [doors.chess]")
	}
	absolute, err := filepath.Abs(string(data)) // a door runs in another folder
	if err != nil {
		return nil, nil, err
	}
	programs = map[string]netcore.Program{}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		keys, ok := tables[name].(map[string]any)
		if !ok {
			return nil, nil, fmt.Errorf("doors.%s must be a table: write [doors.%[1]s], with command = \"...\" below it", name)
		}
		d, err := readDoor(keys, datadir.Dir(absolute))
		if err != nil {
			return nil, nil, fmt.Errorf("[doors.%s]: %w", name, err)
		}
		programs[name] = d.Program
		if d.title != "" {
			menu = append(menu, world.Door{Name: name, Title: d.title, Description: d.description, MinLevel: d.MinLevel, NoGuests: d.NoGuests})
		}
	}
	return programs, menu, nil
}

// readDoor's errors quote no value, as one may be a password.
func readDoor(keys map[string]any, data datadir.Dir) (*door, error) {
	d := &door{Program: netcore.Program{Time: time.Hour, Count: 10}}
	kind, known := "a door that runs a command", slices.Concat(commandKeys, doorKeys)
	if keys["rlogin"] != nil {
		kind, known = "a door with rlogin", slices.Concat(remoteKeys, doorKeys)
		d.Remote, d.NoGuests = &netcore.Remote{}, true // the next guest would have the same name there
	}
	for _, written := range slices.Sorted(maps.Keys(keys)) {
		key := strings.ReplaceAll(written, "_", "-")
		if !slices.Contains(known, key) {
			return nil, fmt.Errorf("there is no setting %q; %s has %s", written, kind, strings.Join(known, ", "))
		}
		if wanted, ok := d.set(key, keys[written]); !ok {
			return nil, fmt.Errorf("%s must be %s", written, wanted)
		}
	}
	forDOS := d.DropFile != "" && d.DropFile != "door32.sys"
	switch {
	case d.Command == "" && d.Remote == nil:
		return nil, errors.New(`it needs a program to run, as in command = "/usr/games/adventure", or a server, as in rlogin = "doors.example.org"`)
	case d.IO == "port" && !strings.Contains(strings.Join(d.Args, " "), "{port}"):
		return nil, errors.New(`with io = "port", args must tell the program where to connect, with {port}`)
	case forDOS && !d.SmallNumbers && (keys["user-number"] != nil || keys["user_number"] != nil):
		return nil, errors.New("only door32.sys has room for a checksum; leave user-number out")
	case forDOS || d.Remote != nil:
		d.Charset = cmp.Or(d.Charset, netcore.CP437)
	}
	d.Charset = cmp.Or(d.Charset, netcore.UTF8)
	if strings.Contains(d.Command, "/") {
		d.Command = data.Path(d.Command)
	}
	if d.Dir != "" {
		d.Dir = data.Path(d.Dir)
	}
	return d, nil
}

// set returns what kind of value a key takes, and whether it got one.
func (d *door) set(key string, value any) (wanted string, ok bool) {
	text, isText := value.(string)
	word := strings.ToLower(text)
	oneOf := func(words ...string) (string, bool) {
		return fmt.Sprintf("one of %q", words), slices.Contains(words, word)
	}
	line := func(field *string) (string, bool) {
		*field = text
		return "one line of text, in quotes", isText && !strings.ContainsFunc(text, unicode.IsControl)
	}
	switch key {
	case "title":
		return line(&d.title)
	case "description":
		return line(&d.description)
	case "command":
		d.Command = text
		return "the path of a program, in quotes; its arguments go in args", isText
	case "dir":
		d.Dir = text
		return "the path of a folder, in quotes", isText
	case "args":
		d.Args, ok = listOf[string](value)
		return `a list of quoted texts, such as ["-d", "{dropfile}"]`, ok
	case "env":
		d.Env, ok = listOf[string](value)
		unnamed := slices.ContainsFunc(d.Env, func(variable string) bool { return strings.Index(variable, "=") < 1 })
		return `a list such as ["NAME=value"]`, ok && !unnamed
	case "charset":
		d.Charset = netcore.Charset(word)
		return fmt.Sprintf("one of %q", netcore.Charsets()), slices.Contains(netcore.Charsets(), d.Charset)
	case "max-time":
		var err error
		d.Time, err = time.ParseDuration(fmt.Sprint(value))
		return `a time such as "30m", or 0 for any`, err == nil && d.Time >= 0
	case "max-players":
		return "a whole number, or 0 for any", number{&d.Count, 0, many}.Set(fmt.Sprint(value)) == nil
	case "min-level":
		return "a whole number from 0 to 255", number{&d.MinLevel, 0, 255}.Set(fmt.Sprint(value)) == nil
	case "guests":
		d.NoGuests = value == false
		return "true or false", value == true || value == false
	case "io":
		d.IO = word
		return oneOf("terminal", "socket", "telnet", "port")
	case "dropfile":
		d.DropFile = word
		return oneOf("door32.sys", "door.sys", "dorinfo1.def")
	case "user-number":
		d.SmallNumbers = word == "small"
		return oneOf("checksum", "small")
	case "com-port":
		d.Local = value == int64(0)
		return "1, or 0 for a local call", d.Local || value == int64(1)
	case "graphics":
		return "1 or 2", number{&d.Graphics, 1, 2}.Set(fmt.Sprint(value)) == nil
	case "rlogin":
		d.Remote.Address, ok = rloginAddress(text)
		return `a host, such as "doors.example.org" or "192.0.2.7:2513"`, ok
	case "password":
		return line(&d.Remote.Password)
	case "user":
		return line(&d.Remote.User)
	}
	return line(&d.Remote.Terminal)
}

// warnOfMissingDoors only warns, as a missing door is no reason to keep players out.
func warnOfMissingDoors(doors map[string]netcore.Program, log *slog.Logger) {
	for name, p := range doors {
		if p.Remote != nil {
			continue
		}
		_, err := exec.LookPath(p.Command)
		if err == nil && p.Dir != "" {
			_, err = os.Stat(p.Dir)
		}
		if err != nil {
			log.Warn("a door cannot run", "door", name, "error", err)
		}
	}
}
